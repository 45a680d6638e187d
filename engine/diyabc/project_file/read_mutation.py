"""Reads a group's mutation model."""

from dataclasses import replace
from typing import TypeVar

from diyabc.findings import Code
from diyabc.model.groups import LocusSpread, Mutation, MutationPrior, check_mutation_range
from diyabc.model.microsatellites import StepwiseMutation
from diyabc.model.sequences import SequenceMutation, Substitution
from diyabc.project_file.read_priors import read_prior
from diyabc.project_file.setting import Setting

Model = TypeVar("Model", bound=Mutation)


def read_stepwise_mutation(section: Setting) -> StepwiseMutation:
    return _with_hierarchies(section, StepwiseMutation())


def read_sequence_mutation(section: Setting) -> SequenceMutation:
    usual = SequenceMutation()
    invariant = section["invariant"].number(usual.invariant)
    shape = section["site_shape"].number(usual.site_shape)
    if not 0 <= invariant < 100:
        raise section["invariant"].error("'invariant' is a percentage, from 0 to below 100.")
    if shape and not 0.01 <= shape <= 1e6:
        raise section["site_shape"].error(
            "'site_shape' should be 0 for equal rates, or 0.01 or more."
        )
    chosen = SequenceMutation(section["model"].choice(Substitution, usual.model), invariant, shape)
    return _with_hierarchies(section, chosen, "model", "invariant", "site_shape")


def _with_hierarchies(section: Setting, model: Model, *other_keys: str) -> Model:
    section.only(
        *other_keys, *(f"{level}_{name}" for name in model.COLUMNS for level in ("mean", "locus"))
    )
    return replace(
        model, **{n: _read_hierarchy(section, n, h) for n, h in model.hierarchies.items()}
    )


def _read_hierarchy(section: Setting, name: str, hierarchy: MutationPrior) -> MutationPrior:
    mean, locus = section[f"mean_{name}"], section[f"locus_{name}"]
    with mean.reporting(f"{mean.name}: "):
        prior = hierarchy.mean if mean.value is None else read_prior(mean)
        check_mutation_range(name, prior.min, prior.max)
        hierarchy = replace(hierarchy, mean=prior)
    with locus.reporting(f"{locus.name}: "):
        usual = vars(hierarchy.locus)
        spread = LocusSpread(
            *(locus.only(*usual)[key].number(value) for key, value in usual.items())
        )
        if spread.shape:
            check_mutation_range(name, spread.min, spread.max)
        hierarchy = replace(hierarchy, locus=spread)
        means = hierarchy.mean
        if spread.shape and means.max and (means.max < spread.min or means.min > spread.max):
            locus.warn(
                Code.NARROW_LOCUS_RANGE,
                f"{locus.name} keeps loci between {spread.min:g} and {spread.max:g}, where "
                f"{mean.name} never lies, so loci will not follow their mean. Widen {locus.name}.",
            )
    return hierarchy
