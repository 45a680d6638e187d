"""Writes a project as DIYABC describes one."""

from itertools import groupby

from diyabc.data.genepop_writer import TAGS
from diyabc.errors import UserError
from diyabc.exchange.diyabc_header import LAWS, MUTATION_KEYS
from diyabc.model.conditions import Condition
from diyabc.model.microsatellites import MicrosatelliteGroup
from diyabc.model.priors import Prior
from diyabc.model.project import Project
from diyabc.model.scenario import Action, Kind, Scenario

_KINDS = {Kind.SIZE: "N", Kind.TIME: "T", Kind.ADMIXTURE: "A"}
_LAWS = {law: code for code, law in LAWS.items()}


def header_text(project: Project, data_file: str) -> str:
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
        *(line for group in project.groups for line in _statistics(group)),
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


def _statistics(group: MicrosatelliteGroup) -> list[str]:
    lines = [f"group G{group.number} [M] ({len(group.columns)})"]
    for code, columns in groupby(group.columns, lambda column: column.statistic.code):
        lines.append(" ".join([code, *(".".join(map(str, c.samples)) for c in columns)]))
    return lines
