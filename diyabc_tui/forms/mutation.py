"""The fields of a group's mutation model."""

from diyabc.editing.document import Values
from diyabc.model.groups import Group, LocusSpread
from diyabc.model.microsatellites import StepwiseMutation
from diyabc.model.priors import Law, Prior
from diyabc.model.sequences import SequenceMutation, Substitution
from diyabc.model.snps import Genealogies, SnpGroup
from diyabc_tui.widgets.fields import YES_NO, Answers, Field

TITLES = {
    "rate": "Rate",
    "p": "Step length P",
    "sni": "Indel rate",
    "k1": "Transition bias",
    "k2": "C-T transition bias",
}
_USUAL_SNI = Prior(Law.LOG_UNIFORM, 1e-8, 1e-5)


def model_fields(group: Group) -> list[Field]:
    mutation = group.mutation
    if isinstance(group, SnpGroup):
        text = (
            "Weighted favours long genealogies, as real mutation does. Hudson's method, as in "
            "DIYABC, does not, and so finds declines that never happened."
        )
        return [Field("genealogies", "Genealogies", group.genealogies, text, list(Genealogies))]
    if isinstance(mutation, SequenceMutation):
        text = (
            "JK: all changes alike. K2P: transitions are likelier. HKY: and common bases are. "
            "TN: and the two kinds of transition differ."
        )
        return [
            Field("model", "Model", mutation.model, text, list(Substitution)),
            Field(
                "invariant", "Invariant, %", f"{mutation.invariant:g}", "Sites that never mutate."
            ),
            Field(
                "site_shape",
                "Gamma shape",
                f"{mutation.site_shape:g}",
                "Of the other sites' rates. A small shape makes hot spots; 0 makes them equal.",
            ),
        ]
    return [
        Field(
            "model",
            "Model",
            "GSM" if mutation.hierarchies["p"].mean.max else "SMM",
            "Under the generalised model (GSM) a mutation may add or remove several motifs; "
            "under the strict one (SMM), always one.",
            ("GSM", "SMM"),
        ),
        Field(
            "sni",
            "Indels",
            YES_NO[mutation.hierarchies["sni"].mean.max > 0],
            "Mutations of one base beside the repeat, which make alleles off the motif's ladder.",
            YES_NO,
        ),
    ]


def model_settings(group: Group, answers: Answers) -> Values:
    """Turn the form's answers into the settings of a group's mutation model.

    A parameter that is switched on gets its usual prior, unless it has one already.
    """
    if not isinstance(group.mutation, StepwiseMutation):
        numbers = {
            name: answers.number(name) for name in answers.keys() & {"invariant", "site_shape"}
        }
        return {**answers, **numbers}
    wanted = {
        "p": (answers["model"] == "GSM", StepwiseMutation().p.mean),
        "sni": (answers["sni"] == "yes", _USUAL_SNI),
    }
    return {
        f"mean_{name}": usual.as_value() if on else 0
        for name, (on, usual) in wanted.items()
        if on != (group.mutation.hierarchies[name].mean.max > 0)
    }


def spread_fields(spread: LocusSpread) -> list[Field]:
    return [
        Field("shape", "Shape", f"{spread.shape:g}", "Larger makes loci more alike; 0, the same."),
        Field("min", "Minimum", f"{spread.min:g}", "No locus has less."),
        Field("max", "Maximum", f"{spread.max:g}", "No locus has more."),
    ]
