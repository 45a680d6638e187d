"""The form that sets how inbred samples are."""

from collections.abc import Callable
from dataclasses import replace

from diyabc.data.heterozygotes import heterozygosities
from diyabc.editing.draft import Edit
from diyabc.editing.samples import set_inbreeding
from diyabc.model.priors import Prior
from diyabc.model.project import Project
from diyabc.views.blocks import Cell
from diyabc_tui.forms.priors import answered_prior, prior_fields
from diyabc_tui.widgets.fields import Answers, Field

_LAW = "The chance that an individual's two genes are one. Fix it, or give a prior to estimate it."
_VALUE = "0 is random mating, and 1 pseudo-haploid. Selfing at a rate s gives s / (2 - s)."
_ALL = "all samples"


def inbreeding_cell(project: Project, sample: int) -> Cell:
    """Show a sample's inbreeding in a narrow column: its value, or the range of its prior."""
    prior = project.inbreeding.get(sample, Prior.fixed(0))
    return Cell(f"{prior.min:.2g}" + ("" if prior.is_fixed else f"-{prior.max:.2g}"))


def inbreeding_form(
    project: Project, sample: int
) -> tuple[str, list[Field], Callable[[Answers], Edit]]:
    """Return the title, the fields and the edit of the form for a sample, counted from 1."""
    title, prior = f"Inbreeding of {project.data.names[sample - 1]}", project.inbreeding.get(sample)
    if project.data.observed and (seen := heterozygosities(project.data)[sample - 1]).expected:
        title += f" (FIS {seen.fis:.2f} ± {seen.error:.2f})"
    fields = prior_fields(prior or Prior.fixed(0))
    for index, field in enumerate(fields):
        if field.name in ("law", "value"):
            fields[index] = replace(field, help=_LAW if field.name == "law" else _VALUE)
        elif field.name in ("min", "max") and (not prior or prior.is_fixed):
            fields[index] = replace(field, value="0" if field.name == "min" else "1")
    if len(project.data.samples) > 1:
        text = "Each sample keeps a parameter of its own. Sizes are effective sizes."
        fields.append(Field("whom", "For", "this sample", text, ["this sample", _ALL]))

    def edit_of(answers: Answers) -> Edit:
        everyone = range(1, len(project.data.samples) + 1)
        samples = everyone if answers.get("whom") == _ALL else [sample]
        value = answered_prior(answers)
        return lambda values, now: set_inbreeding(values, now, samples, value)

    return title, fields, edit_of
