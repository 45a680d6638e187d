"""Sequences that make an item only when it is asked for."""

import operator
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any, SupportsIndex, TypeVar, overload

import numpy as np

from diyabc.arrays import Ints

Item = TypeVar("Item")


class LazySequence(Sequence[Item]):
    """A sequence that is indexed, sliced and compared as a tuple is."""

    @abstractmethod
    def item(self, index: int) -> Item:
        """Make the item at an index that is in range and not negative."""

    @overload
    def __getitem__(self, index: SupportsIndex) -> Item: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Item]: ...
    def __getitem__(self, index: Any) -> Any:
        found = range(len(self))[index]
        return self.item(found) if isinstance(found, int) else tuple(map(self.item, found))

    def __iter__(self) -> Iterator[Item]:
        return map(self.item, range(len(self)))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, tuple | list | LazySequence):
            return NotImplemented
        return self is other or (len(self) == len(other) and all(map(operator.eq, self, other)))

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {len(self)}: {self[:3]}>"


class Names(LazySequence[str]):
    """Many short texts, kept as stretches of one long one."""

    def __init__(self, text: str, starts: Ints, ends: Ints) -> None:
        self.text, self.starts, self.ends = text, starts, ends

    @classmethod
    def of(cls, names: Sequence[str]) -> "Names":
        if isinstance(names, Names):
            return names
        lengths = np.fromiter(map(len, names), np.int64, len(names))
        ends = np.cumsum(lengths)
        return cls("".join(names), ends - lengths, ends)

    def __len__(self) -> int:
        return len(self.starts)

    def item(self, index: int) -> str:
        return self.text[self.starts[index] : self.ends[index]]

    def __iter__(self) -> Iterator[str]:
        stretches = zip(self.starts.tolist(), self.ends.tolist(), strict=True)
        return (self.text[start:end] for start, end in stretches)

    def take(self, places: Ints) -> "Names":
        return Names(self.text, self.starts[places], self.ends[places])
