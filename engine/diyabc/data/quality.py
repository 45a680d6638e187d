"""Finds loci that would mislead a mutation model."""

from collections.abc import Iterator, Mapping

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.genotypes import ANY_BASE, Genotypes, Marker
from diyabc.data.null_alleles import null_allele_suspects
from diyabc.errors import listing
from diyabc.findings import Code, Finding, warning

#: An allele this many motifs from any other is more likely a slip than a mutation.
_FAR = 15
_MUCH_UNKNOWN = 0.05


def are_labels(data: Genotypes) -> bool:
    """Say whether most loci number their alleles 1, 2, 3… in place of giving their sizes."""
    loci = [np.unique(data.genes(index)) for index in data.markers.get(Marker.MICROSATELLITE, [])]
    varied = [sizes for sizes in loci if len(sizes) > 1]
    return 2 * sum(map(_is_numbered, varied)) > len(varied)


def _is_numbered(sizes: Ints) -> bool:
    return bool(sizes[0] <= 3 and sizes[-1] <= 1.6 * len(sizes) + 2)


def _codes_haplotypes(data: Genotypes, locus: int, sizes: Ints) -> bool:
    """Say whether a locus's alleles look like codes of haplotypes rather than sizes.

    They do if they are numbered, and there are too many individuals for none to be a heterozygote.
    """
    pairs = np.concatenate([sample.alleles[:, locus] for sample in data.samples])
    mixed = (pairs[:, 1] > 0) & (pairs[:, 0] != pairs[:, 1])
    return _is_numbered(sizes) and not mixed.any() and (len(pairs) >= 20 or not pairs[:, 1].any())


def _outliers(sizes: Ints, copies: Ints, motif: int) -> Iterator[int]:
    for end, gap in ((0, sizes[1] - sizes[0]), (-1, sizes[-1] - sizes[-2])):
        if len(sizes) > 2 and gap > _FAR * motif and 3 * gap > np.ptp(sizes) and copies[end] <= 2:
            yield int(sizes[end])


def locus_warnings(data: Genotypes, motifs: Mapping[str, int]) -> Iterator[Finding]:
    untyped, monomorphic, haplotypes, outliers, patchy = (list[str]() for _ in range(5))
    for index, locus in data.locus_table.others.items():
        sizes, copies = np.unique(data.genes(index), return_counts=True)
        if len(sizes) < 2:
            (monomorphic if len(sizes) else untyped).append(locus.name)
        elif locus.haplotypes is not None:
            unknown = np.average((locus.haplotypes[sizes - 1] == ANY_BASE).mean(axis=1), 0, copies)
            patchy += [f"{unknown:.0%} at {locus.name}"] if unknown > _MUCH_UNKNOWN else []
        elif _codes_haplotypes(data, index, sizes):
            haplotypes.append(locus.name)
        else:
            far = _outliers(sizes, copies, motifs.get(locus.name, 2))
            outliers += [f"{size} at {locus.name}" for size in far]
    if patchy:
        yield warning(
            Code.UNKNOWN_BASES,
            f"many bases are gaps or unknown: {listing(patchy)}. Simulated sequences have none, "
            "and so show more differences. Trim the alignment.",
        )
    if untyped:
        yield warning(
            Code.UNTYPED_LOCUS,
            f"no individual is typed at {listing(untyped)}, which adds nothing. Drop it.",
        )
    if monomorphic:
        yield warning(
            Code.MONOMORPHIC_LOCUS,
            f"there is only one allele at {listing(monomorphic)}. Check its scoring.",
        )
    if haplotypes:
        yield warning(
            Code.ALLELES_NOT_SIZES,
            f"the alleles of {listing(haplotypes)} look like codes of haplotypes, not sizes of "
            "a microsatellite. Drop such loci, and give their sequences as FASTA.",
        )
    if are_labels(data) and len(haplotypes) < len(data.markers[Marker.MICROSATELLITE]):
        yield warning(
            Code.ALLELES_NOT_SIZES,
            "the alleles look like labels (1, 2, 3…), not sizes. The stepwise model then does not "
            "apply, and VAR, V2P, MGW and DM2 mean nothing. Use the sizes if you have them.",
        )
    if suspects := null_allele_suspects(data):
        lacking = listing(f"{share:.0%} at {name}" for name, share in suspects.items())
        yield warning(
            Code.NULL_ALLELES,
            f"heterozygotes are lacking, beyond what the other loci show: {lacking}. That suggests "
            "null alleles, or sex linkage. Check the scoring, or drop such loci.",
        )
    if outliers:
        yield warning(
            Code.OUTLYING_ALLELE,
            f"a rare allele lies far from all others, and stretches its locus's range: "
            f"{listing(outliers)}. Check that it is not a slip.",
        )
