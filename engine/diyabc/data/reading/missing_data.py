"""Leaves out the individuals and the loci that lack too many genotypes, whatever the format."""

from dataclasses import replace
from itertools import compress

import numpy as np

from diyabc.arrays import Bools
from diyabc.data.genotypes import MISSING, Genotypes, Inheritance, Sample
from diyabc.data.parsing.files import DataFiles
from diyabc.errors import UserError, counted, listing
from diyabc.findings import Code, warning


def without_sparse(data: Genotypes, files: DataFiles) -> Genotypes:
    """Return the data without the individuals, and then the loci, that lack more than is allowed.

    The order is PLINK's. A female lacks nothing at a Y-linked locus, nor a male at a W-linked one.
    """
    limits = {"individual": files.max_individual_missing, "locus": files.max_locus_missing}
    for what, most in limits.items():
        if not 0 <= most <= 1:
            raise UserError(
                f"--max-{what}-missing is a share from 0 to 1, such as 0.2, not {most}."
            )
    if min(limits.values()) == 1:
        return data
    by_kind = {kind: kind.ploidy(np.array([False, True])) > 0 for kind in Inheritance}
    carried = np.array(list(by_kind.values()))[data.locus_table.kinds].T.copy()
    data = _without_loci(_without_individuals(data, files, carried), files, carried)
    understood = dict(data.understood)
    asked = [f"at most {100 * m:g}% missing for each {w}" for w, m in limits.items() if m < 1]
    understood["filters"] = ", ".join(filter(None, [understood.get("filters"), *asked]))
    return replace(data, understood=tuple(understood.items()))


def _lacking(sample: Sample, row: int, carried: Bools) -> Bools:
    """Return the loci that an individual lacks. `carried` has those of females, and of males."""
    lacking: Bools = (sample.alleles[row, :, 0] == MISSING) & carried[int(sample.males[row])]
    return lacking


def _without_individuals(data: Genotypes, files: DataFiles, carried: Bools) -> Genotypes:
    most, expected = files.max_individual_missing, carried.sum(axis=1).clip(1)
    samples, dropped, emptied, least = [], [], [], 1.0
    for sample in data.samples:
        rows = range(len(sample.individuals))
        lacking = [np.count_nonzero(_lacking(sample, row, carried)) for row in rows]
        shares = np.array(lacking) / expected[sample.males.astype(int)]
        kept, least = shares <= most, shares.min(initial=least)
        dropped += [f"{sample.individuals[r]} {shares[r]:.0%}" for r in np.flatnonzero(~kept)]
        if kept.all():
            samples.append(sample)
        elif kept.any():
            names = tuple(compress(sample.individuals, kept))
            samples.append(Sample(sample.name, names, sample.alleles[kept], sample.males[kept]))
        else:
            emptied.append(sample.name)
    if not samples:
        raise UserError(
            f"every individual lacks over {100 * most:g}% of its genotypes; the best lacks "
            f"{least:.1%}. Raise --max-individual-missing.",
            files.file,
        )
    if not dropped:
        return data
    message = (
        f"{counted(len(dropped), 'individual is', 'individuals are')} left out, with over "
        f"{100 * most:g}% of genotypes missing: {listing(dropped)}."
    ) + (f" No one is left in {listing(emptied)}." if emptied else "")
    found = warning(Code.INDIVIDUALS_LEFT_OUT, message, files.file)
    if files.max_locus_missing < 1:  # the invariant sites were held to that among everyone
        data = replace(data, invariant_sites=0)
    return replace(data, samples=tuple(samples), warnings=(*data.warnings, found))


def _without_loci(data: Genotypes, files: DataFiles, carried: Bools) -> Genotypes:
    most = files.max_locus_missing
    lacking, expected = np.zeros((2, len(data.loci)), np.int32)
    for sample in data.samples:
        expected += np.bincount(sample.males, minlength=2) @ carried
        for row in range(len(sample.individuals)):
            lacking += _lacking(sample, row, carried)
    shares = lacking / expected.clip(1)
    dropped = np.flatnonzero(shares > most)
    if len(dropped) == len(shares):
        raise UserError(
            f"every locus lacks over {100 * most:g}% of its genotypes; the best lacks "
            f"{shares.min():.1%}. Raise --max-locus-missing.",
            files.file,
        )
    if not len(dropped):
        return data
    named = listing(data.loci[index].name for index in dropped[:6].tolist())
    message = (
        f"{counted(len(dropped), 'locus is', 'loci are')} left out, with over {100 * most:g}% of "
        f"genotypes missing: {named}{' and others' if len(dropped) > 6 else ''}."
    )
    found = warning(Code.LOCI_LEFT_OUT, message, files.file)
    data = data.with_loci(np.flatnonzero(shares <= most))
    return replace(data, warnings=(*data.warnings, found))
