"""Measures the sequencing errors of pools, and how many reads a SNP needs to be no error."""

import numpy as np

from diyabc.arrays import Ints

#: Errors are counted at SNPs whose second base has so many reads, and this share of all.
_CLEAR_READS, _CLEAR_SHARE = 5, 0.1
#: There, a third base with more than both of these is taken for a real allele.
_STRAY_READS, _STRAY_SHARE = 4, 0.03
_FEWEST_STRAYS = 5
#: The share of the SNPs in use that may be false.
_HARMLESS = 0.01


class StrayReads:
    """Counts the reads of SNPs that are of neither allele. No history changes their share."""

    def __init__(self) -> None:
        self._strays = self._reads = 0

    def add(self, ranked: Ints) -> None:
        """Take in each site's reads of the four bases, the commonest first."""
        reads = ranked.sum(axis=1)
        clear = ranked[:, 1] >= np.maximum(_CLEAR_SHARE * reads, _CLEAR_READS)
        clear &= ranked[:, 2] <= np.maximum(_STRAY_SHARE * reads, _STRAY_READS)
        self._strays += int(ranked[clear, 2:].sum())
        self._reads += int(reads[clear].sum())

    def error_rate(self) -> float:
        """Estimate the share of wrong reads, of which two in three are strays; 0 if none show."""
        if self._strays < _FEWEST_STRAYS:
            return 0.0
        return 1 / float(f"{self._reads / (1.5 * self._strays):.2g}")


def count_above_errors(reads: Ints, error: float) -> int:
    """Return the fewest reads of the rarer allele at which hardly any SNP is false.

    `reads` is (sites, 2), over all pools. A site's wrong reads are Poisson. To be safe, all of them
    are taken to give the same base, and all SNPs of the file's lowest count to be false. Those then
    say how many reach each higher count, whether or not the file has the invariant sites.
    """
    minor = reads.min(axis=1)
    if not minor.any():
        return 1
    lowest = int(minor[minor > 0].min())
    depths, sites = np.unique(reads[minor == lowest].sum(axis=1), return_counts=True)
    found, log_false = np.bincount(minor)[lowest:], np.log(sites)
    false = np.zeros(len(found))
    for step, most in enumerate(found.tolist()):
        false[step] = min(np.exp(np.minimum(log_false, 30)).sum(), most)
        log_false = log_false + np.log(error * depths / (lowest + step + 1))
        if log_false.max() < -20:
            break
    false_above, all_above = (np.cumsum(each[::-1])[::-1] for each in (false, found))
    # If no count is safe, the SNPs are too few to tell.
    return lowest + int((false_above <= _HARMLESS * all_above).argmax())
