"""What the user knows of the history, and what the search may try."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations

from diyabc.errors import UserError, listing
from diyabc.model.project import sample_number
from diyabc.searching.graph import Clade, Feature, Graph

#: The relations that can be certain, with the numbers of samples that each takes.
_RELATIONS = {"sisters": (2, 99), "admixed": (1, 1), "unadmixed": (1, 99), "source": (2, 2)}
#: A history may have so many gene flows, less one for each admixture.
_MOST_FLOWS = 2


@dataclass(frozen=True)
class Knowledge:
    """Samples are counted from 1."""

    #: The generations since each introduced sample was first recorded, or 0 if that is unknown.
    introduced: dict[int, int] = field(default_factory=dict)
    outgroup: int = 0
    certain: tuple[Feature, ...] = ()
    admixtures: int = 1
    unsampled: int = 0
    flows: frozenset[Clade] = frozenset()

    def most_flows(self, admixtures: int) -> int:
        return max(_MOST_FLOWS - admixtures, 0)

    def may_found(self, source: int, sample: int) -> bool:
        """Say whether the outgroup and the first records let one sample be a parent of another."""
        if source in (sample, self.outgroup):
            return False
        if source not in self.introduced:
            return True
        first, second = self.introduced[source], self.introduced.get(sample)
        return second is not None and (not first or first >= second)

    def allows(self, graph: Graph) -> bool:
        """Say whether a history, perhaps of only some samples, fits all that is known."""
        admixtures, unsampled, flows = graph.kind
        return (
            admixtures <= self.admixtures
            and unsampled <= self.unsampled
            and flows <= self.most_flows(admixtures)
            and graph.flows <= self.flows
            and self.introduced.keys().isdisjoint(graph.tips)
            and all(self._may_be_founded(graph, sample) for sample in graph.parents)
            and self._has_outgroup(graph)
            and all(_holds(each, graph) for each in self.certain)
        )

    def _may_be_founded(self, graph: Graph, sample: int) -> bool:
        own, introduced = graph.parents[sample], sample in self.introduced
        ancestors = graph.ancestors(sample)
        latest = self.introduced.get(sample, 0)
        return (
            (introduced or len(own) == 2)
            and sample not in ancestors
            and all(self.may_found(parent.sample, sample) for parent in own)
            and all(p.sample in graph.tips for p in own if p.unsampled or not introduced)
            and len({parent.sample for parent in own}) == len(own)
            and not any(0 < self.introduced.get(each, 0) < latest for each in ancestors)
        )

    def _has_outgroup(self, graph: Graph) -> bool:
        others = frozenset(graph.tips) - {self.outgroup}
        return self.outgroup not in graph.parents and (not others or others in graph.tree)


def _holds(relation: Feature, graph: Graph) -> bool:
    """Say whether a relation holds, as far as the history has its samples."""
    present = frozenset(relation.samples).intersection(graph.samples)
    if relation.kind == "unadmixed":
        return present.isdisjoint(graph.admixed)
    if relation.kind == "sisters":
        return not present or present in graph.tree
    return len(present) < len(relation.samples) or relation in graph.features


def read_knowledge(
    names: Sequence[str],
    introduced: Sequence[str],
    outgroup: str | None,
    certain: Sequence[str],
    admixtures: int,
    unsampled: int,
    gene_flow: Sequence[str],
) -> Knowledge:
    """Read the settings of a search, in which samples go by their names."""
    if len(names) < 2:
        raise UserError(
            "a search relates two samples or more. For one, add scenarios of changes in size."
        )
    if min(admixtures, unsampled) < 0:
        raise UserError("the numbers of admixtures and of unsampled sources cannot be negative.")
    dates = dict(_introduction(text, names) for text in introduced)
    if len(dates) == len(names):
        raise UserError(
            "every sample is introduced, so none can be the first source. Leave the earliest out "
            "of the list: it then stands for the native range."
        )
    root = sample_number(outgroup, names) if outgroup else 0
    if root in dates:
        raise UserError(f"{outgroup} cannot be both the outgroup and introduced.")
    relations = tuple(_relation(text, names) for text in certain)
    crosses = {each.samples for each in relations if each.kind == "admixed"}
    flows = frozenset(pair for text in gene_flow for pair in _pairs(text, names))
    return Knowledge(dates, root, relations, max(admixtures, len(crosses)), unsampled, flows)


def _samples(text: str, names: Sequence[str]) -> tuple[int, ...]:
    words = [text] if text.strip() in names else text.split("+")
    return tuple(dict.fromkeys(sample_number(word, names) for word in words))


def _introduction(text: str, names: Sequence[str]) -> tuple[int, int]:
    name, equals, date = (text, "", "") if text.strip() in names else text.partition("=")
    if equals and not re.fullmatch(r"\s*0*[1-9][0-9]{0,5}\s*", date):
        raise UserError(
            f"in '{text}', give the generations from the first record to the present, as in "
            f"{name.strip()}=40."
        )
    return sample_number(name, names), int(date or 0)


def _relation(text: str, names: Sequence[str]) -> Feature:
    kind, _, rest = (part.strip() for part in text.partition("="))
    if kind not in _RELATIONS:
        raise UserError(
            f"'{text}' is no relation. Write sisters=A+B, admixed=A, unadmixed=A, or source=A+B "
            "for 'A came from B'."
        )
    samples, (fewest, most) = _samples(rest, names), _RELATIONS[kind]
    if not fewest <= len(samples) <= most:
        many = f"{fewest}{' or more' * (most > fewest)}"
        raise UserError(
            f"'{text}' names {listing(names[n - 1] for n in samples)}, but takes {many}."
        )
    return Feature(kind, samples)


def _pairs(text: str, names: Sequence[str]) -> list[Clade]:
    everyone = text.strip().lower() == "all" and text.strip() not in names
    if len(samples := range(1, len(names) + 1) if everyone else _samples(text, names)) < 2:
        raise UserError(f"gene flow takes 'all', or samples as in A+B, not '{text}'.")
    return list(map(frozenset, combinations(samples, 2)))
