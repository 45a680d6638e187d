"""Writes a project as DIYABC describes one."""

import re
import shutil
from collections import Counter
from dataclasses import replace
from itertools import groupby
from pathlib import Path

import numpy as np

from diyabc.data.formats import data_suffix, data_text
from diyabc.errors import UserError
from diyabc.exchange.diyabc_header import LAWS, MUTATION_KEYS
from diyabc.exchange.diyabc_reftable import write_reftable
from diyabc.files import new_folder
from diyabc.model.conditions import Condition
from diyabc.model.groups import Group
from diyabc.model.microsatellites import MicrosatelliteGroup
from diyabc.model.priors import Prior
from diyabc.model.project import Project
from diyabc.model.scenario import Action, Kind, Scenario
from diyabc.model.sequences import SequenceGroup
from diyabc.model.snps import Genealogies, SnpGroup
from diyabc.progress import Monitor
from diyabc.simulation.simulator import observed_statistics
from diyabc.table.reference import scenario_tables

_KINDS = {Kind.SIZE: "N", Kind.TIME: "T", Kind.ADMIXTURE: "A"}
_MEANS = {"rate": "Mean_u", "p": "Mean_P", "sni": "Mean_u_SNI", "k1": "Mean_k1", "k2": "Mean_k2"}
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
        data_file = f"data{data_suffix(project.data)}"
        text = data_text(replace(project.data, maf=project.maf), for_diyabc=True)
        (temporary / data_file).write_text(text, encoding="utf-8")
        # DIYABC 2.1 reads the first of each pair of files, and DIYABC-RF the second.
        for name, separator in (("", "&"), ("RF", ".")):
            text = header_text(project, data_file, separator)
            (temporary / f"header{name}.txt").write_text(text, encoding="utf-8")
            if project.data.observed:
                observed = observed_statistics(project)
                names = " ".join(observed).replace(".", separator)
                # abcranger skips a value that lacks a space of its own on either side.
                values = "".join(f" {value:.8f} " for value in observed.values())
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
    named = [re.sub("^mu", "µ", name) for name in means]
    lengths = " ".join(str(1 + len(s.history.events)) for s in project.scenarios)
    lines = [
        data_file,
        f"{len(free) + len(means)} parameters and {len(project.columns)} summary statistics",
        "",
        f"{len(project.scenarios)} scenarios: {lengths}",
        *(line for scenario in project.scenarios for line in _scenario(project, scenario)),
        "",
        f"historical parameters priors ({len(kinds)},{len(conditions)})",
        *(f"{name} {_KINDS[kind]} {_prior(project.priors[name])}" for name, kind in kinds.items()),
        *map(_condition, conditions),
        *(["DRAW UNTIL"] if conditions else []),
        "",
        *_loci_and_mutation(project),
        "",
        f"group summary statistics ({len(project.columns)})",
        *(line for group in project.groups for line in _statistics(group, separator)),
        "",
        "scenario"
        + "".join(_column(name, separator) for name in (*free, *named, *project.statistics)),
    ]
    return "\n".join(lines) + "\n"


def _column(name: str, separator: str) -> str:
    """DIYABC 2.1 finds its columns by counting 14 bytes for each."""
    return f" {name.replace('.', separator)}".center(14 - name.count("µ"))


def _scenario(project: Project, scenario: Scenario) -> list[str]:
    history, number = scenario.history, project.scenarios.index(scenario) + 1
    if new := [event for event in history.events if event.action in (Action.MIGRATE, Action.EXPNE)]:
        raise UserError(f"DIYABC has no '{new[0].action}', which '{scenario.name}' uses.")
    share = scenario.weight / sum(other.weight for other in project.scenarios)
    # DIYABC gives the samples of the data to the sample lines in turn.
    in_turn = iter(sorted((e for e in history.events if e.sample), key=lambda e: e.sample))
    return [
        f"scenario {number} [{share:.6g}] ({len(history.parameters)})",
        " ".join(map(str, history.sizes)),
        *(str(next(in_turn) if e.action is Action.SAMPLE else e) for e in history.events),
    ]


def _prior(prior: Prior) -> str:
    """Without exponents, which abcranger cannot read."""
    numbers = (prior.min, prior.max, prior.centre, prior.spread)
    return (
        f"{_LAWS[prior.law]}[{','.join(np.format_float_positional(n, trim='-') for n in numbers)}]"
    )


def _condition(condition: Condition) -> str:
    if any(side.names != (side.text,) for side in (condition.larger, condition.smaller)):
        raise UserError(f"DIYABC compares single parameters, so it cannot read {condition}.")
    return str(condition).replace(" ", "")


def _loci_and_mutation(project: Project) -> list[str]:
    first, data = project.groups[0], project.data
    if isinstance(first, SnpGroup):
        if first.genealogies is not Genealogies.HUDSON:
            raise UserError("DIYABC cannot weight the genealogies of SNPs by their length.")
        counts = Counter(locus.inheritance.tag for locus in data.loci)
        return [
            "loci description (1)",
            " ".join(f"{n} <{tag}>" for tag, n in counts.items()) + " G1 from 1",
        ]
    lines = [f"loci description ({len(data.loci)})"]
    for group in project.groups:
        details = (
            [f"{s.length}" for s in group.stretches] if isinstance(group, SequenceGroup) else []
        )
        if isinstance(group, MicrosatelliteGroup):
            details = [f"{ladder.motif} {ladder.states}" for ladder in group.ladders]
        for name, detail in zip(group.loci, details, strict=True):
            tag = data.loci[data.index[name]].inheritance.tag
            lines.append(
                f"{'_'.join(name.split())} <{tag}> {_letter(group)} G{group.number} {detail}"
            )
    return [
        *lines,
        "",
        f"group priors ({len(project.groups)})",
        *(line for g in project.groups for line in _mutation(g)),
    ]


def _letter(group: Group) -> str:
    return "" if isinstance(group, SnpGroup) else f"[{group.marker[0].upper()}]"


def _mutation(group: Group) -> list[str]:
    keys = {ours: theirs for theirs, ours in MUTATION_KEYS.items()}
    lines = [f"group G{group.number} {_letter(group)}"]
    for name in group.mutation.COLUMNS:
        hierarchy, mean = getattr(group.mutation, name), _MEANS[name]
        spread = hierarchy.locus
        numbers = (
            f"{spread.min:g},{spread.max:g},{mean},{spread.shape:g}"
            if hierarchy.mean.max
            else f"0,0,{mean},0"
        )
        lines += [
            f"{keys[f'mean_{name}']} {_prior(hierarchy.mean)}",
            f"{keys[f'locus_{name}']} GA[{numbers}]",
        ]
    if isinstance(group, SequenceGroup):
        model = group.mutation
        lines.append(f"MODEL {model.model} {model.invariant:.0f} {model.site_shape:.2f}")
    return lines


def _statistics(group: Group, separator: str) -> list[str]:
    lines = [
        " ".join(
            filter(None, [f"group G{group.number}", _letter(group), f"({len(group.columns)})"])
        )
    ]
    for code, columns in groupby(group.columns, lambda column: column.statistic.code):
        lines.append(
            " ".join([code, *(column.choice.replace(".", separator) for column in columns)])
        )
    return lines
