"""Edits to samples, after which scenarios and statistics still mean the same individuals."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass

from diyabc.editing.document import Values
from diyabc.editing.groups import set_columns
from diyabc.editing.panel import follow_panel
from diyabc.editing.scenarios import RemovedParameters, add_scenario, follow_parameters
from diyabc.errors import UserError
from diyabc.model.diversity import snp_diversity
from diyabc.model.language import parse_history
from diyabc.model.project import Project, inbreeding_name, sample_number
from diyabc.model.templates import templates_for
from diyabc.statistics.catalogue import CATALOGUE, SPECTRA, Column
from diyabc.statistics.presets import usual_statistics


@dataclass(frozen=True)
class SampleEntry:
    """A sample as the project file has it, and the number that it had before the edit."""

    entry: Values
    was: int | None = None


def members(values: Values, project: Project) -> list[SampleEntry]:
    """List the project's samples, each with its entry in the project file and its number."""
    implied = [{"name": n, "populations": [i]} for i, n in enumerate(project.data.names, 1)]
    return [
        SampleEntry(dict(entry), n) for n, entry in enumerate(values.get("samples") or implied, 1)
    ]


def set_samples(
    values: Values, project: Project, new: Sequence[SampleEntry], removed: RemovedParameters
) -> None:
    if not new:
        raise UserError("a project needs at least one sample.")
    before, names = project.data.names, [member.entry["name"] for member in new]
    old = [member.entry for member in members(values, project)]
    unsampled = follow_panel(values, project, old, [(member.entry, member.was) for member in new])
    values["samples"] = [member.entry for member in new]
    number_now = {member.was: number for number, member in enumerate(new, 1) if member.was}
    _follow_inbreeding(values, project, number_now)
    first = templates_for(len(before))[0]
    if not unsampled and [s["events"] for s in values["scenarios"]] == [first.write(before)[0]]:
        # The scenario that the project started with is made again for the new samples.
        values["scenarios"], template = [], templates_for(len(names))[0]
        add_scenario(values, names, template, template.name, (), snp_diversity(project))
    else:
        renamed = {was: names[number - 1] for was, number in number_now.items()}
        for scenario in values["scenarios"]:
            scenario["events"] = _named(scenario["events"], before, renamed, unsampled)
    follow_parameters(values, names, removed, snp_diversity(project))
    pools = project.data.is_pool_seq
    for entry, group in zip(values["groups"], project.groups, strict=True):
        usual = usual_statistics(group.marker, len(before), pools)
        if entry.get("statistics") in (usual, [code for code in usual if code not in SPECTRA]):
            entry["statistics"] = usual_statistics(group.marker, len(names), pools)
            continue
        columns = [
            column.for_samples(tuple(number_now[sample] for sample in column.samples))
            for column in group.columns
            if number_now.keys() >= set(column.samples)
        ]
        # A statistic chosen for all samples extends to new ones.
        for statistic in CATALOGUE[group.marker].values():
            chosen = [column for column in group.columns if column.statistic is statistic]
            # The project has none of the spectrum's empty classes, but its file still names them.
            words = [str(line).upper() for line in entry.get("statistics", [])]
            named = statistic.spectrum and {statistic.spectrum, statistic.code.upper()} & {*words}
            if named or (chosen and len(chosen) == statistic.columns(len(before))):
                choices = statistic.all_samples(len(names))
                columns += [Column(statistic, group.number, choice) for choice in choices]
        set_columns(entry, columns, len(names))


def set_inbreeding(values: Values, project: Project, samples: Iterable[int], prior: object) -> None:
    """Give these samples an inbreeding, as the project file writes it. 0 removes it."""
    values["samples"] = [member.entry for member in members(values, project)]
    for number in samples:
        if prior:
            values["samples"][number - 1]["inbreeding"] = deepcopy(prior)
        else:
            values["samples"][number - 1].pop("inbreeding", None)


def shared_inbreeding(old: Sequence[SampleEntry], populations: Iterable[int]) -> Values:
    """Return the inbreeding for a new sample of these populations, if all have had the same."""
    had = {n: m.entry.get("inbreeding") for m in old for n in m.entry["populations"]}
    first, *others = map(had.get, populations)
    return {"inbreeding": deepcopy(first)} if first and all(o == first for o in others) else {}


def _follow_inbreeding(values: Values, project: Project, number_now: dict[int, int]) -> None:
    """Renumber the inbreeding in derived quantities, and drop those whose sample has gone."""
    names = {
        inbreeding_name(was): inbreeding_name(number_now[was]) if was in number_now else ""
        for was in project.inbreeding
    }
    for name, expression in project.derived.items():
        if not all(names.get(used, used) for used in expression.names):
            values["derived"].pop(name, None)
        elif names.keys() & expression.names:
            text = re.sub(r"\w+", lambda word: names.get(word[0], word[0]), expression.text)
            values["derived"][name] = text


def _unchanged_members(values: Values, project: Project, word: str) -> list[SampleEntry]:
    old = members(values, project)
    if [member.entry["name"].strip() for member in old] != project.data.names:
        raise UserError(f"'{word}' renumbers the samples, so give it once, before other changes.")
    return old


def keep_samples(values: Values, project: Project, wanted: Sequence[str]) -> None:
    """Keep only the samples with these names or numbers, in this order."""
    old = _unchanged_members(values, project, "keep")
    numbers = dict.fromkeys(sample_number(word, project.data.names) for word in wanted)
    set_samples(values, project, [old[number - 1] for number in numbers], RemovedParameters())


def pool_samples(values: Values, project: Project, numbers: Sequence[int]) -> None:
    """Make one sample of those with these numbers, under the name of the first."""
    old = _unchanged_members(values, project, "pool")
    if not project.data.observed or not 1 < len(set(numbers) & set(range(1, len(old) + 1))) == len(
        numbers
    ):
        raise UserError(f"'pool' takes observed samples from 1 to {len(old)}, as in pool=1+2.")
    pooled = sorted(p for number in numbers for p in old[number - 1].entry["populations"])
    first = old[numbers[0] - 1]
    inbreeding = shared_inbreeding(old, pooled)
    first.entry.pop("inbreeding", None)
    first.entry.update(populations=pooled, **inbreeding)
    set_samples(values, project, [m for m in old if m.was not in numbers[1:]], RemovedParameters())


def _named(text: str, before: Sequence[str], renamed: dict[int, str], unsampled: set[int]) -> str:
    """Write its sample's name on each sample line, so that their order no longer matters.

    The lines of the `unsampled` are removed.
    """
    lines = text.split("\n")
    with suppress(UserError):
        events = parse_history(text, before).events
        for event in events:
            if event.sample:
                name = renamed.get(event.sample, before[event.sample - 1])
                code, mark, comment = lines[event.line - 1].partition("#")
                if not code.rstrip().endswith(f" {name}"):
                    lines[event.line - 1] = f"{event} {name}" + (mark and f"  #{comment}")
        gone = {event.line for event in events if event.sample in unsampled}
        return "\n".join(line for number, line in enumerate(lines, 1) if number not in gone)
    for was, name in renamed.items():  # a scenario with errors still follows a new name
        ending = f" {before[was - 1]}"
        lines = [
            f"{line.removesuffix(ending)} {name}"
            if line.endswith(ending) and "sample" in line
            else line
            for line in lines
        ]
    return "\n".join(lines)
