"""Plain names for a scenario's parameters, and its story, worked out from its events."""

import re
from collections.abc import Mapping, Sequence
from itertools import groupby

from diyabc.errors import joined
from diyabc.model.project import Project, inbreeding_name
from diyabc.model.scenario import Action, Event, Kind, Scenario
from diyabc.model.sums import NAME, Sum
from diyabc.model.typical import ends_bottleneck, typical_order

#: By the name that a mutation model gives the parameter.
MUTATION_LABELS = {
    "rate": "mean mutation rate",
    "p": "share of long mutations",
    "sni": "mean indel rate",
    "k1": "mean transition bias",
    "k2": "mean C–T transition bias",
}
#: A date is named after the most telling of the events that happen at it.
_RANK = (Action.SPLIT, Action.MERGE, Action.SAMPLE, Action.MIGRATE, Action.EXPNE, Action.VARNE)


def parameter_labels(project: Project, scenario: Scenario) -> dict[str, str]:
    """Label each parameter, as in 'size of Borgou' or 'split of Somba and Zebu'."""
    labels = _Walk(project, scenario).labels()
    for group in project.groups:
        which = f" of group {group.number}" * (len(project.groups) > 1)
        for name, parameter in zip(group.mutation.hierarchies, group.parameters, strict=True):
            labels[parameter.name] = MUTATION_LABELS[name] + which
            if group is project.snps:
                labels[parameter.name] = "mutation rate of a base"
    for sample in project.inbreeding:
        labels[inbreeding_name(sample)] = f"inbreeding of {project.data.names[sample - 1]}"
    return {p.name: labels.get(p.name, p.kind.value) for p in project.parameters(scenario)}


def shared_labels(
    project: Project, scenarios: Sequence[Scenario], derived: Mapping[str, str]
) -> dict[str, str]:
    """Label the parameters that some scenarios share, and the quantities `derived` from them.

    A parameter that means something else in each is labelled only by its kind.
    """
    first, *others = (parameter_labels(project, scenario) for scenario in scenarios)
    kinds = {p.name: p.kind for p in project.parameters(scenarios[0])}
    labels = {
        name: label if all(other[name] == label for other in others) else kinds[name].value
        for name, label in first.items()
        if all(name in other for other in others)
    }
    return labels | {name: _derived(text, labels, kinds) for name, text in derived.items()}


def with_label(name: str, labels: Mapping[str, str]) -> str:
    """Write a symbol for a sentence, as in 'N3 (size of Borgou)'."""
    return name if labels.get(name, name) == name else f"{name} ({labels[name]})"


def _derived(text: str, labels: Mapping[str, str], kinds: Mapping[str, Kind]) -> str:
    """Recognise the usual ratios and products. Any other expression is its own label."""
    compact, size = text.replace(" ", ""), Kind.SIZE
    if (drift := re.fullmatch(r"\(?([\w+-]+)\)?/\(2\*(\w+)\)", compact)) and kinds.get(
        drift[2]
    ) is size:
        names = re.findall(NAME, drift[1])
        if all(kinds.get(name) is Kind.TIME for name in names):
            return re.sub(r"^(earlier )?(size|number) of ", r"\1drift in ", labels[drift[2]])
    top, sign, bottom = compact.partition("/")
    if sign and kinds.get(top) is size and kinds.get(bottom) is size:
        return f"{labels[top]} over {_shorter(labels[bottom])}"
    if (scaled := re.fullmatch(r"(?:4\*)?(\w+)\*(\w+)", compact)) and kinds.get(
        scaled[2]
    ) is Kind.MUTATION:
        return f"{labels.get(scaled[1], scaled[1])}, in mutations"
    return text


def _shorter(label: str) -> str:
    if re.match("size of the (common )?ancestor", label):
        return "the ancestor's"
    return re.sub("^size of ", "that of ", label)


def scenario_story(project: Project, scenario: Scenario) -> str:
    """Tell what happens in a scenario, from the most recent event backward."""
    clauses = list(dict.fromkeys(_Walk(project, scenario).story.values()))
    text = "; earlier, ".join(clauses) or "the population has always had one size"
    return f"{text[0].upper()}{text[1:]}." if text.startswith(("the ", "genes ")) else f"{text}."


