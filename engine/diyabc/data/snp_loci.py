"""Keeps the loci of a data set in arrays, since there may be millions of SNPs."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from diyabc.arrays import Bools, Ints
from diyabc.data.lazy import LazySequence, Names
from diyabc.data.loci import Inheritance, Locus, Marker

#: `SnpLoci.kinds` holds indices into this.
KINDS = list(Inheritance)


class SnpLoci(LazySequence[Locus]):
    """A sequence of loci that makes the `Locus` of a SNP only when it is asked for.

    `contig` holds indices into `contigs`, and `kinds` into `KINDS`. Without `names`, each SNP is
    called contig:position. Loci of other markers are few, and stay whole in `others`, by place.
    """

    def __init__(
        self,
        contigs: Sequence[str],
        contig: Ints,
        position: Ints,
        kinds: Ints,
        names: Sequence[str] = (),
        others: Mapping[int, Locus] | None = None,
    ) -> None:
        self.contigs, self.given_names = Names.of(contigs), Names.of(names)
        self.contig, self.position = np.asarray(contig, np.int32), np.asarray(position, np.int64)
        self.kinds, self.others = np.asarray(kinds, np.int8), dict(sorted((others or {}).items()))

    @classmethod
    def of(cls, loci: Sequence[Locus]) -> "SnpLoci":
        """Put any loci in arrays."""
        if isinstance(loci, SnpLoci):
            return loci
        contigs: dict[str, int] = {}
        contig = np.array([contigs.setdefault(each.contig, len(contigs)) for each in loci])
        return cls(
            list(contigs),
            contig,
            np.array([each.position for each in loci]),
            np.array([KINDS.index(each.inheritance) for each in loci]),
            [each.name for each in loci],
            {place: each for place, each in enumerate(loci) if each.marker is not Marker.SNP},
        )

    def __len__(self) -> int:
        return len(self.kinds)

    def item(self, index: int) -> Locus:
        if index in self.others:
            return self.others[index]
        contig, position = self.contigs[self.contig[index]], int(self.position[index])
        name = self.given_names[index] if self.given_names else f"{contig}:{position}"
        return Locus(name, KINDS[self.kinds[index]], Marker.SNP, None, contig, position)

    def names(self) -> Iterator[str]:
        if self.given_names:
            return iter(self.given_names)
        contigs = list(self.contigs)
        places = zip(self.contig.tolist(), self.position.tolist(), strict=True)
        return (f"{contigs[contig]}:{position}" for contig, position in places)

    def take(self, places: Ints) -> "SnpLoci":
        """Return the loci at these places, in this order."""
        kept = np.flatnonzero(~self.is_snp[places]).tolist()
        return SnpLoci(
            self.contigs,
            self.contig[places],
            self.position[places],
            self.kinds[places],
            self.given_names.take(places) if self.given_names else (),
            {place: self.others[int(places[place])] for place in kept},
        )

    @cached_property
    def is_snp(self) -> Bools:
        found = np.ones(len(self), bool)
        found[list(self.others)] = False
        return found

    @property
    def tags(self) -> Any:
        """An array with the letter of each locus's inheritance."""
        return np.array([kind.tag for kind in KINDS])[self.kinds]

    @cached_property
    def inheritances(self) -> list[Inheritance]:
        """The kinds of inheritance that some locus has."""
        return [kind for number, kind in enumerate(KINDS) if (self.kinds == number).any()]

    def inherited(self, *kinds: Inheritance) -> Ints:
        """Return the places of the loci that have one of these kinds of inheritance."""
        return np.flatnonzero(np.array([kind in kinds for kind in KINDS])[self.kinds])

    def linked(self) -> Ints:
        """Return the places of the loci of Y, W and mitochondria, which do not recombine."""
        return self.inherited(*(kind for kind in KINDS if kind.is_linked))

    def recombining(self) -> Ints:
        """Return the places of all the other loci."""
        return self.inherited(*(kind for kind in KINDS if not kind.is_linked))

    def repeated_name(self) -> str | None:
        """Return the name that most loci share, if any two do."""
        hashes, order = self._hashes
        same = hashes[1:] == hashes[:-1]
        suspects = self.take(np.union1d(order[1:][same], order[:-1][same]))
        return next((n for n, count in Counter(suspects.names()).most_common(1) if count > 1), None)

    def find(self, name: str) -> int | None:
        """Return the place of the locus with this name, if there is one."""
        if self.given_names:
            key = hash(name)
        elif match := re.fullmatch(r"(?s)(.*):(-?[0-9]{1,18})", name):
            key = hash(match[1]) ^ int(match[2])
        else:
            return None
        hashes, order = self._hashes
        places = order[hashes.searchsorted(key) : hashes.searchsorted(key, "right")].tolist()
        return next((place for place in places if self[place].name == name), None)

    @cached_property
    def _hashes(self) -> tuple[Ints, Ints]:
        """A hash of each name, in rising order, and the place of each."""
        words = self.given_names or self.contigs
        hashes: Ints = np.fromiter(map(hash, words), np.int64, len(words))
        if not self.given_names:
            hashes = hashes[self.contig] ^ self.position
        order = np.argsort(hashes)
        return hashes[order], order


class LocusNames(LazySequence[str]):
    """The names of the loci at some places."""

    def __init__(self, loci: SnpLoci, places: Ints) -> None:
        self.loci, self.places = loci, places

    def __len__(self) -> int:
        return len(self.places)

    def item(self, index: int) -> str:
        return self.loci[int(self.places[index])].name

    def __iter__(self) -> Iterator[str]:
        return self.loci.take(self.places).names()


class LocusIndex(Mapping[str, int]):
    """The place of each locus, by name."""

    def __init__(self, loci: SnpLoci) -> None:
        self._loci = loci
        self._others = {locus.name: place for place, locus in loci.others.items()}

    def __len__(self) -> int:
        return len(self._loci)

    def __iter__(self) -> Iterator[str]:
        return self._loci.names()

    def __getitem__(self, name: str) -> int:
        place = self._others[name] if name in self._others else self._loci.find(name)
        if place is None:
            raise KeyError(name)
        return place
