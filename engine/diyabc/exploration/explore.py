"""Looks at a data set before any model, and says what would mislead one."""

import hashlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from threading import Lock
from typing import Any

import numpy as np

from diyabc.arrays import Floats
from diyabc.data.genotypes import Genotypes, Sample
from diyabc.errors import UserError, counted, listing
from diyabc.exploration.assignment import FEWEST_TO_ASSIGN, misplaced_rows
from diyabc.exploration.counts import FEWEST_BLOCKS, AlleleCounts, count_alleles, nuclear_loci
from diyabc.exploration.f_statistics import fis, pairwise_fst, sample_sums
from diyabc.exploration.pca import principal_components
from diyabc.exploration.pools import pool_fst
from diyabc.exploration.structure import FEWEST_TO_SPLIT, split_sample
from diyabc.findings import Code, Finding, warning

_REMEMBERED = 8


@dataclass(frozen=True)
class Split:
    """A sample that is really two: the individuals of its larger and smaller part."""

    sample: str
    parts: tuple[list[str], list[str]]
    fst: float


@dataclass(frozen=True)
class Misplaced:
    individual: str
    sample: str
    sits_with: str


@dataclass(frozen=True, eq=False)
class Exploration:
    samples: list[str]
    #: For each sample: its individuals, and their scores as (individuals, components).
    individuals: list[tuple[str, ...]]
    scores: list[Floats]
    #: Each principal component's share of the variance.
    variance: list[float]
    #: For each pair of samples, with NaN where it is not defined.
    fst: Floats
    fis: list[float | None]
    #: Whether each sample could be tested for hidden structure.
    tested: list[bool]
    splits: list[Split]
    misplaced: list[Misplaced]
    loci: int
    #: Sentences on what was left out.
    notes: list[str]
    #: Whether the samples are sequenced pools, which have only an FST.
    of_pools: bool = False

    @property
    def findings(self) -> list[Finding]:
        return [*map(_split_warning, self.splits), *_misplaced_warnings(self.misplaced)]

    def as_json(self) -> dict[str, Any]:
        each = zip(self.samples, self.individuals, self.scores, strict=True)
        return {
            "samples": self.samples,
            "loci": self.loci,
            "notes": self.notes,
            "fst": [[None if np.isnan(x) else x for x in row] for row in self.fst.tolist()],
            "fis": self.fis,
            "variance": self.variance,
            "individuals": [
                {"name": name, "sample": sample, "components": row}
                for sample, names, scores in each
                for name, row in zip(names, scores.tolist(), strict=True)
            ],
            "tested": self.tested,
            "splits": list(map(vars, self.splits)),
            "misplaced": list(map(vars, self.misplaced)),
        }


_remembered: dict[bytes, Exploration] = {}
_lock = Lock()


def explore(data: Genotypes) -> Exploration:
    """Return the principal components, FST, FIS and findings of observed data.

    The result is remembered under the data's content, as a project is read again after each edit.
    """
    from threadpoolctl import threadpool_limits

    if not data.observed:
        raise UserError("a planned study has no genotypes to look at.")
    key = _digest(data)
    with _lock:
        if key not in _remembered:
            # The matrices are small, and more threads only wait for each other.
            with threadpool_limits(1):
                _remembered[key] = _explore(data)
            if len(_remembered) > _REMEMBERED:
                del _remembered[next(iter(_remembered))]
        return _remembered[key]


def _digest(data: Genotypes) -> bytes:
    digest = hashlib.sha256(
        repr([(s.name, s.individuals, s.pool_genes) for s in data.samples]).encode()
    )
    if data.origin:
        return digest.digest() + data.origin.key.encode()
    loci = data.locus_table
    for part in (part for sample in data.samples for part in sample.view.parts()):
        digest.update(part.tobytes())
    for array in (loci.kinds, loci.contig, loci.position, loci.contigs.ends):
        digest.update(array.tobytes())
    for place, locus in loci.others.items():
        digest.update(f"{place} {locus.marker}".encode())
        digest.update(b"" if locus.haplotypes is None else locus.haplotypes.tobytes())
    return digest.digest()


def _explore_pools(data: Genotypes) -> Exploration:
    (fst, loci), pools = pool_fst(data), len(data.samples)
    thinned = f"To save time, {loci:,} evenly spaced loci of {len(data.loci):,} were used."
    return Exploration(
        data.names,
        individuals=[()] * pools,
        scores=[np.zeros((0, 0))] * pools,
        variance=[],
        fst=fst,
        fis=[None] * pools,
        tested=[False] * pools,
        splits=[],
        misplaced=[],
        loci=loci,
        notes=[thinned] * (loci < len(data.loci)),
        of_pools=True,
    )


