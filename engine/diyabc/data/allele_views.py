"""Keeps many genotypes in little memory: packed, and chosen or pooled without being copied."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from diyabc.arrays import Ints

#: About how many genotypes are worked on at a time.
_BATCH = 1_000_000
#: Up to this many loci, a copy is quicker to use than a view.
_FEW_LOCI = 10_000
#: The four alleles of two bits that each byte stands for.
_UNPACKED = (np.arange(256)[:, None] >> np.array([0, 2, 4, 6]) & 3).astype(np.int8)


def batches(count: int, genotypes_each: int) -> Iterator[slice]:
    """Cut so many individuals, or loci, into runs that need little memory."""
    step = max(_BATCH // max(genotypes_each, 1), 1)
    return (slice(start, min(start + step, count)) for start in range(0, count, step))


@dataclass(frozen=True, eq=False)
class PackedAlleles:
    """Alleles at half a byte for each genotype."""

    #: (individuals, half the loci rounded up).
    packed: Ints
    loci: int
    #: The loci with an allele above 3, in rising order, and their (individuals, loci, 2) alleles.
    wide: Ints
    wide_alleles: Ints

    @classmethod
    def of(cls, views: Sequence["AlleleView"]) -> "PackedAlleles":
        """Pack the individuals of these views, one view after another."""
        loci, row = views[0].loci, 0
        packed = np.zeros((sum(len(view.rows) for view in views), (loci + 1) // 2), np.uint8)
        is_wide = np.zeros(loci, bool)
        for part in (part for view in views for part in view.parts()):
            if part.max(initial=0) > 3:
                is_wide |= (part > 3).any(axis=(0, 2))
            bits = part.astype(np.uint8) & 3
            pairs, rows = bits[:, :, 0] | bits[:, :, 1] << 2, packed[row : row + len(part)]
            rows[:] = pairs[:, ::2]
            rows[:, : loci // 2] |= pairs[:, 1::2] << 4
            row += len(part)
        wide = np.flatnonzero(is_wide)
        return cls(packed, loci, wide, np.concatenate([view.at(wide) for view in views]))

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(self.packed), self.loci, 2

    def unpack(self, rows: Ints, loci: Ints | None) -> Ints:
        """Return the alleles of these individuals at these loci, or at all."""
        if loci is None or 4 * len(loci) > self.loci:
            width = 2 * self.packed.shape[1]
            found = _UNPACKED.take(self.packed[rows], axis=0).reshape(len(rows), width, 2)
            found = found[:, : self.loci] if loci is None else found.take(loci, axis=1)
        else:
            codes = self.packed[np.ix_(rows, loci // 2)] >> (loci % 2 * 4).astype(np.uint8)
            found = _UNPACKED[:, :2].take(codes, axis=0)
        alleles: Ints = found.astype(self.wide_alleles.dtype, copy=False)
        if len(self.wide):
            loci = np.arange(self.loci) if loci is None else loci
            places = np.flatnonzero(np.isin(loci, self.wide))
            own = self.wide.searchsorted(loci[places])
            alleles[:, places] = self.wide_alleles[np.ix_(rows, own)]
        return alleles


@dataclass(frozen=True, eq=False)
class AlleleView:
    """Some individuals and loci of an array of alleles, which is (individuals, loci, 2)."""

    source: Ints | PackedAlleles
    rows: Ints
    #: None for all loci.
    columns: Ints | None = None

    @classmethod
    def of(cls, alleles: Ints) -> "AlleleView":
        """Return a view of a whole array."""
        view = cls(alleles, np.arange(len(alleles)))
        vars(view)["array"] = alleles
        return view

    @classmethod
    def joined(cls, views: Sequence["AlleleView"]) -> "AlleleView":
        """Return the individuals of all these views, which have the same loci."""
        first = views[0]
        if all(view.source is first.source and view.columns is first.columns for view in views):
            return cls(first.source, np.concatenate([view.rows for view in views]), first.columns)
        return cls.of(np.concatenate([view.array for view in views]))

    @property
    def loci(self) -> int:
        return self.source.shape[1] if self.columns is None else len(self.columns)

    @cached_property
    def array(self) -> Ints:
        """All the alleles at once. With many SNPs, `parts` and `at` need far less memory."""
        array = np.empty((len(self.rows), self.loci, 2), self._read(self.rows[:0], None).dtype)
        for run in batches(len(self.rows), self.loci):
            array[run] = self._read(self.rows[run], self.columns)
        return array

    def parts(self) -> Iterator[Ints]:
        """Yield all the alleles, a few individuals at a time."""
        for run in batches(len(self.rows), self.loci):
            yield self._read(self.rows[run], self.columns)

    def at(self, loci: Sequence[int] | Ints) -> Ints:
        """Return everyone's alleles at these loci."""
        places = np.asarray(loci, np.intp)
        if self.loci <= _FEW_LOCI and isinstance(self.source, np.ndarray):
            return self.array.take(places, axis=1)
        return self._read(self.rows, places if self.columns is None else self.columns[places])

    def with_loci(self, loci: Ints) -> "AlleleView":
        if self.loci <= _FEW_LOCI and isinstance(self.source, np.ndarray):
            return AlleleView.of(self.at(loci))
        columns = loci if self.columns is None else self.columns[loci]
        return AlleleView(self.source, self.rows, columns)

    def _read(self, rows: Ints, columns: Ints | None) -> Ints:
        if isinstance(self.source, PackedAlleles):
            return self.source.unpack(rows, columns)
        found: Ints = self.source[rows] if columns is None else self.source[np.ix_(rows, columns)]
        return found
