"""Turns genotypes of any marker into one matrix of allele counts, of a bounded size."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from diyabc.arrays import Floats, Ints
from diyabc.data.genotypes import ANY_BASE, MISSING, Genotypes, Inheritance, Locus, Marker

#: Bounds on the matrix's columns, on its cells, and on its columns times the pairs of samples.
_MOST_COLUMNS, _MOST_CELLS, _MOST_PAIR_CELLS = 10_000, 8_000_000, 20_000_000
_FEWEST_COLUMNS = 400
_MOST_SITES = 100
_MOST_BLOCKS = 20
#: The tests need this many blocks. Fewer contigs are cut into windows of this many bases.
FEWEST_BLOCKS, _WINDOW = 5, 10_000_000
#: SNPs without positions are cut into this many runs of neighbours in the file.
_STRETCHES = 10


@dataclass(frozen=True, eq=False)
class AlleleCounts:
    """A row for each individual, sample after sample, and a column for each allele.

    Each varying site of a sequence counts as a locus with two alleles.
    """

    #: The individual's copies of the allele, and its genes at that locus: 0 if it is not typed.
    copies: Floats
    genes: Floats
    #: For each column: its locus's ploidy and number of alleles.
    ploidy: Ints
    alleles: Ints
    #: For each column: its block. Loci that may be linked share one.
    block: Ints
    #: The rows of each sample.
    rows: list[slice]
    #: How many of the data's loci it was made from, and whether loci or sites were skipped.
    loci: int
    thinned: bool


def nuclear_loci(data: Genotypes) -> list[int]:
    """Return the loci that both sexes carry alike, and that follow no single line of descent."""
    loci: list[int] = data.locus_table.inherited(
        Inheritance.AUTOSOMAL, Inheritance.HAPLOID
    ).tolist()
    return loci


def count_alleles(data: Genotypes, loci: Sequence[int]) -> AlleleCounts:
    """Count the alleles of these loci, or of evenly spaced ones if they are too many."""
    ends = np.cumsum([len(sample.individuals) for sample in data.samples]).tolist()
    pairs = len(ends) * (len(ends) + 1) // 2
    room = min(_MOST_COLUMNS, _MOST_CELLS // max(ends[-1], 1), _MOST_PAIR_CELLS // pairs)
    room = max(room, _FEWEST_COLUMNS)
    chosen, thinned = _thin(data, loci, room)
    genotypes = np.concatenate([sample.view.at(chosen) for sample in data.samples])
    copies, genes = [np.zeros((ends[-1], 0), np.int8)], [np.zeros((ends[-1], 0), np.int8)]
    columns: list[tuple[int, int, int]] = []
    for place, block in enumerate(_blocks([data.loci[index] for index in chosen])):
        locus, pair = data.loci[chosen[place]], genotypes[:, place]
        ploidy = 2 if locus.inheritance.is_diploid else 1
        sites = [pair[:, :ploidy]]
        if locus.haplotypes is not None:
            bases = _varying_sites(locus.haplotypes)
            thinned |= len(bases) > _MOST_SITES
            sites = [bases[site][sites[0]] for site in _spaced(len(bases), _MOST_SITES)]
        for site in sites:
            typed = (site != MISSING).all(axis=1)
            if len(alleles := np.unique(site[typed])) > 1:
                found = (site[:, :, None] == alleles).sum(axis=1, dtype=np.int8)
                copies.append(found * typed[:, None])
                genes.append(np.broadcast_to(np.int8(ploidy) * typed[:, None], found.shape))
                columns += [(ploidy, len(alleles), block)] * len(alleles)
    ploidies, numbers, blocks = np.array(columns, int).reshape(-1, 3).T
    return AlleleCounts(
        np.hstack(copies).astype(np.float32),
        np.hstack(genes).astype(np.float32),
        ploidies,
        numbers,
        blocks,
        [slice(start, end) for start, end in zip([0, *ends], ends, strict=False)],
        len(chosen),
        thinned,
    )


def _spaced(count: int, most: int) -> list[int]:
    return [n * count // min(count, most) for n in range(min(count, most))]


def _thin(data: Genotypes, loci: Sequence[int], room: int) -> tuple[list[int], bool]:
    """Choose loci that fill about `room` columns at most, shared among the kinds of marker."""
    places = np.asarray(loci)
    kinds = [places[np.isin(places, data.markers.get(kind, []))].tolist() for kind in Marker]
    kinds, chosen = [kind for kind in kinds if kind], list[int]()
    for kind in kinds:
        width = np.mean([_width(data, kind[n]) for n in _spaced(len(kind), 20)])
        most = max(int(room / len(kinds) / max(float(width), 2)), 5)
        chosen += [kind[n] for n in _spaced(len(kind), most)]
    return chosen, len(chosen) < len(loci)


def _width(data: Genotypes, index: int) -> int:
    haplotypes = data.loci[index].haplotypes
    if haplotypes is None:
        return len(np.unique(data.genes(index)))
    return 2 * min(len(_varying_sites(haplotypes)), _MOST_SITES)


def _varying_sites(haplotypes: Ints) -> Ints:
    """Return (sites, alleles): 1 for a site's commonest base, 2 for another, or MISSING."""
    tally = np.array([(haplotypes == base).sum(axis=0) for base in range(ANY_BASE)])
    varying = (tally > 0).sum(axis=0) > 1
    bases = haplotypes[:, varying]
    coded = (1 + (bases != tally[:, varying].argmax(axis=0)).astype(np.int8)) * (bases != ANY_BASE)
    return np.pad(coded, ((1, 0), (0, 0)), constant_values=MISSING).T


def _blocks(loci: Sequence[Locus]) -> list[int]:
    """Give each locus a block, which the SNPs of a contig, or else neighbours, share."""
    units: list[object] = list(range(len(loci)))
    snps = [n for n, locus in enumerate(loci) if locus.marker is Marker.SNP]
    few_contigs = len({loci[n].contig for n in snps}) < FEWEST_BLOCKS
    for rank, n in enumerate(snps):
        if loci[n].contig:
            units[n] = loci[n].contig, loci[n].position // _WINDOW if few_contigs else 0
        else:
            units[n] = "", rank * _STRETCHES // len(snps)
    order = {unit: rank for rank, unit in enumerate(dict.fromkeys(units))}
    return [order[unit] * min(_MOST_BLOCKS, len(order)) // len(order) for unit in units]


def frequencies(copies: Floats, genes: Floats) -> Floats:
    """Return each allele's frequency among these individuals, or 0 where none is typed."""
    shares: Floats = copies.sum(axis=0) / np.maximum(genes.sum(axis=0), 1)
    return shares


def standardised(copies: Floats, genes: Floats) -> Floats:
    """Centre and scale allele counts, with 0 for a missing genotype.

    The scale has a floor, since a rare allele would otherwise set its few carriers far apart.
    """
    shares = frequencies(copies, genes)
    scaled: Floats = (copies - genes * shares) / np.sqrt(shares * (1 - shares) + 0.05)
    return scaled
