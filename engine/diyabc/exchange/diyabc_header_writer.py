"""Writes DIYABC's `header.txt` for a project that has been restated in its terms."""

import re
from collections import Counter
from itertools import groupby

from diyabc.exchange.diyabc_header import LAWS, MUTATION_KEYS
from diyabc.exchange.diyabc_names import unused_name
from diyabc.exchange.diyabc_sums import number_text
from diyabc.model.groups import Group
from diyabc.model.microsatellites import MicrosatelliteGroup
from diyabc.model.priors import Prior
from diyabc.model.project import Project
from diyabc.model.scenario import Kind, Scenario
from diyabc.model.sequences import SequenceGroup
from diyabc.model.snps import SnpGroup

_KINDS = {Kind.SIZE: "N", Kind.TIME: "T", Kind.ADMIXTURE: "A"}
_MEANS = {"rate": "Mean_u", "p": "Mean_P", "sni": "Mean_u_SNI", "k1": "Mean_k1", "k2": "Mean_k2"}
_LAWS = {law: code for code, law in LAWS.items()}


def header_text(project: Project, data_file: str, separator: str) -> str:
    """Return the header of DIYABC 2.1 if the separator is '&', and that of DIYABC-RF if '.'."""
    kinds = {name: kind for s in project.scenarios for name, kind in s.history.parameters.items()}
    conditions = project.conditions
    free = [name for name in kinds if not project.priors[name].is_fixed]
    means = [p.name for group in project.groups for p in group.parameters if not p.prior.is_fixed]
    named = [re.sub("^mu", "µ", name) for name in means]
    priors = [
        f"{name} {_KINDS[kind]} {_prior(project.priors[name])}" for name, kind in kinds.items()
    ]
    # DIYABC-RF hangs on a header with fewer historical priors than free mutation parameters.
    for number in range(len(means) - len(kinds) if separator == "." else 0):
        priors.append(f"{unused_name(f'unused{number + 1}', kinds)} N UN[1,1,0,0]")
    lengths = " ".join(str(1 + len(s.history.events)) for s in project.scenarios)
    lines = [
        data_file,
        f"{len(free) + len(means)} parameters and {len(project.columns)} summary statistics",
        "",
        f"{len(project.scenarios)} scenarios: {lengths}",
        *(line for scenario in project.scenarios for line in _scenario(project, scenario)),
        "",
        f"historical parameters priors ({len(priors)},{len(conditions)})",
        *priors,
        *(str(condition).replace(" ", "") for condition in conditions),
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
    """Pad a column's name, since DIYABC 2.1 finds its columns by counting 14 bytes for each."""
    return f" {name.replace('.', separator)}".center(14 - name.count("µ"))


def _scenario(project: Project, scenario: Scenario) -> list[str]:
    history, number = scenario.history, project.scenarios.index(scenario) + 1
    share = scenario.weight / sum(other.weight for other in project.scenarios)
    return [
        f"scenario {number} [{number_text(float(f'{share:.9g}'))}] ({len(history.parameters)})",
        " ".join(map(str, history.sizes)),
        *map(str, history.events),
    ]


def _prior(prior: Prior) -> str:
    numbers = (prior.min, prior.max, prior.centre, prior.spread)
    return f"{_LAWS[prior.law]}[{','.join(map(number_text, numbers))}]"


def _loci_and_mutation(project: Project) -> list[str]:
    first, data = project.groups[0], project.data
    if isinstance(first, SnpGroup):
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
                f"{name.replace(' ', '_')} <{tag}> {_letter(group)} G{group.number} {detail}"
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
            f"{number_text(spread.min)},{number_text(spread.max)},{mean},{number_text(spread.shape)}"
            if hierarchy.mean.max
            else f"0,0,{mean},0"
        )
        lines += [
            f"{keys[f'mean_{name}']} {_prior(hierarchy.mean)}",
            f"{keys[f'locus_{name}']} GA[{numbers}]",
        ]
    if isinstance(group, SequenceGroup):
        model = group.mutation
        sites = " ".join(map(number_text, (model.invariant, model.site_shape)))
        lines.append(f"MODEL {model.model} {sites}")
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
