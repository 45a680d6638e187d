"""Usual choices of statistics."""

import math
from dataclasses import dataclass

from diyabc.data.genotypes import Genotypes, Marker
from diyabc.statistics.catalogue import CATALOGUE, PAIR_FST, SPECTRA, Statistic

#: These find admixture, so SNPs keep them however many columns they have, up to so many samples.
_OF_ADMIXTURE, _MOST_WITH_ADMIXTURE = ("F3m", "F4m", "AMLm"), 10


@dataclass(frozen=True)
class Preset:
    name: str
    help: str
    #: The codes of its statistics, or None for every code.
    codes: tuple[str, ...] | None
    #: A statistic with more columns than this is left out.
    most_columns: float = math.inf
    most_samples: int = 4
    #: With up to so many samples, SNPs have their frequency spectrum too.
    spectrum_up_to: float = 0

    def statistics(self, marker: Marker, samples: int) -> list[Statistic]:
        return [
            statistic
            for code, statistic in CATALOGUE[marker].items()
            if (statistic.in_diyabc or (statistic.spectrum and samples <= self.spectrum_up_to))
            and self._has(statistic)
            and (statistic.arity or 4) <= self.most_samples
            and code != f"ML{samples}p"  # always 0, since every SNP varies somewhere
            and 0 < statistic.columns(samples) <= self._most(statistic, samples)
        ]

    def _most(self, statistic: Statistic, samples: int) -> float:
        finds_admixture = statistic.code in _OF_ADMIXTURE and samples <= _MOST_WITH_ADMIXTURE
        return math.inf if finds_admixture else max(self.most_columns, samples)

    def _has(self, statistic: Statistic) -> bool:
        if self.codes == _SPECTRUM:
            return bool(statistic.spectrum)
        return self.codes is None or statistic.code in self.codes or statistic.marker is Marker.SNP


_OF_MICROSATELLITES = ("NAL", "HET", "VAR", "MGW", "FST", "LIK", "DM2", "AML")
_USUAL = (*_OF_MICROSATELLITES, "NHA", "NSS", "MPD", "DTA", "PSS", "HST", "MPB")
_SPECTRUM = tuple(SPECTRA)
_FRAGILE = ("ML", *SPECTRA)
PRESETS = (
    Preset(
        "usual",
        "Diversity, the main differences, and signs of admixture.",
        _USUAL,
        30,
        spectrum_up_to=2,
    ),
    Preset(
        "usual, in full",
        "The same statistics, for every choice of samples.",
        _USUAL,
        spectrum_up_to=2,
    ),
    Preset(
        "one sample at a time",
        "Diversity within samples only.",
        None,
        most_samples=1,
        spectrum_up_to=math.inf,
    ),
    Preset(
        "spectrum",
        "The frequency spectrum of each sample and pair.",
        _SPECTRUM,
        spectrum_up_to=math.inf,
    ),
    Preset(
        "all",
        "Every statistic for every choice of samples; best with forests.",
        None,
        spectrum_up_to=math.inf,
    ),
)


def is_fragile(statistic: Statistic, data: Genotypes) -> bool:
    """Say whether one wrong read of a pool can change what a locus counts as.

    These statistics tell a pool that lacks an allele from one that has it once. A lone pool lacks
    none.
    """
    return statistic.code.startswith(_FRAGILE) and data.is_pool_seq and len(data.samples) > 1


def all_statistics(marker: Marker, samples: int) -> list[str]:
    """Return the code of every statistic that so many samples have, as DIYABC-RF computes them."""
    return [each.code for each in PRESETS[-1].statistics(marker, samples) if each.in_diyabc]


def usual_statistics(marker: Marker, samples: int, pools: bool = False) -> list[str]:
    """Return the codes of the statistics that a new group of loci starts with."""
    codes = list(
        dict.fromkeys(s.spectrum or s.code for s in PRESETS[0].statistics(marker, samples))
    )
    if pools and samples > 1:
        codes = [code for code in codes if not code.startswith(_FRAGILE)]
    # Without any statistic of pairs, no history of several samples could be told from another.
    pair = PAIR_FST[marker]
    return codes if pair in codes or not 1 < samples <= 30 else [*codes, pair]
