"""Reads a Demes model as a scenario with fixed values."""

import json
import math
import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from diyabc.editing.document import Values
from diyabc.editing.draft import Draft
from diyabc.editing.scenarios import scenario_names, unique_name
from diyabc.errors import UserError, listing
from diyabc.findings import Code, Finding, warning
from diyabc.model.migration_graph import MigrationGraph, reachable
from diyabc.model.project import Project
from diyabc.project_file.create import plan_project
from diyabc.project_file.load import FILE_NAME
from diyabc.storage.files import new_folder, read_text

#: When demes without a common ancestor are joined; migration has long since done it.
_DEEP_PAST = 10**11
_PLANNED_INDIVIDUALS, _PLANNED_LOCI = 20, 10
_DEMES_KEY = re.compile(r"""(?:^|[{,])[ \t]*["']?demes["']?[ \t]*:""", re.MULTILINE)

#: A sample's name, deme and time.
_Sample = tuple[str, str, float]


def is_demes(source: Path) -> bool:
    """Say whether a path is meant as a Demes model, by its suffix or else by its content."""
    if source.suffix.lower() in (".yaml", ".yml", ".json"):
        return True
    return source.is_file() and bool(_DEMES_KEY.search(read_text(source)))


def import_demes(source: Path, folder: Path) -> list[Finding]:
    """Add the model to a project, or plan a new study around it. Returns what was changed."""
    graph = _load(source)
    notes: list[str] = []
    if (folder / FILE_NAME).is_file():
        _add(Draft(folder), graph, source, notes)
    else:
        samples = _listed(graph) or [(d.name, d.name, 0) for d in graph.demes if d.end_time == 0]
        with new_folder(folder) as temporary:
            plan_project(temporary, [_PLANNED_INDIVIDUALS] * len(samples), _PLANNED_LOCI)

            def start(values: Values, _: Project) -> None:
                values |= {"title": source.stem, "priors": {}}
                values["scenarios"][0]["events"] = "1\n" + "0 sample 1\n" * len(samples)
                for entry, sample in zip(values["samples"], samples, strict=True):
                    entry["name"] = sample[0]

            draft = Draft(temporary)
            draft.apply(start)
            _add(draft, graph, source, notes, alone=True)
    return [warning(Code.CHANGED_ON_IMPORT, note, source) for note in dict.fromkeys(notes)]


def _load(source: Path) -> Any:
    import demes

    text = read_text(source)
    try:
        with warnings.catch_warnings(action="ignore"):
            return demes.loads(text, format=_syntax(text)).in_generations()
    except Exception as error:  # the library reports a wrong file in many ways
        mark = getattr(error, "problem_mark", None)
        cause = getattr(error, "problem", None) or error.__cause__ or error
        raise UserError(
            f"this is not a valid Demes model: {cause}", source, mark and mark.line + 1
        ) from None


def _syntax(text: str) -> str:
    """Return "json" or "yaml". YAML's parser reads most JSON too, but not its tabs."""
    try:
        json.loads(text)
    except ValueError:
        return "yaml"
    return "json"


def _add(draft: Draft, graph: Any, source: Path, notes: list[str], alone: bool = False) -> None:
    def edit(values: Values, project: Project) -> None:
        events = _Scenario(graph, _samples(graph, project.data.names, notes), notes).text()
        values["scenarios"] = [] if alone else values["scenarios"]
        name = unique_name(source.stem, scenario_names(values))
        values["scenarios"].append({"name": name, "weight": 1, "events": events})

    try:
        later = draft.preview(edit)
        if new := [
            p
            for p in later.errors + later.impossible
            if p not in draft.state.errors + draft.state.impossible
        ]:
            raise UserError(new[0].message)
    except UserError as error:
        raise UserError(error.problems[0].message, source) from None
    draft.apply(edit)
    if draft.failure:
        raise UserError(draft.failure, draft.folder)


def _listed(graph: Any) -> list[_Sample]:
    """Return the samples that our own export notes in the file."""
    try:
        found = [
            (str(s["name"]), graph[s["deme"]].name, float(s["time"]))
            for s in graph.metadata["samples"]
        ]
    except (KeyError, TypeError, ValueError):
        return []
    return found


def _samples(graph: Any, names: Sequence[str], notes: list[str]) -> list[_Sample]:
    by_name = {deme.name: (deme.name, deme.end_time) for deme in graph.demes}
    by_name |= {name: (deme, time) for name, deme, time in _listed(graph)}
    if by_name.keys() >= set(names):
        return [(name, *by_name[name]) for name in names]
    living = [deme.name for deme in graph.demes if deme.end_time == 0]
    if len(living) != len(names):
        raise UserError(
            f"the project's samples ({listing(names)}) match neither the names nor the number of "
            f"the model's present demes ({listing(living)}). Name the samples after demes."
        )
    pairs = list(zip(names, living, strict=True))
    notes.append(f"samples were matched by their order: {listing(map(' to '.join, pairs), 20)}.")
    return [(name, deme, 0) for name, deme in pairs]


