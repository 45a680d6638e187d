"""The fields of a group's mutation model."""

from diyabc.editing.document import Values
from diyabc.model.microsatellites import LocusSpread, MicrosatelliteGroup, Mutation
from diyabc.model.priors import Law, Prior
from diyabc_tui.widgets.fields import YES_NO, Answers, Field

TITLES = {"rate": "Rate", "p": "Step length P", "sni": "Indel rate"}
_USUAL_SNI = Prior(Law.LOG_UNIFORM, 1e-8, 1e-5)


def model_fields(group: MicrosatelliteGroup) -> list[Field]:
    mutation = group.mutation
    return [
        Field(
            "model",
            "Model",
            "GSM" if mutation.p.mean.max else "SMM",
            "Under the generalised model (GSM) a mutation may add or remove several motifs; "
            "under the strict one (SMM), always one.",
            ("GSM", "SMM"),
        ),
        Field(
            "sni",
            "Indels",
            YES_NO[mutation.sni.mean.max > 0],
            "Mutations of one base beside the repeat, which make alleles off the motif's ladder.",
            YES_NO,
        ),
    ]


def model_settings(group: MicrosatelliteGroup, answers: Answers) -> Values:
    """A parameter that is switched on gets its usual prior, unless it has one already."""
    wanted = {
        "p": (answers["model"] == "GSM", Mutation().p.mean),
        "sni": (answers["sni"] == "yes", _USUAL_SNI),
    }
    return {
        f"mean_{name}": usual.as_value() if on else 0
        for name, (on, usual) in wanted.items()
        if on != (group.mutation.hierarchies[name].mean.max > 0)
    }


def spread_fields(spread: LocusSpread) -> list[Field]:
    return [
        Field(
            "shape",
            "Shape",
            f"{spread.shape:g}",
            "Larger makes loci more alike; 0 gives all the mean.",
        ),
        Field("min", "Minimum", f"{spread.min:g}", "No locus has less."),
        Field("max", "Maximum", f"{spread.max:g}", "No locus has more."),
    ]
