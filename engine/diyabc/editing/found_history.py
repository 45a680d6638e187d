"""Adds a history that a search has found to the project, as a scenario with its rows."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import count

from diyabc.display import visible
from diyabc.editing.document import Values
from diyabc.editing.draft import Draft
from diyabc.editing.scenarios import add_condition, scenario_names, unique_name
from diyabc.errors import UserError, listing
from diyabc.findings import Code, Finding, warning
from diyabc.model.conditions import parse_condition
from diyabc.model.fingerprint import observation_digest
from diyabc.model.language import parse_history
from diyabc.model.project import Project
from diyabc.model.scenario import Scenario
from diyabc.model.shape import shape
from diyabc.model.sums import NAME
from diyabc.results.search import SAMPLE_LINE, FoundHistory, Search
from diyabc.searching.subsets import with_samples
from diyabc.simulation.simulator import Rows
from diyabc.table.scenario_table import SEARCH_FOLDER, ScenarioTable, Source

_ROWS_A_SHARD = 20_000


@dataclass(frozen=True)
class AddedHistory:
    #: The project as it is now, and the name of its new scenario.
    project: Project
    scenario: str
    #: The new name of each parameter whose own was taken.
    renamed: dict[str, str]
    #: The rows that the scenario has.
    rows: int
    findings: list[Finding]

    def __str__(self) -> str:
        rows = f", with its {self.rows:,} rows" * bool(self.rows)
        names = listing((f"{old} is {new}" for old, new in self.renamed.items()), 3)
        return f"Added '{self.scenario}'{rows}." + f" As names were taken, {names}." * bool(names)


def add_history(project: Project, result: Search, number: int = 1) -> AddedHistory:
    """Add a search's history, counted from 1, to the project's file as a scenario.

    It keeps the rows that the search made, if they suit the project. Other tables stay as they are.
    """
    return add_to_draft(Draft(project.location.require()), result, number)


def add_to_draft(draft: Draft, result: Search, number: int) -> AddedHistory:
    """Do the same to a project that is open for editing, where it can be undone."""
    found = found_history(result, number)
    draft.synchronise()
    if not (before := draft.state.project):
        raise UserError(draft.state.errors)
    if sorted(found.samples) != sorted(before.data.names):
        raise UserError(
            f"that search was of {listing(found.samples)}, which are no longer the project's "
            "samples. Search again."
        )
    names = _free_names(before, found, draft.state.values)
    events = _renamed(found.events, names)
    history = parse_history(events, before.data.names)
    if same := next((each for each in before.scenarios if each.history == history), None):
        raise UserError(f"history {number} is in the project already, as '{same.name}'.")
    name = unique_name(f"found {number}", scenario_names(draft.state.values))

    def edit(values: Values, _: Project) -> None:
        text = f"{events.rstrip()}\n# {visible(found.name)}\n"
        values["scenarios"].append({"name": name, "weight": 1, "events": text})
        for old, new in names.items():
            values.setdefault("priors", {}).setdefault(new, found.priors[old])
        for condition in found.conditions:
            add_condition(values, _renamed(condition, names))

    if errors := draft.preview(edit).errors:
        raise UserError(f"history {number} cannot be added: {errors[0].message}")
    draft.apply(edit)
    if draft.failure or not (after := draft.state.project):
        raise UserError(draft.failure or draft.state.errors)
    table = ScenarioTable(after, after.scenario(name), Source.SIMULATED)
    findings = list(_twins(after, table.scenario))
    try:
        _copy_rows(_search_table(after, result, found), table, names)
    except (UserError, OSError) as error:
        why = error.problems[0].message if isinstance(error, UserError) else f"{error.strerror}."
        text = f"The search's rows of '{name}' are not kept: {why} Analysing simulates new ones."
        findings.append(warning(Code.ROWS_NOT_KEPT, text))
    table.refresh()
    renamed = {old: new for old, new in names.items() if old != new}
    return AddedHistory(after, name, renamed, table.rows, findings)


def _twins(project: Project, added: Scenario) -> Iterator[Finding]:
    own = shape(project, added)
    for other in project.scenarios[: added.index]:
        if shape(project, other) == own:
            yield warning(
                Code.TWIN_SCENARIOS,
                f"'{added.name}' relates the samples as '{other.name}' does. The two will share "
                "their probability, and the choice between them may stay open. Unless you mean to "
                "compare their priors, delete one: with d under Scenarios, or with set, as in "
                f"scenarios.{other.index + 1}=",
            )


def found_history(result: Search, number: int) -> FoundHistory:
    if not isinstance(result, Search):
        raise UserError("only the result of a search has histories to add.")
    if not 1 <= number <= len(result.histories):
        raise UserError(f"there is no history {number}. Choose from 1 to {len(result.histories)}.")
    return result.histories[number - 1]


def _renamed(text: str, names: Mapping[str, str]) -> str:
    """Rename parameters. A line that takes a sample has none, but its sample may look like one."""
    return "\n".join(
        line if SAMPLE_LINE.match(line) else re.sub(NAME, lambda m: names.get(m[0], m[0]), line)
        for line in text.split("\n")
    )


def _free_names(project: Project, found: FoundHistory, values: Values) -> dict[str, str]:
    """Name each parameter so that no scenario's priors or conditions change, its own included.

    A name is shared with the project where it has the same kind and prior.
    """
    kinds, laws = found.history().parameters, found.laws()
    theirs = {n: k for each in project.scenarios for n, k in each.history.parameters.items()}
    taken = {*values.get("priors", {}), *project.derived, "conditions"}

    def choices(own: str) -> Iterator[str]:
        for turn in count():
            name = own + ("" if not turn else chr(ord("a") + turn) if turn < 26 else f"z{turn}")
            shared = theirs.get(name) is kinds[own] and project.priors[name] == laws[own]
            if (shared or name not in taken) and (name == own or name not in kinds):
                yield name

    left = {own: choices(own) for own in kinds}
    names = {own: next(each) for own, each in left.items()}
    while True:
        ours = [parse_condition(_renamed(text, names)) for text in found.conditions]
        clashes = [
            each
            for each in ours
            if each not in project.conditions
            and any(s.history.parameters.keys() >= set(each.names) for s in project.scenarios)
        ]
        used = set(names.values())
        clashes += [c for c in project.conditions if c not in ours and used >= set(c.names)]
        if not clashes:
            return names
        own = next(old for old, new in names.items() if new == clashes[0].names[0])
        names[own] = next(left[own])


def _search_table(project: Project, result: Search, found: FoundHistory) -> ScenarioTable:
    """Open the rows that the search made of a history, or say why they do not suit the project."""
    if result.snps:
        raise UserError(f"they have only {result.snps:,} of the project's SNPs.")
    if result.model != observation_digest(project):
        raise UserError("the samples or the model of the loci have changed since.")
    if result.provenance.seed != project.seed:
        raise UserError("the project's seed has changed since.")
    if lacking := [n for n in project.statistics if n not in result.provenance.statistics]:
        raise UserError(f"they lack {listing(lacking, 3)}.")
    alone = found.alone_in(with_samples(project, range(1, len(project.data.samples) + 1)))
    vars(alone).update(statistics=result.provenance.statistics, location=project.location)
    # A result may be someone else's, so the folder's name is worked out, and never taken from it.
    table = ScenarioTable(alone, alone.scenarios[0], Source.SIMULATED, SEARCH_FOLDER)
    if table.fingerprint != found.fingerprint:
        raise UserError("the result's fingerprint is not that of this history.")
    if not table.rows:
        raise UserError("they have been removed.")
    return table


def _copy_rows(source: ScenarioTable, target: ScenarioTable, names: Mapping[str, str]) -> None:
    """Copy the rows before the source's first gap, under the same numbers."""
    old = {new: own for own, new in names.items()}
    parameters = [old.get(name, name) for name in target.parameters]
    gaps = source.missing([range(source.rows)])
    for gap in target.missing([range(gaps[0].start if gaps else source.rows)]):
        for start in gap[::_ROWS_A_SHARD]:
            rows = range(start, min(start + _ROWS_A_SHARD, gap.stop))
            drawn = source.take("parameters", parameters, rows)
            target.store(start, Rows(drawn, source.take("statistics", target.statistics, rows)))
