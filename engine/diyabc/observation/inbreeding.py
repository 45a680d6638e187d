"""Individuals lack heterozygotes at all loci: they are inbred, or their calls pseudo-haploid."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

from diyabc.data.heterozygotes import MANY_EXPECTED, Heterozygosity, heterozygosities
from diyabc.errors import counted, joined, listing
from diyabc.findings import Code, Finding, warning
from diyabc.model.priors import Prior
from diyabc.model.project import Project
from diyabc.observation.treatment import Treatment

#: Dropout and mild structure give outbred samples an FIS of up to 0.1 or so. A departure counts if
#: it is `_MATERIAL`, and still above `_USUAL` when so many standard errors are taken off.
_USUAL, _MATERIAL, _ERRORS = 0.1, 0.2, 3
#: The first of these that holds the samples' FIS becomes their prior.
_RANGES = ((0.0, 0.5), (0.5, 1.0), (0.0, 1.0))
_OUTBRED = Prior.fixed(0)


def _findings(project: Project) -> Iterator[Finding]:
    samples = dict(enumerate(heterozygosities(project.data), 1))
    priors = {number: project.inbreeding.get(number, _OUTBRED) for number in samples}
    # Once one sample leaves no doubt, smaller ones that look the same are taken with it.
    without = [number for number, each in samples.items() if not each.observed]
    without = without if any(map(_has_none, samples.values())) else []
    if untreated := [number for number in without if priors[number].max < 1]:
        message = (
            f"there is no heterozygote in {_names(project, untreated)}, as with pseudo-haploid "
            "calls, haploids written twice or complete selfing. The simulations have them, which "
            "mimics recent drift. Set the inbreeding to 1."
        )
        yield _about(untreated, Code.NO_HETEROZYGOTES, message, "1")
    others = {number: each for number, each in samples.items() if number not in without}
    yield from _homozygous_individuals(project, others)
    gaps = {number: _gap(each, priors[number]) for number, each in others.items()}
    off = {n: each for n, each in others.items() if gaps[n] >= _MATERIAL}
    measured = [(gaps[n], each.error) for n, each in others.items() if each.error < 1]
    if _is_clear(measured) or any(_is_clear([each]) for each in measured):
        yield _other_inbreeding(project, off)
    elif diploid := [n for n, each in others.items() if priors[n].min == 1 and each.observed]:
        message = (
            f"there are heterozygotes in {_names(project, diploid)}, which an inbreeding of 1 "
            "never gives. Unless they are errors, give it a prior."
        )
        yield _about(diploid, Code.INBREEDING, message, None)


def _has_none(sample: Heterozygosity) -> bool:
    return not sample.observed and (sample.expected >= MANY_EXPECTED or bool(sample.homozygous))


def _gap(sample: Heterozygosity, prior: Prior) -> float:
    """Return how far FIS lies outside the prior. No prior could give a negative one."""
    fis = max(sample.fis, 0)
    return max(prior.min - fis, fis - prior.max) if sample.expected else 0.0


def _is_clear(samples: list[tuple[float, float]]) -> bool:
    """Say whether the mean of some gaps, each with its error, is material beyond doubt."""
    count = max(len(samples), 1)
    mean = sum(gap for gap, _ in samples) / count
    error = math.hypot(*(error for _, error in samples)) / count
    return mean >= max(_MATERIAL, _USUAL + _ERRORS * error)


def _homozygous_individuals(
    project: Project, samples: dict[int, Heterozygosity]
) -> Iterator[Finding]:
    # Where selfing is the rule, some individuals are expected to have no heterozygote left.
    if mixed := {n: s for n, s in samples.items() if s.homozygous and n not in project.inbreeding}:
        names = [
            project.data.samples[number - 1].individuals[index]
            for number, each in mixed.items()
            for index in each.homozygous
        ]
        message = (
            f"{counted(len(names), 'individual has', 'individuals have')} no heterozygous call, "
            f"unlike others of the same sample: {listing(names, 3)}. If these calls are "
            "pseudo-haploid, give such individuals a sample of their own."
        )
        yield _about([*mixed], Code.NO_HETEROZYGOTES, message, None)


def _other_inbreeding(project: Project, samples: dict[int, Heterozygosity]) -> Finding:
    # The parameter is the mean of the individuals sampled, so only the loci blur it.
    least = max(min(each.fis - 2 * each.error_of_loci for each in samples.values()), 0)
    most = min(max(each.fis + 2 * each.error_of_loci for each in samples.values()), 1)
    low, high = next((low, high) for low, high in _RANGES if low <= least and most <= high)
    names = project.data.names
    values = joined((f"{each.fis:.2f} in {names[n - 1]}" for n, each in samples.items()), 4)
    if project.inbreeding.keys() & samples.keys():
        cause = "which the inbreeding that is set cannot give. Give it a prior that can."
    else:
        cause = (
            "but the simulations mate at random, which biases dates. Hidden structure looks the "
            "same; if there is none, give inbreeding a prior."
        )
    message = f"across loci, FIS is {values}, {cause}"
    return _about([*samples], Code.INBREEDING, message, f"{{min={low:g},max={high:g}}}")


def _about(samples: list[int], code: Code, message: str, value: str | None) -> Finding:
    fix = value and f"samples.{'+'.join(map(str, samples))}.inbreeding={value}"
    return replace(warning(code, message, fix=fix), key=("samples", samples[0] - 1, "inbreeding"))


def _names(project: Project, samples: Iterable[int], most: int = 4) -> str:
    return joined((project.data.names[number - 1] for number in samples), most)


def _description(project: Project) -> str:
    alike: dict[Prior, list[int]] = {}
    for number, prior in sorted(project.inbreeding.items()):
        alike.setdefault(prior, []).append(number)
    if not alike:
        return ""
    parts = []
    for prior, samples in alike.items():
        names = _names(project, samples, len(samples))
        if prior.is_fixed:
            how = " (no heterozygotes, as in pseudo-haploid calls)" * (prior.min == 1)
            parts.append(f"{prior.min:g} in {names}{how}")
        else:
            parts.append(f"estimated with FIS in {names} (prior {prior})")
    return (
        "Inbreeding, the chance that an individual's two genes at a locus are copies of one, was "
        f"{'; '.join(parts)}. Sizes are effective sizes"
        + (": inbreeding F makes them 1 + F times smaller." if _is_partial(alike) else ".")
    )


def _is_partial(priors: Iterable[Prior]) -> bool:
    return any(prior.min < 1 for prior in priors)


TREATMENT = Treatment(_findings, _description)