def _require_common_ancestor(graph: Any, samples: Sequence[_Sample]) -> None:
    """Refuse roots that hold lineages, unless migration that never ends brings those together."""
    migrations = [m for m in graph.migrations if m.rate]
    links = [(m.dest, m.source) for m in migrations]
    links += [(deme.name, ancestor) for deme in graph.demes for ancestor in deme.ancestors]
    links += [(pulse.dest, source) for pulse in graph.pulses for source in pulse.sources]
    visited = reachable((deme for _, deme, _ in samples), links)
    roots = MigrationGraph(
        (name for name in visited if not graph[name].ancestors),
        [(m.dest, m.source) for m in migrations if m.start_time == math.inf],
    )
    if len(roots.dead_ends) > 1:
        stranded = {group: name for name, group in roots.group.items() if group in roots.dead_ends}
        raise UserError(
            "the model has several roots, whose lineages would never meet: no ancestor or lasting "
            f"migration joins {listing(stranded.values())}. Give them a common ancestor."
        )


class _Scenario:
    """Walks back through the model. A pulse ends a population, so its deme goes on in a new one."""

    def __init__(self, graph: Any, samples: Sequence[_Sample], notes: list[str]) -> None:
        self._graph, self._notes = graph, notes
        self._sizes: list[int] = []
        self._lines: list[str] = []
        self._now = {deme.name: self._new(deme.epochs[-1].end_size) for deme in graph.demes}
        self._flows: dict[tuple[str, str], float] = {}
        steps: list[tuple[float, int, Any, tuple[Any, ...]]] = [
            (t, 0, self._sample, (n, d)) for n, d, t in samples
        ]
        for deme in graph.demes:
            for epoch in reversed(deme.epochs):
                if epoch.selfing_rate or epoch.cloning_rate or epoch.size_function == "linear":
                    raise UserError(
                        f"{deme.name} has selfing, cloning or linear growth: not supported."
                    )
                steps.append(
                    (epoch.end_time, 2, self._resize, ("varNe", deme.name, epoch.end_size))
                )
                if epoch.start_size != epoch.end_size:
                    steps.append(
                        (epoch.start_time, 1, self._resize, ("expNe", deme.name, epoch.start_size))
                    )
            if deme.ancestors:
                steps.append((deme.start_time, 5, self._originate, (deme,)))
        for m in graph.migrations:
            steps += [(m.end_time, 6, self._migrate, (m.dest, m.source, m.rate))]
            steps += [(m.start_time, 3, self._migrate, (m.dest, m.source, 0))] * (
                m.start_time < math.inf
            )
        steps += [(pulse.time, 4, self._pulse, (pulse,)) for pulse in reversed(graph.pulses)]
        self._begun: set[str] = set()
        for time, _, action, arguments in sorted(steps, key=lambda step: step[:2]):
            self._time = time
            action(*arguments)
        first, *others = (self._now[deme.name] for deme in graph.demes if not deme.ancestors)
        if others:
            _require_common_ancestor(graph, samples)
        self._lines += [f"{_DEEP_PAST} merge {first} {other}" for other in others]

    def text(self) -> str:
        return "\n".join([" ".join(map(str, self._sizes)), *self._lines]) + "\n"

    def _whole(self, value: float, least: int = 0) -> int:
        whole = max(round(value), least)
        if abs(value - whole) > 1e-6 * min(abs(value), 1):
            self._notes.append("times and sizes were rounded to whole numbers.")
        return whole

    def _new(self, size: float) -> int:
        self._sizes.append(self._whole(size, 1))
        return len(self._sizes)

    def _write(self, *words: object) -> None:
        self._lines.append(" ".join(map(str, (self._whole(self._time), *words))))

    def _sample(self, name: str, deme: str) -> None:
        self._write("sample", self._now[deme], name)

    def _resize(self, action: str, deme: str, size: float) -> None:
        """Write a change of size.

        A deme's first size is on the first line, but growth needs to know when it begins.
        """
        grows = any(epoch.start_size != epoch.end_size for epoch in self._graph[deme].epochs)
        if deme in self._begun or grows:
            self._write(action, self._now[deme], self._whole(size, 1))
        self._begun.add(deme)

    def _migrate(self, dest: str, source: str, rate: float) -> None:
        self._flows[dest, source] = rate
        self._write("migrate", self._now[dest], self._now[source], f"{rate:.12g}")

    def _divert(self, population: int, source: str, share: float, size: float) -> int:
        """Send a share of the lineages to `source`, and return the population of the rest."""
        self._write(
            "split", population, self._now[source], rest := self._new(size), f"{min(share, 1):.12g}"
        )
        return rest

    def _originate(self, deme: Any) -> None:
        population, left = self._now[deme.name], 1.0
        for ancestor, share in zip(deme.ancestors[:-2], deme.proportions, strict=False):
            population, left = self._divert(population, ancestor, share / left, 1), left - share
        *others, last = (self._now[ancestor] for ancestor in deme.ancestors[-2:])
        if others:
            self._write(
                "split", population, *others, last, f"{min(deme.proportions[-2] / left, 1):.12g}"
            )
        else:
            self._write("merge", last, population)

    def _pulse(self, pulse: Any) -> None:
        size, left, before = self._graph[pulse.dest].size_at(self._time), 1.0, self._now[pulse.dest]
        epochs = self._graph[pulse.dest].epochs
        if any(
            e.start_size != e.end_size and e.end_time < self._time < e.start_time for e in epochs
        ):
            self._write("expNe", before, self._whole(size, 1))
        for source, share in zip(pulse.sources, pulse.proportions, strict=True):
            self._now[pulse.dest] = self._divert(self._now[pulse.dest], source, share / left, size)
            left = left - share
        for (dest, source), rate in self._flows.items():
            if rate and pulse.dest in (dest, source):
                self._migrate(dest, source, rate)
