"""Keeps a discovery panel meaning the same individuals while the samples change."""

from collections.abc import Sequence

from diyabc.editing.document import Values
from diyabc.errors import UserError
from diyabc.model.panel import PanelPart, panel_value
from diyabc.model.project import Project


def follow_panel(
    values: Values,
    project: Project,
    old: Sequence[Values],
    new: Sequence[tuple[Values, int | None]],
) -> set[int]:
    """Rewrite the panel for new samples, each given as its entry and its earlier number.

    Returns the earlier numbers of the panel's samples that are dropped. Scenarios must keep their
    populations, from which the panel is then drawn unseen.
    """
    if not (group := project.snps) or not group.selection.panel:
        return set()
    parts, dropped = list[PanelPart](), set()
    own = [part.sample for part in group.selection.panel if not part.individuals]
    inside = {p for sample in own for p in old[sample - 1].get("populations", [])}
    for part in group.selection.panel:
        if not part.sample:
            parts.append(part)
            continue
        size = part.individuals or project.data.samples[part.sample - 1].size
        heirs = _heirs(part.sample, old, new)
        mixed = [n for n, pooled in heirs.items() if not pooled <= inside]
        if not heirs:
            dropped.add(part.sample)
            parts.append(PanelPart(0, _population(project, part.sample), size))
        elif part.individuals or mixed:
            # Only a whole sample can be in a panel, so others of its population stand for a part.
            parts.append(PanelPart((mixed or [*heirs])[0], 0, size))
        else:
            parts += [PanelPart(number) for number in heirs]
    names = [entry["name"].strip() for entry, _ in new]
    values["groups"][group.number - 1]["discovery"] = panel_value(_merged(parts), names)
    return dropped


def _heirs(
    sample: int, old: Sequence[Values], new: Sequence[tuple[Values, int | None]]
) -> dict[int, set[int]]:
    """Return the new samples that hold an old one's individuals, with any regrouped populations."""
    heirs: dict[int, set[int]] = {}
    for number, (entry, was) in enumerate(new, 1):
        populations = set(entry.get("populations", []))
        if was and len(populations) <= len(old[was - 1].get("populations", [])):
            heirs |= {number: set[int]()} if was == sample else {}
        elif populations & set(old[sample - 1].get("populations", [])):
            heirs[number] = populations
    return heirs


def _merged(parts: Sequence[PanelPart]) -> tuple[PanelPart, ...]:
    """Add up the outsiders that come from the same place."""
    found: dict[PanelPart, int] = {}
    for part in parts:
        place = part._replace(individuals=min(part.individuals, 1))
        found[place] = found.get(place, 0) + part.individuals
    return tuple(place._replace(individuals=count) for place, count in found.items())


def _population(project: Project, sample: int) -> int:
    """Return the number of the population that a sample comes from today in every scenario."""
    events = [e for s in project.scenarios for e in s.history.events if e.sample == sample]
    numbers = {event.populations[0] for event in events}
    if len(numbers) != 1 or any(event.time.terms or event.time.constant for event in events):
        raise UserError(
            f"the discovery panel needs {project.data.names[sample - 1]}, which is not taken at "
            "time 0 from the same population in every scenario. Change the panel, then drop it."
        )
    return numbers.pop()
