"""Groups of scenarios, which count as one in a choice."""

from collections.abc import Mapping, Sequence
from typing import Annotated

from diyabc.errors import UserError
from diyabc.inference.reference_rows import ReferenceRows
from diyabc.model.scenario import Scenario
from diyabc.options import Input, Option

#: The scenarios of each group, by its name.
Groups = Mapping[str, Sequence[str | int]]
GroupsSetting = Annotated[
    Groups | None,
    Option(
        Input.GROUPS,
        "Groups",
        "Scenarios that count as one, as in admixed=1+2.",
        "none",
        flag="group",
        observed_only=True,
    ),
]


def group_members(reference: ReferenceRows, groups: Groups) -> dict[str, list[Scenario]]:
    """Return the scenarios of each group by name, and then each scenario that is in none."""
    members = {name: list(map(reference.project.scenario, own)) for name, own in groups.items()}
    grouped = [scenario for own in members.values() for scenario in own]
    alone = {s.name: [s] for s in reference.scenarios if s not in grouped}
    for scenario in grouped:
        if grouped.count(scenario) > 1 or scenario not in reference.scenarios:
            raise UserError(f"'{scenario.name}' is in two groups, or not among those compared.")
    for name, own in members.items():
        if not own or not name.strip() or name in alone:
            raise UserError(f"the group '{name}' needs scenarios, and a name of its own.")
    if len(members | alone) < 2:
        raise UserError("one group holds every scenario, so there is nothing to choose.")
    return members | alone
