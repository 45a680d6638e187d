"""A history without its numbers: who is related to whom, and who came from where."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

#: Samples, counted from 1.
Clade = frozenset[int]
#: Every clade of a rooted binary tree, from its tips to the whole. So equal trees are equal sets.
Tree = frozenset[Clade]


class Parent(NamedTuple):
    """A sample's population, or else an unsampled one that split off from it."""

    sample: int
    unsampled: bool = False


class Feature(NamedTuple):
    """A statement about some samples, which a history makes true or not."""

    kind: str
    samples: tuple[int, ...]


@dataclass(frozen=True)
class Graph:
    """Each sample is a tip of `tree`, or else was founded from one parent or as a cross of two."""

    tree: Tree
    founded: frozenset[tuple[int, frozenset[Parent]]] = frozenset()
    #: The pairs that exchange migrants.
    flows: frozenset[Clade] = frozenset()

    @cached_property
    def tips(self) -> list[int]:
        return sorted(frozenset().union(*self.tree))

    @cached_property
    def parents(self) -> dict[int, list[Parent]]:
        return {sample: sorted(own) for sample, own in sorted(self.founded, key=lambda f: f[0])}

    @property
    def samples(self) -> list[int]:
        return sorted([*self.tips, *self.parents])

    @property
    def admixed(self) -> list[int]:
        return [sample for sample, own in self.parents.items() if len(own) == 2]

    @property
    def ghosts(self) -> list[int]:
        """The samples that have an unsampled relative."""
        return sorted({p.sample for own in self.parents.values() for p in own if p.unsampled})

    @property
    def kind(self) -> tuple[int, int, int]:
        """Its numbers of admixtures, of unsampled parents and of gene flows."""
        unsampled = sum(p.unsampled for own in self.parents.values() for p in own)
        return len(self.admixed), unsampled, len(self.flows)

    @cached_property
    def order(self) -> tuple[object, ...]:
        """A key that sorts histories alike in every run, the simplest first."""
        clades, flows = sorted(map(sorted, self.tree)), sorted(map(sorted, self.flows))
        return sum(self.kind), self.kind, list(self.parents.items()), clades, flows

    def ancestors(self, sample: int) -> set[int]:
        """Return the samples that one descends from. It is among them only in a circle."""
        found, waiting = set[int](), [sample]
        while waiting:
            new = {parent.sample for parent in self.parents.get(waiting.pop(), ())} - found
            found, waiting = found | new, [*waiting, *new]
        return found

    @cached_property
    def features(self) -> frozenset[Feature]:
        return frozenset(self._features())

    def _features(self) -> Iterator[Feature]:
        yield from (Feature("admixed", (sample,)) for sample in self.admixed)
        if not self.admixed:
            yield Feature("no-admixture", ())
        for clade in self.tree:
            if len(clade) == 2 or 2 < len(clade) < len(self.tips):
                yield Feature("sisters" if len(clade) == 2 else "clade", tuple(sorted(clade)))
        for sample, own in self.parents.items():
            for parent in own:
                kind = "unsampled-source" if parent.unsampled else "source"
                yield Feature(kind, (sample, parent.sample))
            for native in self.ancestors(sample).intersection(self.tips):
                yield Feature("origin", (sample, native))
        yield from (Feature("migration", tuple(sorted(pair))) for pair in self.flows)


def children(tree: Tree, clade: Clade) -> tuple[Clade, Clade]:
    """Return the two clades that one splits into. The first has its lowest sample."""
    larger = max((each for each in tree if each < clade), key=len)
    first, second = sorted((larger, clade - larger), key=min)
    return first, second


def grafts(tree: Tree, sample: int) -> Iterator[Tree]:
    """Yield the tree with a new tip on each branch, and above the root."""
    tip = frozenset([sample])
    if not tree:
        yield frozenset([tip])
    for sister in tree:
        above = (clade | tip if clade > sister else clade for clade in tree)
        yield frozenset([*above, tip, sister | tip])


def pruned(tree: Tree, sample: int) -> Tree:
    return frozenset(filter(None, (clade - {sample} for clade in tree)))


def all_trees(samples: list[int]) -> Iterator[Tree]:
    if not samples:
        yield frozenset()
        return
    for tree in all_trees(samples[:-1]):
        yield from grafts(tree, samples[-1])
