"""Writes a project as DIYABC describes one."""

import shutil
from itertools import groupby
from pathlib import Path

from diyabc.data.genepop_writer import TAGS, genepop_text
from diyabc.errors import UserError
from diyabc.exchange.diyabc_header import LAWS, MUTATION_KEYS
from diyabc.exchange.diyabc_reftable import write_reftable
from diyabc.files import new_folder
from diyabc.model.conditions import Condition
from diyabc.model.microsatellites import MicrosatelliteGroup
from diyabc.model.priors import Prior
from diyabc.model.project import Project
from diyabc.model.scenario import Action, Kind, Scenario
from diyabc.progress import Monitor
from diyabc.simulation.simulator import observed_statistics
from diyabc.table.reference import scenario_tables

_KINDS = {Kind.SIZE: "N", Kind.TIME: "T", Kind.ADMIXTURE: "A"}
_LAWS = {law: code for code, law in LAWS.items()}


def export_diyabc(
    project: Project,
    folder: Path | str,
    *,
    table: bool = True,
    source: str | None = None,
    monitor: Monitor | None = None,
) -> int:
    """Write a project that DIYABC and abcranger read, and return the rows of its table."""
    tables = scenario_tables(project, source) if table else []
    tables = tables if all(each.rows for each in tables) else []
    with new_folder(Path(folder)) as temporary:
        (temporary / "data.mss").write_text(
            genepop_text(project.data, for_diyabc=True), encoding="utf-8"
        )
        # DIYABC 2.1 reads the first of each pair of files, and DIYABC-RF the second.
        for name, separator in (("", "&"), ("RF", ".")):
            text = header_text(project, "data.mss", separator)
            (temporary / f"header{name}.txt").write_text(text, encoding="utf-8")
            if project.data.observed:
                observed = observed_statistics(project)
                names = " ".join(observed).replace(".", separator)
                values = " ".join(f"{value:.8f}" for value in observed.values())
                (temporary / f"statobs{name}.txt").write_text(f"{names}\n\n{values}\n")
        rows = (
            write_reftable(temporary / "reftable.bin", tables, monitor or Monitor())
            if tables
            else 0
        )
        if tables:
            try:
                (temporary / "reftableRF.bin").hardlink_to(temporary / "reftable.bin")
            except OSError:
                shutil.copyfile(temporary / "reftable.bin", temporary / "reftableRF.bin")
    return rows


def header_text(project: Project, data_file: str, separator: str) -> str:
    kinds = {name: kind for s in project.scenarios for name, kind in s.history.parameters.items()}
    conditions = dict.fromkeys(c for s in project.scenarios for c in project.conditions_on(s))
    free = [name for name in kinds if not project.priors[name].is_fixed]
    means = [p.name for group in project.groups for p in group.parameters if not p.prior.is_fixed]
    lengths = " ".join(str(1 + len(s.history.events)) for s in project.scenarios)
    lines = [
        data_file,
        f"{len(kinds)} parameters and {len(project.columns)} summary statistics",
        "",
        f"{len(project.scenarios)} scenarios: {lengths}",
        *(line for scenario in project.scenarios for line in _scenario(project, scenario)),
        "",
        f"historical parameters priors ({len(kinds)},{len(conditions)})",
        *(f"{name} {_KINDS[kind]} {_prior(project.priors[name])}" for name, kind in kinds.items()),
        *map(_condition, conditions),
        *(["DRAW UNTIL"] if conditions else []),
        "",
        f"loci description ({len(project.data.loci)})",
        *_loci(project),
        "",
        f"group priors ({len(project.groups)})",
        *(line for group in project.groups for line in _mutation(group)),
        "",
        f"group summary statistics ({len(project.columns)})",
        *(line for group in project.groups for line in _statistics(group, separator)),
        "",
        " ".join(["scenario", *free, *means, *project.statistics]),
    ]
    return "\n".join(lines) + "\n"


def _scenario(project: Project, scenario: Scenario) -> list[str]:
    history, number = scenario.history, project.scenarios.index(scenario) + 1
    share = scenario.weight / sum(other.weight for other in project.scenarios)
    # DIYABC gives the samples of the data to the sample lines in turn.
    in_turn = iter(sorted((e for e in history.events if e.sample), key=lambda e: e.sample))
    return [
        f"scenario {number} [{share:.6g}] ({len(history.parameters)})",
        " ".join(map(str, history.sizes)),
        *(str(next(in_turn) if e.action is Action.SAMPLE else e) for e in history.events),
    ]


def _prior(prior: Prior) -> str:
    numbers = (prior.min, prior.max, prior.centre, prior.spread)
    return f"{_LAWS[prior.law]}[{','.join(f'{number:.12g}' for number in numbers)}]"


def _condition(condition: Condition) -> str:
    if any(side.names != (side.text,) for side in (condition.larger, condition.smaller)):
        raise UserError(f"DIYABC compares single parameters, so it cannot read {condition}.")
    return str(condition).replace(" ", "")


def _loci(project: Project) -> list[str]:
    ladders = [(group, ladder) for group in project.groups for ladder in group.ladders.values()]
    return [
        f"{'_'.join(locus.name.split())} <{TAGS[locus.inheritance]}> [M] G{group.number} "
        f"{ladder.motif} {ladder.states}"
        for locus, (group, ladder) in zip(project.data.loci, ladders, strict=True)
    ]


def _mutation(group: MicrosatelliteGroup) -> list[str]:
    keys = {ours: theirs for theirs, ours in MUTATION_KEYS.items()}
    lines = [f"group G{group.number} [M]"]
    for (name, hierarchy), mean in zip(
        group.mutation.hierarchies.items(), ("Mean_u", "Mean_P", "Mean_u_SNI"), strict=True
    ):
        spread = hierarchy.locus
        numbers = f"{spread.min:g},{spread.max:g},{mean},{spread.shape:g}"
        lines.append(f"{keys[f'mean_{name}']} {_prior(hierarchy.mean)}")
        lines.append(
            f"{keys[f'locus_{name}']} GA[{numbers if hierarchy.mean.max else f'0,0,{mean},0'}]"
        )
    return lines


def _statistics(group: MicrosatelliteGroup, separator: str) -> list[str]:
    lines = [f"group G{group.number} [M] ({len(group.columns)})"]
    for code, columns in groupby(group.columns, lambda column: column.statistic.code):
        lines.append(" ".join([code, *(separator.join(map(str, c.samples)) for c in columns)]))
    return lines
