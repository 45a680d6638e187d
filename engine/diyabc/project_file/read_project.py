"""Turns the values of a project file into a checked `Project`, finding every problem on the way."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from diyabc import limits
from diyabc.data.quality import locus_warnings
from diyabc.errors import UserError
from diyabc.findings import Code, Finding
from diyabc.model.feasibility import impossible_draws
from diyabc.model.generation_time import GenerationTime
from diyabc.model.language import parse_history
from diyabc.model.microsatellites import MicrosatelliteGroup
from diyabc.model.project import Coalescence, Project
from diyabc.model.scenario import Kind, Scenario
from diyabc.model.spectrum import without_empty_classes
from diyabc.observation.registry import observation_findings
from diyabc.project_file.changed_reading import warn_of_changed_genotypes
from diyabc.project_file.read_cluster import read_cluster
from diyabc.project_file.read_data import read_data
from diyabc.project_file.read_groups import read_groups
from diyabc.project_file.read_inbreeding import read_inbreeding, with_fis
from diyabc.project_file.read_panel import check_panel
from diyabc.project_file.read_priors import read_conditions, read_derived, read_priors
from diyabc.project_file.setting import Setting

LARGEST_SEED = 2**63 - 1
RESERVED_NAME = re.compile(
    r"conditions|scenario|weight|(musnp|mumic|pmic|snimic|museq|k[12]seq|ML1p|HW[mv]|FST[1G][mv])_\d+"
    r"|[A-Z0-9]{3}_\d+_\d+"
)


def read_project(root: Setting, folder: Path, draw: bool) -> tuple[Project | None, list[Finding]]:
    """Return the project, or None if it cannot be read, and all its errors and warnings.

    With `draw`, histories that cannot happen are sought too. Those stop only a simulation: a table
    imported from DIYABC can still be analysed.
    """
    project = read_partly(root, folder)
    problems = list(root.problems)
    if project and draw:
        problems += impossible_draws(project)
    in_order = sorted(dict.fromkeys(problems), key=lambda p: (p.file or "", p.line or 0))
    return (None if _errors(root.problems) else project), in_order


def read_partly(root: Setting, folder: Path) -> Project | None:
    """Return the project without the parts that have errors, which are left in `root.problems`."""
    with root.reporting():
        return _read(root, folder)
    return None


def _errors(problems: Sequence[Finding]) -> int:
    return sum(problem.severity == "error" for problem in problems)


def _read(root: Setting, folder: Path) -> Project:
    sections = ("data", "samples", "scenarios", "priors", "derived", "groups")
    root.only("format", "title", "notes", "generation_time", *sections, "simulation", "cluster")
    data = read_data(root, folder)
    before = _errors(root.problems)
    scenarios = _read_scenarios(root["scenarios"], data.names)
    complete = len(scenarios) == len(root["scenarios"].items())
    kinds = _parameter_kinds(root, scenarios)
    project = Project(
        folder=folder,
        title=root["title"].text(folder.resolve().name),
        notes=root["notes"].text("").strip(),
        data=data,
        scenarios=tuple(scenarios.values()),
        priors=read_priors(root["priors"], kinds, complete),
        conditions=read_conditions(root["priors"], kinds, complete),
        derived={},
        groups=(),
        seed=1,
        coalescence=Coalescence.AUTO,
        cluster=None,
        locate=root.locate,
        inbreeding=read_inbreeding(root["samples"], kinds, data),
    )
    if _errors(root.problems) == before:
        _warn_of_idle_conditions(root, project)
    with root.reporting():
        simulation = root["simulation"].only("seed", "coalescence")
        project = replace(
            project,
            seed=simulation["seed"].whole(0, LARGEST_SEED, project.seed),
            coalescence=simulation["coalescence"].choice(Coalescence, project.coalescence),
        )
    with root.reporting():
        project = replace(project, cluster=read_cluster(root["cluster"]))
    with root.reporting():
        project = replace(project, generation_time=_read_generation_time(root["generation_time"]))
    groups = read_groups(root["groups"], data)
    groups = with_fis(root["samples"], groups, data, project.inbreeding)
    data = data.with_loci(np.concatenate([data.places(()), *(data.places(g.loci) for g in groups)]))
    if data.observed:
        stepwise = [group for group in groups if isinstance(group, MicrosatelliteGroup)]
        motifs = {
            n: each.motif for g in stepwise for n, each in zip(g.loci, g.ladders, strict=True)
        }
        for doubt in locus_warnings(data, motifs):
            root["groups"].report(doubt)
    project = without_empty_classes(replace(project, groups=groups, data=data))
    check_panel(root, project)
    if not project.columns and not _errors(root.problems):
        raise root["groups"].error("no SNP can fall in these classes of the spectrum. Add others.")
    names = [*kinds, *(parameter.name for parameter in project.common_parameters)]
    complete = complete and len(groups) == len(root["groups"].items())
    derived = read_derived(root["derived"], names, complete)
    project = replace(project, derived=derived)
    root.problems.extend(root.locate(each.key, each) for each in observation_findings(project))
    if not _errors(root.problems):
        warn_of_changed_genotypes(root, project)
    return project


def _read_generation_time(setting: Setting) -> GenerationTime | None:
    if setting.value is None:
        return None
    ends = [setting, setting]
    if isinstance(setting.value, dict):
        ends = [setting.only("min", "max")["min"], setting["max"]]
    elif isinstance(setting.value, list):
        ends = setting.items()
    if len(ends) != 2 or any(type(end.value) not in (int, float) for end in ends):
        raise setting.error(
            "'generation_time' should be a number of years, such as 5, or a range, such as "
            "{ min = 4, max = 6 }."
        )
    low, high = (end.number() for end in ends)
    if low <= 0:
        raise setting.error("'generation_time' should be above 0 years.")
    if low > high:
        raise setting.error(
            f"'generation_time' runs from {low:g} to {high:g}. Put the least first."
        )
    return GenerationTime(low, high)


def _read_scenarios(section: Setting, samples: list[str]) -> dict[int, Scenario]:
    """Return the scenarios that could be read, by their index in the file."""
    if not section.items():
        raise section.error("there is no scenario. Add a [[scenarios]] section.")
    limits.require_at_most(len(section.items()), limits.SCENARIOS, "scenarios")
    scenarios: dict[int, Scenario] = {}
    for index, item in enumerate(section.items()):
        with item.reporting():
            name = item.only("name", "weight", "events")["name"].text(f"scenario {index + 1}")
            if not name.strip() or any(other.name == name for other in scenarios.values()):
                raise item["name"].error("every scenario needs a name of its own.")
            if (weight := item["weight"].number(1.0)) <= 0:
                raise item["weight"].error("'weight' should be above 0.")
            with item["events"].reporting(f"in scenario '{name}', "):
                history = parse_history(item["events"].text(), samples)
                scenarios[index] = Scenario(name, history, weight, index)
    return scenarios


def _parameter_kinds(root: Setting, scenarios: dict[int, Scenario]) -> dict[str, Kind]:
    kinds: dict[str, Kind] = {}
    for index, scenario in scenarios.items():
        events = root["scenarios"].items()[index]["events"]
        uses = [(n, kind, line) for s, kind, line in scenario.history.quantities() for n in s.names]
        for name, kind, line in uses:
            with events.reporting():
                known = kinds.get(name)
                kinds.setdefault(name, kind)
                if known is None:
                    _check_new_parameter(name, root["priors"], line)
                elif known is not kind:
                    raise UserError(
                        f"{name} is used as {kind} here, but as {known} in an earlier scenario. "
                        "Use two names.",
                        line=line,
                    )
    return kinds


def _check_new_parameter(name: str, priors: Setting, line: int) -> None:
    if RESERVED_NAME.fullmatch(name):
        raise UserError(f"the name {name} is reserved. Give the parameter another.", line=line)
    if priors[name].value is None:
        raise UserError(
            f"the parameter {name} has no prior. Under [priors], add a line of the form "
            f'{name} = {{ law = "uniform", min = ..., max = ... }}.',
            line=line,
        )


def _warn_of_idle_conditions(root: Setting, project: Project) -> None:
    applied = {c for scenario in project.scenarios for c in project.conditions_on(scenario)}
    for item, condition in zip(
        root["priors"]["conditions"].items(), project.conditions, strict=True
    ):
        if condition not in applied:
            item.warn(
                Code.UNUSED_CONDITION,
                f"the condition {condition} does nothing: no scenario has all it names.",
            )
