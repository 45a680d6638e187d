"""Writes a history as a scenario, with its priors and conditions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import permutations

from diyabc.errors import joined
from diyabc.model.priors import Prior
from diyabc.searching.graph import Clade, Graph, Parent, children
from diyabc.searching.knowledge import Knowledge
from diyabc.searching.priors import SearchPriors

BOTTLENECKS = ("introduced", "all", "none")


@dataclass(frozen=True)
class Style:
    """What all the scenarios of one search share. Samples are counted from 1."""

    names: Sequence[str]
    #: When each sample was taken.
    dates: Mapping[int, int]
    known: Knowledge
    priors: SearchPriors
    #: Which populations start with few founders: one of `BOTTLENECKS`.
    bottlenecks: str


class Written:
    """A history's scenario. Its populations are its samples in order, and then unsampled ones."""

    def __init__(self, graph: Graph, style: Style) -> None:
        self._graph, self._style = graph, style
        everyone = [*map(Parent, graph.samples), *(Parent(each, True) for each in graph.ghosts)]
        self._number = {parent: number for number, parent in enumerate(everyone, 1)}
        self.priors: dict[str, Prior] = {}
        self.conditions: list[str] = []
        sizes = (f"N{'u' * each.unsampled}{each.sample}" for each in everyone)
        self._lines = [" ".join(self._new(name, style.priors.size) for name in sizes)]
        for sample in graph.samples:
            self._event(style.dates[sample], "sample", [sample], style.names[sample - 1])
        self._write_flows()
        for sample in sorted(graph.parents, key=lambda each: -len(graph.ancestors(each))):
            self._write_founding(sample)
        for sample in graph.ghosts:
            time = self._new(f"tu{sample}", style.priors.time)
            self._event(time, "merge", [sample, Parent(sample, True)])
            self._before(time, sample)
        for clade in sorted(graph.tree, key=lambda each: (len(each), min(each))):
            self._write_clade(clade)
        self.events = "\n".join(self._lines) + "\n"
        self.conditions = list(dict.fromkeys(self.conditions))

    def _new(self, name: str, prior: Prior) -> str:
        self.priors[name] = prior
        return name

    def _event(
        self, time: object, action: str, populations: Sequence[int | Parent], last: object = ""
    ) -> None:
        numbers = (self._number[p if isinstance(p, Parent) else Parent(p)] for p in populations)
        self._lines.append(" ".join(map(str, (time, action, *numbers, last))).strip())

    def _split_time(self, clade: Clade) -> str:
        return "t{}_{}".format(*map(min, children(self._graph.tree, clade)))

    def _start(self, population: int | Clade) -> str:
        """Name the time at which a sample's population or a clade's began; none for the root."""
        if isinstance(population, int) and population in self._graph.parents:
            return f"{'ta' if population in self._graph.admixed else 't'}{population}"
        clade = frozenset([population]) if isinstance(population, int) else population
        above = min((each for each in self._graph.tree if each > clade), key=len, default=None)
        return self._split_time(above) if above else ""

    def _before(self, time: object, population: int | Clade) -> None:
        """Require that a population began before this time."""
        if start := self._start(population):
            self.conditions.append(f"{start} > {time}")

    def _write_flows(self) -> None:
        """Migration lasts while both populations exist, and does not pass to their ancestors."""
        for pair in sorted(map(sorted, self._graph.flows)):
            rate = self._new("m{}_{}".format(*pair), self._style.priors.migration)
            since = min(self._style.dates.values())
            ends = dict.fromkeys(self._start(each) for each in pair)
            for time, value in ((since, rate), *((end, 0) for end in ends if end)):
                for ordered in permutations(pair):
                    self._event(time, "migrate", ordered, value)

    def _write_founding(self, sample: int) -> None:
        style, parents = self._style, self._graph.parents[sample]
        record = style.known.introduced.get(sample)
        prior = style.priors.time if record is None else style.priors.introduced(record)
        time = self._new(self._start(sample), prior)
        self._write_start(sample, prior, style.bottlenecks == "all" or record is not None)
        if len(parents) == 2:
            share = self._new(f"ra{sample}", style.priors.admixture)
            self._event(time, "split", [sample, *parents], share)
        else:
            self._event(time, "merge", [*parents, sample])
        for parent in parents:
            if parent.unsampled:
                self.conditions.append(f"tu{parent.sample} > {time}")
            else:
                self._before(time, parent.sample)

    def _write_start(self, sample: int, start: Prior, few: bool) -> None:
        """Give a sample's population its founders, and have it begin before it was sampled."""
        style, time, date = self._style, self._start(sample), self._style.dates[sample]
        longest = 0.0
        if few and style.bottlenecks != "none":
            length = self._new(f"db{sample}", style.priors.bottleneck)
            founders = self._new(f"Nf{sample}", style.priors.founders)
            time, longest = f"{time}-{length}", style.priors.bottleneck.max
            self._event(time, "varNe", [sample], founders)
        if start.min - longest < date:
            self.conditions.append(f"{time} >= {date}")

    def _write_clade(self, clade: Clade) -> None:
        if len(clade) == 1:
            if self._start(clade):
                self._write_start(
                    min(clade), self._style.priors.time, self._style.bottlenecks == "all"
                )
            return
        first, second = map(min, children(self._graph.tree, clade))
        time = self._new(self._split_time(clade), self._style.priors.time)
        size = f"NA{first}_{second}" if self._start(clade) else "NA"
        self._event(time, "merge", [first, second])
        self._event(time, "varNe", [first], self._new(size, self._style.priors.size))
        self._before(time, clade)


def history_name(graph: Graph, names: Sequence[str]) -> str:
    """Name a history, as in '(Zebu, (NDama, Somba)); Borgou = Zebu × Somba'."""

    def nested(clade: Clade) -> str:
        if len(clade) == 1:
            return names[min(clade) - 1]
        return f"({', '.join(map(nested, children(graph.tree, clade)))})"

    parts = [nested(frozenset(graph.tips))]
    for sample, own in graph.parents.items():
        parents = [f"{'kin of ' * p.unsampled}{names[p.sample - 1]}" for p in own]
        parts.append(f"{names[sample - 1]} {'=' if own[1:] else 'from'} {' × '.join(parents)}")
    pairs = sorted(map(sorted, graph.flows))
    return "; ".join(parts + [f"flow of {joined([names[n - 1] for n in pair])}" for pair in pairs])
