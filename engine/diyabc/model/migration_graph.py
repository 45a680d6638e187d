"""Where migration can take lineages, and whether it brings them together."""

from collections.abc import Collection, Iterable
from typing import Generic, TypeVar

import numpy as np

Place = TypeVar("Place", int, str)


def reachable(start: Iterable[Place], links: Iterable[tuple[Place, Place]]) -> set[Place]:
    """Return the places that lineages can get to, where a link (p, q) leads from p to q."""
    onward: dict[Place, list[Place]] = {}
    for origin, target in links:
        onward.setdefault(origin, []).append(target)
    found = set(start)
    waiting = list(found)
    while waiting:
        new = set(onward.get(waiting.pop(), ())) - found
        found |= new
        waiting += new
    return found


class MigrationGraph(Generic[Place]):
    """Groups the places within reach of `start`, so that lineages go to and fro within a group."""

    def __init__(self, start: Iterable[Place], links: Collection[tuple[Place, Place]]) -> None:
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        index = {place: i for i, place in enumerate(sorted(reachable(start, links)))}
        pairs = np.array([(index[p], index[q]) for p, q in links if p in index], np.int32)
        origins, targets = pairs.reshape(-1, 2).T
        matrix = coo_array((np.ones(len(pairs)), (origins, targets)), (len(index), len(index)))
        count, groups = connected_components(matrix, connection="strong")
        #: The group of each place within reach.
        self.group: dict[Place, int] = dict(zip(index, groups.tolist(), strict=True))
        left = groups[origins][groups[origins] != groups[targets]]
        #: The groups that no lineage leaves. All lineages meet only if there is just one.
        self.dead_ends: set[int] = set(range(count)) - set(left.tolist())
