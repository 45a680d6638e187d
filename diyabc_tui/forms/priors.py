"""The fields of a prior."""

from collections.abc import Mapping
from typing import Any

from diyabc.model.priors import SHAPE_NAMES, Law, Prior
from diyabc_tui.widgets.fields import Answers, Field

_LAWS = (
    "Uniform: any value in the range is as likely. Log-uniform: each factor of ten is. The "
    "others favour a value that you name."
)
_SHAPES = {
    "mean": "The mean before the law is cut to the range.",
    "sd": "The standard deviation before the law is cut to the range.",
    "median": "The median before the law is cut to the range.",
    "geometric_sd": "Two thirds of draws lie within this factor of the median. Above 1.",
    "shape": "1 is exponential; larger values gather draws around the mean.",
}


def prior_fields(prior: Prior | None) -> list[Field]:
    prior = prior or Prior(Law.UNIFORM, 0, 1)
    shape = dict(zip(SHAPE_NAMES.get(prior.law, ()), (prior.centre, prior.spread), strict=False))

    def varies(answers: Mapping[str, str]) -> bool:
        return answers["law"] != "fixed"

    def shape_field(name: str) -> Field:
        laws = [law for law, names in SHAPE_NAMES.items() if name in names]
        value = f"{shape[name]:.12g}" if name in shape else ""
        label = name.replace("_", " ").capitalize()
        return Field(
            name, label, value, _SHAPES[name], shown=lambda answers: answers["law"] in laws
        )

    return [
        Field("law", "Law", "fixed" if prior.is_fixed else prior.law, _LAWS, [*Law, "fixed"]),
        Field(
            "value",
            "Value",
            f"{prior.min:.12g}",
            "Every draw has it.",
            shown=lambda a: not varies(a),
        ),
        Field("min", "Minimum", f"{prior.min:.12g}", "No estimate can lie below it.", shown=varies),
        Field("max", "Maximum", f"{prior.max:.12g}", "No estimate can lie above it.", shown=varies),
        *map(shape_field, _SHAPES),
    ]


def answered_prior(answers: Answers) -> float | dict[str, Any]:
    """Turn the form's answers into a prior, as the project file writes it."""
    if answers["law"] == "fixed":
        return answers.number("value")
    law = Law(answers["law"])
    return Prior.of(law, *map(answers.number, ("min", "max", *SHAPE_NAMES.get(law, ())))).as_value()
