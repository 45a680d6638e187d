"""Lays a project's scenario out as the kernels want it."""

from collections.abc import Iterable, Sequence

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.genotypes import MISSING, Inheritance
from diyabc.model.conditions import Condition, independent_blocks
from diyabc.model.priors import Parameter
from diyabc.model.project import Project
from diyabc.model.scenario import History, Scenario
from diyabc.model.sums import Sum
from diyabc.simulation.layout import (
    BLOCK,
    MUTATIONS,
    Algorithm,
    Events,
    LawCode,
    Loci,
    Microsatellites,
    Model,
    Plan,
    Priors,
    Step,
    Stock,
    Sums,
    Tree,
    Workspace,
)
from diyabc.statistics.flatten import flatten_columns, flatten_sampling, new_allele_table
from diyabc.statistics.layout import Sampling


def _ints(values: Iterable[object]) -> Ints:
    return np.array(list(values), np.int64)


def project_sampling(project: Project) -> Sampling:
    motifs = [ladder.motif for group in project.groups for ladder in group.ladders.values()]
    return flatten_sampling(project.data, motifs, [len(group.loci) for group in project.groups])


def flatten_model(project: Project, scenario: Scenario) -> Model:
    parameters, conditions = project.parameters(scenario), project.conditions_on(scenario)
    names = [parameter.name for parameter in parameters]
    quantities = [value for value, _, _ in scenario.history.quantities()]
    sums = list(dict.fromkeys(quantities + [s for c in conditions for s in (c.larger, c.smaller)]))
    sampling = project_sampling(project)
    return Model(
        sums=_flatten_sums(sums, names),
        priors=_flatten_priors(parameters, conditions, sums),
        events=_flatten_events(scenario.history, sums),
        algorithm=Algorithm[project.coalescence.name].value,
        loci=_flatten_loci(project, sampling),
        microsatellites=_flatten_microsatellites(project, names),
        sampling=sampling,
        columns=flatten_columns(project.columns, len(project.data.samples)),
    )


def _flatten_sums(sums: list[Sum], names: list[str]) -> Sums:
    terms = [term for value in sums for term in value.terms]
    return Sums(
        constant=np.array([value.constant for value in sums]),
        first_term=_ints(np.cumsum([0, *(len(value.terms) for value in sums)])),
        parameter=_ints(names.index(name) for name, _ in terms),
        coefficient=np.array([coefficient for _, coefficient in terms], float),
    )


def _flatten_priors(
    parameters: Sequence[Parameter], conditions: Sequence[Condition], sums: list[Sum]
) -> Priors:
    names = [parameter.name for parameter in parameters]
    priors = [parameter.prior for parameter in parameters]
    blocks = independent_blocks(names, conditions)
    order = [name for block in blocks for name in block.names]
    due = {condition: max(map(order.index, condition.names)) for condition in conditions}
    in_turn = sorted(due, key=due.__getitem__)
    tests = ((sums.index(c.larger), sums.index(c.smaller), c.strict) for c in in_turn)
    return Priors(
        law=_ints(LawCode[prior.law.name] for prior in priors),
        arguments=np.array([(p.min, p.max, p.centre, p.spread) for p in priors], float),
        whole=_ints(parameter.kind.is_whole for parameter in parameters),
        order=_ints(map(names.index, order)),
        first_of_block=_ints(np.cumsum([0, *(len(block.names) for block in blocks)])),
        first_condition=_ints(np.searchsorted(sorted(due.values()), range(len(order) + 1))),
        conditions=_ints(tests).reshape(-1, 3),
    )


def _flatten_events(history: History, sums: list[Sum]) -> Events:
    events = history.events
    return Events(
        size=_ints(map(sums.index, history.sizes)),
        step=_ints(Step[event.action.name] for event in events),
        time=_ints(sums.index(event.time) for event in events),
        populations=_ints((*event.populations, 1, 1)[:3] for event in events) - 1,
        value=_ints(e.sample - 1 if e.value is None else sums.index(e.value) for e in events),
    )


def _flatten_loci(project: Project, sampling: Sampling) -> Loci:
    data, first_gene = project.data, sampling.first_gene.astype(np.int64)
    kinds = [locus.inheritance for locus in data.loci]
    first_leaf = first_gene - first_gene[:, :1]
    leaves = [np.arange(genes) for genes in first_leaf[:, -1]]
    order = [locus for locus, kind in enumerate(kinds) if not kind.is_linked]
    linked = np.zeros(len(kinds), np.int64)
    for molecule in (kind for kind in Inheritance if kind.is_linked):
        loci = [locus for locus, kind in enumerate(kinds) if kind is molecule]
        typed = [sample.alleles[:, loci, 0] != MISSING for sample in data.samples]
        typed = [each[each.any(axis=1)] for each in typed]
        first_leaf[loci] = np.cumsum([0, *map(len, typed)])
        for locus, column in zip(loci, np.concatenate(typed).T, strict=True):
            leaves[locus] = np.flatnonzero(column)
        linked[loci[1:]] = True
        order += loci
    return Loci(
        order=_ints(order),
        linked=linked,
        group=_ints(group.number - 1 for group in project.groups for _ in group.loci),
        gene_copies=np.array([kind.gene_copies(data.male_share) for kind in kinds]),
        first_leaf=first_leaf,
        leaf=np.concatenate(leaves).astype(np.uint32),
    )


def _flatten_microsatellites(project: Project, names: list[str]) -> Microsatellites:
    groups = project.groups
    spread = [
        [
            # A group of one locus uses the means themselves.
            (h.locus.shape if len(group.loci) > 1 else 0, h.locus.min, h.locus.max)
            for h in group.mutation.hierarchies.values()
        ]
        for group in groups
    ]
    return Microsatellites(
        states=_ints(ladder.states for group in groups for ladder in group.ladders.values()),
        first_mean=_ints(names.index(group.parameters[0].name) for group in groups),
        spread=np.array(spread, float),
    )


def new_workspace(model: Model) -> Workspace:
    sampling = model.sampling
    populations, events = len(model.events.size), len(model.events.step)
    steps = 4 * events + 1  # each event, up to three stretches before it, and the last stretch
    genes = int(model.loci.first_leaf.max())
    lineages = np.arange(genes + 1.0)
    plan = Plan(
        step=np.zeros(steps, np.int64),
        populations=np.zeros((steps, 3), np.int64),
        start=np.zeros(steps),
        end=np.zeros(steps),
        value=np.zeros(steps),
        order=np.zeros(events, np.int64),
        times=np.zeros(events),
        size=np.zeros(populations),
        since=np.zeros(populations),
    )
    tree = Tree(
        parent=np.zeros(2 * genes, np.uint32),
        time=np.zeros(2 * genes),
        state=np.zeros(2 * genes, np.int32),
        lineages=np.zeros((populations, genes), np.uint32),
        held=np.zeros(populations, np.int64),
        pair_time=2 / np.maximum(lineages * (lineages - 1), 1),
    )
    words = np.zeros(max(genes + steps + BLOCK, MUTATIONS), np.uint64)
    stock = Stock(
        words,
        words.view(np.uint32),
        np.zeros(len(words), np.float32),
        np.zeros((2, MUTATIONS), np.int32),
    )
    largest_allele = int(((model.microsatellites.states - 1) * sampling.motif).max())
    return Workspace(
        # The state is written at every draw: the padding keeps other threads off its cache line.
        rng=np.zeros(36, np.uint64)[16:20],
        stock=stock,
        plan=plan,
        tree=tree,
        genes=np.zeros(sampling.first_gene[-1, -1], np.uint16),
        table=new_allele_table(sampling, largest_allele),
    )
