"""The histories that the search may try: all of them, or those a step away from one."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations, product

from diyabc.searching.graph import Clade, Graph, Parent, all_trees, grafts, pruned
from diyabc.searching.knowledge import Knowledge

Kind = tuple[int, int, int]
#: So many histories at most are listed, to see which fit what is known.
_MOST_LISTED = 30_000


def count_kinds(known: Knowledge, samples: Sequence[int]) -> Counter[Kind]:
    """Count the histories of each kind without listing them.

    Those that break a certain relation, or whose introductions form a circle, are counted too.
    """
    natives = [each for each in samples if each not in known.introduced]
    rooted, counts = known.outgroup in natives, Counter[Kind]()
    free = len(natives) - rooted
    pairs = sum(pair <= set(samples) for pair in known.flows)
    for crosses in range(min(known.admixtures, max(free - 2, 0)) + 1):
        tips = free - crosses
        trees = math.prod(range(2 * tips - 3, 0, -2))
        ways = Counter({(0, 0): math.comb(free, crosses) * trees})
        founded = [(tips, True)] * crosses + [
            (sum(known.may_found(other, sample) for other in samples), False)
            for sample in samples
            if sample in known.introduced
        ]
        for sources, is_cross in founded:
            own = {(1, 0): math.comb(sources, 2), (1, 1): tips * (sources - 1)}
            own[1, 2] = math.comb(tips, 2)
            own |= {} if is_cross else {(0, 0): sources, (0, 1): tips}
            ways, before = Counter(), ways
            for ((a, u), count), ((more_a, more_u), more) in product(before.items(), own.items()):
                if a + more_a <= known.admixtures and u + more_u <= known.unsampled:
                    ways[a + more_a, u + more_u] += count * more
        for (admixtures, unsampled), count in ways.items():
            for flows in range(known.most_flows(admixtures) + 1):
                counts[admixtures, unsampled, flows] += count * math.comb(pairs, flows)
    return +counts


def every_history(known: Knowledge, samples: Sequence[int], most: int) -> list[Graph] | None:
    """List the histories of these samples, or return None if there are more than `most`."""
    if count_kinds(known, samples).total() > max(_MOST_LISTED, most):
        return None
    natives = [each for each in samples if each not in known.introduced]
    found: list[Graph] = []
    for count in range(min(known.admixtures, len(natives) - 1) + 1):
        for crosses in combinations(natives, count):
            tips = [each for each in natives if each not in crosses]
            founded = [each for each in samples if each not in tips]
            for tree in all_trees(tips):
                if known.allows(Graph(tree)):
                    for graph in _with_founded(known, Graph(tree), founded, samples):
                        found += filter(known.allows, _with_flows(known, graph))
                if len(found) > most:
                    return None
    return in_order(found)


def _with_founded(
    known: Knowledge, graph: Graph, founded: Sequence[int], samples: Sequence[int]
) -> Iterator[Graph]:
    if graph.kind[0] > known.admixtures or graph.kind[1] > known.unsampled:
        return
    if not founded:
        yield graph
        return
    for each in _foundings(known, graph, founded[0], samples):
        yield from _with_founded(known, each, founded[1:], samples)


def _foundings(
    known: Knowledge, graph: Graph, sample: int, among: Iterable[int]
) -> Iterator[Graph]:
    """Yield the history with `sample` founded in each way from some of those `among`."""
    sources = [each for each in among if known.may_found(each, sample)]
    introduced = sample in known.introduced
    parents = [Parent(each) for each in sources if introduced or each in graph.tips]
    parents += [Parent(each, True) for each in sources if known.unsampled and each in graph.tips]
    for count in (1, 2) if introduced else (2,):
        for own in combinations(parents, count):
            yield replace(graph, founded=graph.founded | {(sample, frozenset(own))})


def _with_flows(known: Knowledge, graph: Graph) -> Iterator[Graph]:
    pairs = _pairs(known, graph)
    for count in range(known.most_flows(len(graph.admixed)) + 1):
        for flows in combinations(pairs, count):
            yield replace(graph, flows=frozenset(flows))


def _pairs(known: Knowledge, graph: Graph) -> list[Clade]:
    return [pair for pair in known.flows if pair <= set(graph.samples)]


def placements(known: Knowledge, graph: Graph, sample: int) -> list[Graph]:
    """List the ways to put a sample in a history, or elsewhere if it is there.

    Those that were founded from it stay so.
    """
    founded = frozenset(each for each in graph.founded if each[0] != sample)
    rest = Graph(pruned(graph.tree, sample), founded, graph.flows)
    found = list(_foundings(known, rest, sample, rest.samples))
    found += [replace(rest, tree=tree) for tree in grafts(rest.tree, sample)]
    return [each for each in found if each.tree and known.allows(each)]


def neighbours(known: Knowledge, graph: Graph) -> list[Graph]:
    """List the histories that differ by one sample's place, one swap of two, or one gene flow."""
    found = [each for sample in graph.samples for each in placements(known, graph, sample)]
    found += [_swapped(graph, *pair) for pair in combinations(graph.samples, 2)]
    found += [replace(graph, flows=graph.flows ^ {pair}) for pair in _pairs(known, graph)]
    # An admixture may have been put on the wrong sample, and used up all that are allowed.
    for sample in graph.admixed if len(graph.admixed) == known.admixtures else ():
        for parent in graph.parents[sample] if sample in known.introduced else ():
            founded = {each for each in graph.founded if each[0] != sample}
            simpler = replace(graph, founded=frozenset([*founded, (sample, frozenset([parent]))]))
            found += [
                each
                for other in simpler.parents
                for each in placements(known, simpler, other)
                if set(simpler.parents[other]) <= set(each.parents.get(other, ()))
            ]
    return list(filter(known.allows, found))


def _swapped(graph: Graph, first: int, second: int) -> Graph:
    def new(sample: int) -> int:
        return {first: second, second: first}.get(sample, sample)

    return Graph(
        frozenset(frozenset(map(new, clade)) for clade in graph.tree),
        frozenset(
            (new(sample), frozenset(Parent(new(p.sample), p.unsampled) for p in own))
            for sample, own in graph.founded
        ),
        graph.flows,
    )


def in_order(graphs: Iterable[Graph]) -> list[Graph]:
    """Sort histories, and count those that are the same once."""
    return sorted(set(graphs), key=lambda graph: graph.order)


def prior_weights(graphs: Collection[Graph], counts: Counter[Kind]) -> list[float]:
    """Give every kind of history the same weight, which its members share."""
    return [1 / max(counts[graph.kind], 1) for graph in graphs]
