"""Coalescence in populations that exchange migrants, or whose sizes change gradually.

A step of the plan gives each population's size at its start (0 for those that take no part), its
backward rate of growth, and the rate along each link (p, q) at which lineages move from p to q.
"""

import math

import numpy as np

from diyabc.arrays import Floats, Ints
from diyabc.jit import inline_kernel, kernel, not_inlined, signed, stopped
from diyabc.simulation.generations import coalesce_by_generations, continuous_suits
from diyabc.simulation.layout import Algorithm, Plan, Tree
from diyabc.simulation.rng import exponential, uniform

#: Generation by generation, the choice of algorithm is made again after so many.
_RECONSIDER = 20


@kernel
def coalesce_structured(
    rng: Ints,
    plan: Plan,
    step: int,
    algorithm: int,
    gene_copies: float,
    tree: Tree,
    node: int,
    last: int,
    stop: Ints,
) -> int:
    """Coalesce and move lineages through one STRUCTURED step, and return the next free node.

    Nothing is left to do once that node is `last`.
    """
    not_inlined()
    sizes, growths, flows = plan.sizes[step], plan.growths[step], plan.flows[step]
    start, end, copies, fastest = plan.start[step], plan.end[step], tree.copies, 1e-300
    for p in range(len(sizes)):
        fastest = max(fastest, abs(growths[p]) * (sizes[p] > 0))
    time = start
    while time < end and node < last and not stopped(stop):
        # Within a piece, no size changes by much more than a factor of two.
        until = min(end, time + np.ceil(0.7 / fastest))
        continuous = algorithm != Algorithm.GENERATIONS
        for p in range(len(sizes)):
            least = (
                sizes[p] * math.exp(growths[p] * ((time if growths[p] > 0 else until) - start))
                if sizes[p]
                else 0.0
            )
            copies[p] = gene_copies * least
            if least > 0 and algorithm == Algorithm.AUTO and tree.held[p] > 1:
                continuous &= continuous_suits(tree.held[p], least, end - start)
        if continuous:
            node = _in_continuous_time(
                rng, plan.links, flows, growths, tree, node, last, time, until, stop
            )
            time = until
            continue
        for _ in range(int(min(until - time, _RECONSIDER))):
            if stopped(stop):
                break
            _migrate_once(rng, plan.links, flows, tree)
            for p in range(len(sizes)):
                if sizes[p] > 0 and tree.held[p] > 1:
                    parents = gene_copies * sizes[p] * math.exp(growths[p] * (time + 1 - start))
                    lineages = tree.lineages[p, : tree.held[p]]
                    joined = coalesce_by_generations(
                        rng,
                        lineages,
                        tree.parent,
                        tree.time[node:],
                        node,
                        parents,
                        time,
                        time + 1,
                        stop,
                    )
                    node, tree.held[p] = node + joined, tree.held[p] - joined
            time += 1
    return node


@inline_kernel
def _take(rng: Ints, tree: Tree, population: int) -> int:
    """Remove a lineage at random, and return it."""
    index, last = signed(uniform(rng) * tree.held[population]), tree.held[population] - 1
    taken = tree.lineages[population, index]
    tree.lineages[population, index] = tree.lineages[population, last]
    tree.held[population] = last
    return signed(taken)


@inline_kernel
def _put(tree: Tree, population: int, lineage: int) -> None:
    tree.lineages[population, tree.held[population]] = lineage
    tree.held[population] += 1


@kernel
def _in_continuous_time(
    rng: Ints,
    links: Ints,
    flows: Floats,
    growths: Floats,
    tree: Tree,
    node: int,
    last: int,
    start: float,
    end: float,
    stop: Ints,
) -> int:
    """Coalesce and move lineages from `start` to `end`, and return the next free node.

    `tree.copies` holds the fewest gene copies that each population has in this time. Coalescences
    are proposed at the rate that gives, and thinned to the true one.
    """
    held, copies, rates, time = tree.held, tree.copies, tree.rates, start
    while node < last and not stopped(stop):
        total = 0.0
        for p in range(len(held)):
            total += held[p] * (held[p] - 1) / (2 * copies[p]) if copies[p] > 0 else 0.0
            rates[p] = total
        for link in range(len(flows)):
            total += flows[link] * held[links[link, 0]]
            rates[len(held) + link] = total
        time += exponential(rng) / total
        if not time < end:
            break
        point, event = uniform(rng) * total, 0
        while rates[event] <= point and rates[event] < total:
            event += 1
        if event >= len(held):
            _put(tree, links[event - len(held), 1], _take(rng, tree, links[event - len(held), 0]))
            continue
        since_fewest = time - (start if growths[event] > 0 else end)
        if growths[event] == 0 or exponential(rng) > growths[event] * since_fewest:
            tree.parent[_take(rng, tree, event)] = node
            tree.parent[_take(rng, tree, event)] = node
            tree.time[node] = time
            _put(tree, event, node)
            node += 1
    return node


@kernel
def _migrate_once(rng: Ints, links: Ints, flows: Floats, tree: Tree) -> None:
    """Move lineages between populations for one generation.

    Each lineage's parent lives along a link with that link's probability. None moves twice.
    """
    moving = 0
    for p in range(len(tree.held)):
        leaving, staying = 0.0, 0
        for link in range(len(flows)):
            leaving += flows[link] * (links[link, 0] == p)
        for lineage in tree.lineages[p, : tree.held[p] if leaving > 0 else 0]:
            point = uniform(rng)
            if point >= leaving:
                tree.lineages[p, staying], staying = lineage, staying + 1
                continue
            for link in range(len(flows)):
                if point >= 0 and links[link, 0] == p and flows[link] > 0:
                    tree.movers[moving, 0], tree.movers[moving, 1] = lineage, links[link, 1]
                    point -= flows[link]
            moving += 1
        tree.held[p] = staying if leaving > 0 else tree.held[p]
    for mover in range(moving):
        _put(tree, tree.movers[mover, 1], tree.movers[mover, 0])