class _Walk:
    """Goes back through a scenario's events, keeping track of whom each population stands for."""

    def __init__(self, project: Project, scenario: Scenario) -> None:
        self._events = events = typical_order(project, scenario)
        sizes, names = scenario.history.sizes, project.data.names
        #: For each population: the sampled populations that descend wholly from it.
        self._whole: dict[int, list[str]] = {p: [] for p in range(1, len(sizes) + 1)}
        for event in reversed([each for each in events if each.sample]):
            self._whole[event.populations[0]] = [names[event.sample - 1]]
        self._everyone = len([own for own in self._whole.values() if own])
        #: For each parameter: by the pattern of its label, the names that go into that.
        self._found: dict[str, dict[str, list[str]]] = {}
        self._dates: dict[str, tuple[int, str]] = {}
        self.story: dict[object, str] = {}
        self._founded: set[int] = set()
        for population, size in enumerate(sizes, 1):
            self._note(size, "size of {}", self._who(population))
        for _, level in groupby(events, lambda event: event.time):
            self._level(list(level), names)

    def labels(self) -> dict[str, str]:
        labels = {name: label for name, (_, label) in self._dates.items()}
        for name, patterns in self._found.items():
            pattern, names = next(iter(patterns.items()))
            everyone = len(set(names)) >= max(self._everyone, 3) and "size" in pattern
            if pattern.startswith("length") and len(set(names)) > 1:
                pattern = "length of each bottleneck"
            labels[name] = pattern.replace("{}", "every population" if everyone else joined(names))
        return labels

    def _who(self, population: int) -> str:
        whole = self._whole[population]
        if len(whole) >= max(self._everyone, 3):
            return "the common ancestor"
        if len(whole) > 1:
            return f"the ancestor of {joined(whole, 3)}"
        return whole[0] if whole else f"unsampled population {population}"

    def _note(self, value: Sum | None, pattern: str, name: str) -> None:
        if value and len(value.terms) == 1 and value.terms[0][1] == 1:
            self._found.setdefault(value.names[0], {}).setdefault(pattern, []).append(name)

    def _date(self, event: Event, label: str) -> None:
        alone = len(event.time.terms) == 1
        rank = _RANK.index(event.action) + (0 if alone else len(_RANK))
        for name in (name for name, sign in event.time.terms if sign > 0):
            if rank < self._dates.get(name, (99, ""))[0]:
                self._dates[name] = rank, label if alone else f"part of the time to the {label}"

    def _level(self, events: list[Event], names: Sequence[str]) -> None:
        """Take in simultaneous events. A size among them is that of the population they leave."""
        merges = [event for event in events if event.action is Action.MERGE]
        for event in events:
            if event.action is Action.SAMPLE:
                self._date(event, f"age of the sample {names[event.sample - 1]}")
            elif event.action is Action.SPLIT:
                self._admixture(event)
            elif event.action is Action.MIGRATE:
                self._migration(event)
        for keeper in dict.fromkeys(event.populations[0] for event in merges):
            self._divergence([event for event in merges if event.populations[0] == keeper])
        for event in events:
            if event.action in (Action.VARNE, Action.EXPNE):
                self._resize(event, any(event.populations[0] in e.populations for e in merges))

    def _admixture(self, event: Event) -> None:
        whose, first, second = map(self._who, event.populations)
        self._date(event, f"cross that founded {whose}")
        if event.value:
            source = (
                first if dict(event.value.terms).get("".join(event.value.names)) == 1 else second
            )
            for name in event.value.names[:1]:
                self._found.setdefault(name, {f"{whose}'s share from {{}}": [source]})
        self.story[event] = f"{whose} is a cross of {first} and {second}"

    def _divergence(self, merges: list[Event]) -> None:
        keeper, ending = merges[0].populations[0], [event.populations[1] for event in merges]
        source, others = self._who(keeper), joined(map(self._who, ending))
        if self._founded.issuperset(ending):
            label = f"founding of {others}"
            story = f"the founders of {others} came from {source}"
        elif all(len(self._whole[p]) == 1 for p in (keeper, *ending)):
            sides = joined(map(self._who, (keeper, *ending)))
            label, story = f"split of {sides}", f"{sides} split" + " at once" * (len(ending) > 1)
        else:
            label, story = f"split of {others} from {source}", f"{others} split from {source}"
        self._date(merges[0], label)
        self.story[merges[0]] = story
        # A source that has founded a colony is still itself.
        for population in (each for each in ending if each not in self._founded):
            self._whole[keeper] = self._whole[keeper] + self._whole[population]

    def _migration(self, event: Event) -> None:
        into, source = map(self._who, event.populations)
        both = any(
            other.action is Action.MIGRATE
            and (other.value, other.populations) == (event.value, event.populations[::-1])
            for other in self._events
        )
        route = f"from {source} into {into}"
        route = f"between {joined(map(self._who, sorted(event.populations)))}" if both else route
        stops = event.value is not None and not event.value.terms and not event.value.constant
        self._date(event, f"{'start' if stops else 'end'} of gene flow {route}")
        if not stops:
            self._note(event.value, "gene flow {}", route)
            self.story[event] = f"genes flow{'ed' if event.time.terms else ''} {route}"

    def _resize(self, event: Event, at_a_split: bool) -> None:
        population, whose = event.populations[0], self._who(event.populations[0])
        later = self._events[self._events.index(event) + 1 :]
        changes = (
            e
            for e in later
            if e.ends == population or (e.action is Action.VARNE and e.populations[0] == population)
        )
        following = next(changes, None)
        if event.action is Action.EXPNE:
            self._date(event, f"start of the change in size of {whose}")
            self._note(event.value, "earlier size of {}", whose)
            self.story[event] = f"{whose} changed size gradually"
        elif following and ends_bottleneck(event):
            founding = any(e.ends == population and e.time == following.time for e in later)
            self._founded |= {population} if founding else set()
            pattern = "number of the founders of {}" if founding else "size of {} in its bottleneck"
            self._note(event.value, pattern, whose)
            for name in (name for name, sign in event.time.terms if sign < 0):
                lengths = self._found.setdefault(name, {})
                lengths.setdefault("length of the bottleneck of {}", []).append(whose)
            if not founding:
                self._date(following, f"start of the bottleneck of {whose}")
                self.story[population, "size"] = f"{whose} went through a bottleneck"
        else:
            self._date(event, f"change in size of {whose}")
            ancestral = at_a_split and len(self._whole[population]) > 1
            self._note(event.value, "size of {}" if ancestral else "earlier size of {}", whose)
            if not at_a_split:
                self.story.setdefault((population, "size"), f"{whose} changed size")
