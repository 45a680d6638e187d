"""Estimates how many SNPs a variable tag had before all but one were left out."""

import numpy as np

from diyabc.arrays import Floats, Ints
from diyabc.data.genotypes import Genotypes
from diyabc.data.snp_loci import SnpLoci
from diyabc.model.snp_selection import SnpFilter, select_snps
from diyabc.observation.tags import TAG_BASES, contigs_and_positions

_FEWEST_TAGS, _MOST_SNPS = 100, 20_000
#: Positions are taken for those of one SNP a tag if this share of SNPs are alone on theirs.
_ALONE = 0.9
#: Tags of unequal lengths also have more SNPs near their starts, but none is shorter than this.
_SHORTEST = 100
#: The shape of a gamma distribution like that of the lengths of genealogies.
_SHAPE = 8
#: Standard errors by which SNPs must crowd toward the start.
_SURE = 3.0


def counted_per_tag(data: Genotypes, selection: SnpFilter) -> float:
    """Return the mean number of SNPs that passed on the tag of each that our thinning kept.

    On a long contig, the tag is the stretch that starts at the kept SNP.
    """
    loci, choice = data.locus_table, select_snps(data, selection)
    kept, near = _recombining(loci, choice.used), _recombining(loci, choice.thinned)
    if not len(kept):
        return 1.0
    keys = loci.contig.astype(np.int64) << 40 | loci.position
    others = np.sort(keys[near])
    window = selection.window or 2**40
    # Those of the next window were left out for another SNP's sake.
    after = np.minimum(window - 1 - (loci.position[kept] - 1) % window, TAG_BASES)
    before = np.minimum((loci.position[kept] - 1) % window, TAG_BASES)
    within = others.searchsorted(keys[kept] + after, "right") - others.searchsorted(
        keys[kept] - before
    )
    return 1 + float(within.mean())


def share_alone(data: Genotypes) -> float | None:
    """Return the share of SNPs with no other on their tag, or None if tags are not known."""
    contig, position = _first_places(data)
    if not position.any():
        return None
    close = (np.diff(contig) == 0) & (np.diff(position) <= TAG_BASES)
    return float(np.mean(~(np.append(close, False) | np.append(False, close))))


def skewed_per_tag(data: Genotypes) -> float | None:
    """Estimate the SNPs of a variable tag from how near its start the one that was kept lies.

    Returns None unless each tag has one SNP, and these crowd toward the start as first ones do.
    """
    contig, position = _first_places(data)
    if len(contig) < _FEWEST_TAGS or len(np.unique(contig)) < _ALONE * len(contig):
        return None
    # The restriction site never varies, and a few tags may be longer than the others.
    first, last = np.quantile(position, [0.002, 0.998], method="nearest")
    if not first < last <= TAG_BASES:
        return None
    offset, length = position[(position >= first) & (position <= last)] - first, last - first + 1
    stretch = min(_SHORTEST, length // 2 + 1)
    early = (offset[offset < stretch] + 0.5) / stretch
    if (0.5 - early.mean()) * np.sqrt(12 * len(early)) < _SURE:
        return None
    # The start alone is a noisier guide, but is not misled by unequal lengths.
    whole = _mutations((offset.mean() + 0.5) / length)
    most = _mutations(early.mean() - 1 / np.sqrt(12 * len(early))) * length / stretch
    mutations = min(whole, most)
    return float(mutations / (1 - _none(np.array(mutations))))


def _none(mutations: Floats) -> Floats:
    """Return the chance of no SNP where so many are expected."""
    chance: Floats = (1 + mutations / _SHAPE) ** -_SHAPE
    return chance


def _mutations(mean_place: float) -> float:
    """Return the SNPs expected on a stretch whose first lies so far along it, on average."""
    mutations = np.geomspace(100, 0.01, 200)
    beyond = _SHAPE / (_SHAPE - 1) / mutations * (1 - _none(mutations) * (1 + mutations / _SHAPE))
    means = (beyond - _none(mutations)) / (1 - _none(mutations))
    return float(np.interp(mean_place, means, mutations))


def _first_places(data: Genotypes) -> tuple[Ints, Ints]:
    """Return the contigs and positions of the file's first SNPs, in order."""
    loci = data.locus_table
    places = _recombining(loci, np.flatnonzero(loci.is_snp))[:_MOST_SNPS]
    contig, position = contigs_and_positions(loci, places)
    order = np.lexsort((position, contig))
    return contig[order], position[order]


def _recombining(loci: SnpLoci, places: Ints) -> Ints:
    """Leave out the SNPs of Y, W and mitochondria, whose genealogies are never weighted."""
    return np.setdiff1d(places, loci.linked(), assume_unique=True)