def _explore(data: Genotypes) -> Exploration:
    if data.is_pool_seq:
        return _explore_pools(data)
    nuclear = nuclear_loci(data)
    counts = count_alleles(data, nuclear or range(len(data.loci)))
    sums = [sample_sums(counts.copies[rows], counts.genes[rows]) for rows in counts.rows]
    scores, variance = (
        principal_components(counts) if nuclear else (np.zeros((len(counts.copies), 0)), [])
    )
    notes = list(_loci_notes(data, len(nuclear), counts))
    tested, splits, misplaced = [False] * len(sums), list[Split](), list[Misplaced]()
    if nuclear and len(np.unique(counts.block)) >= FEWEST_BLOCKS:
        tested, splits, misplaced = _test_samples(data, counts)
    elif nuclear:
        notes.append(
            f"Testing the samples takes {FEWEST_BLOCKS} unlinked loci that vary. "
            "Close SNPs of one contig count as one locus."
        )
    return Exploration(
        data.names,
        [sample.individuals for sample in data.samples],
        [scores[rows] for rows in counts.rows],
        variance,
        pairwise_fst(sums, counts.ploidy),
        [fis(each, counts.ploidy) for each in sums],
        tested,
        splits,
        misplaced,
        counts.loci,
        notes + _size_notes(data),
    )


def _test_samples(
    data: Genotypes, counts: AlleleCounts
) -> tuple[list[bool], list[Split], list[Misplaced]]:
    names, samples = [name for s in data.samples for name in _distinct_names(s)], data.names
    genes = counts.copies.sum(axis=1)
    usable = genes > genes.max() / 5  # an individual that is nearly all gaps can sit anywhere
    strays = list(misplaced_rows(counts, usable))
    usable[[row for row, _, _ in strays]] = False
    members = [np.flatnonzero(usable[rows]) + rows.start for rows in counts.rows]
    splits = [
        Split(sample, ([names[n] for n in found[0]], [names[n] for n in found[1]]), found[2])
        for sample, rows in zip(samples, members, strict=True)
        if (found := split_sample(counts, rows))
    ]
    misplaced = [Misplaced(names[row], samples[own], samples[other]) for row, own, other in strays]
    return [len(rows) >= FEWEST_TO_SPLIT for rows in members], splits, misplaced


def _distinct_names(sample: Sample) -> list[str]:
    """Add its place in the sample to a name that is shared, as it often is in Genepop files."""
    uses = Counter(sample.individuals)
    return [
        name if name and uses[name] == 1 else f"{name} #{place}".strip()
        for place, name in enumerate(sample.individuals, 1)
    ]


def _loci_notes(data: Genotypes, nuclear: int, counts: AlleleCounts) -> Iterator[str]:
    if not nuclear:
        yield (
            "All loci are sex-linked or mitochondrial, so individuals are neither plotted nor "
            "tested: sexes and lines of descent would look like populations."
        )
    elif others := len(data.loci) - nuclear:
        yield f"Left out as sex-linked or mitochondrial: {counted(others, 'locus', 'loci')}."
    if counts.loci < (every := nuclear or len(data.loci)):
        yield f"To save time, {counts.loci:,} evenly spaced loci of {every:,} were used."
    elif counts.thinned:
        yield "To save time, only some of a long sequence's varying sites were used."


def _size_notes(data: Genotypes) -> list[str]:
    small = [s.name for s in data.samples if len(s.individuals) < FEWEST_TO_SPLIT]
    text = (
        f"It takes {FEWEST_TO_SPLIT} individuals to find two parts in a sample, and "
        f"{FEWEST_TO_ASSIGN} to find a misplaced one. Too small for the first: {listing(small)}."
    )
    return [text] if small else []


def _split_warning(split: Split) -> Finding:
    larger, smaller = (f"{len(part):,} ({listing(part, 3)})" for part in split.parts)
    return warning(
        Code.HIDDEN_STRUCTURE,
        f"Sample '{split.sample}' looks like two groups, of {larger} and {smaller} individuals, "
        f"with an FST of about {split.fst:.2f}. Hidden structure mimics a decline. Make them two "
        "samples, or keep one; if one is a family, keep one of its members.",
    )


def _misplaced_warnings(misplaced: list[Misplaced]) -> Iterator[Finding]:
    for (own, other), group in groupby(misplaced, lambda each: (each.sample, each.sits_with)):
        names = [each.individual for each in group]
        who = f"individuals {listing(names)} sit" if names[1:] else f"individual {names[0]} sits"
        yield warning(
            Code.MISPLACED_INDIVIDUAL,
            f"In sample '{own}', {who} with sample "
            f"'{other}'. Check the labels: move or remove a mislabelled individual in the data "
            "file. A true migrant calls for a scenario with gene flow.",
        )
