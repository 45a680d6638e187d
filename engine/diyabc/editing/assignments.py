"""Edits written as `key=value`, as the `set` command takes them."""

import tomlkit

from diyabc.editing.document import Values, differences
from diyabc.editing.samples import keep_samples, members, pool_samples
from diyabc.editing.scenarios import add_condition
from diyabc.findings import Finding
from diyabc.model.project import Project
from diyabc.model.scaled_priors import RESCALE
from diyabc.project_file.assign import assign
from diyabc.project_file.known_rate import rescale_priors
from diyabc.project_file.load import project_from_text
from diyabc.project_file.write import project_text, value_text


def assignments(old: Values, new: Values) -> list[str]:
    """List the `key=value` texts with which `assign` turns the old values into the new."""
    return [
        ".".join(str(p + 1) if isinstance(p, int) else tomlkit.key(p).as_string() for p in key)
        + ("=" if value is None else f"={value_text(value, one_line=True)}")
        for key, value in differences(old, new)
    ]


def apply_setting(values: Values, project: Project, text: str) -> None:
    """Make a change as the `set` command takes it: an assignment, keep=A+C to drop other samples,
    pool=1+2 to pool some, or rescale=priors to move the priors to the scale of the diversity."""
    if text == RESCALE:
        # Earlier assignments of the same command may have given the sites and the rate.
        rescale_priors(values, project_from_text(project_text(values), project.folder))
    elif text.startswith("keep="):
        keep_samples(values, project, text.removeprefix("keep=").split("+"))
    elif text.startswith("pool="):
        words = text.removeprefix("pool=").split("+")
        pool_samples(values, project, [int(w) if w.strip().isdecimal() else 0 for w in words])
    else:
        if text.startswith("samples.") and not values.get("samples"):  # they were only implied
            values["samples"] = [member.entry for member in members(values, project)]
        assign(values, text)


def apply_fix(values: Values, project: Project, finding: Finding) -> None:
    """Make the change that a finding proposes."""
    if finding.condition:
        add_condition(values, finding.condition)
    if finding.fix:
        apply_setting(values, project, finding.fix)
