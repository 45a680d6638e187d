"""Usual histories, written out for a project's own samples."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from diyabc.errors import UserError
from diyabc.model.priors import Law, Prior
from diyabc.model.scenario import History, Kind

_SIZE = Prior(Law.UNIFORM, 10.0, 10_000.0)
_FOUNDERS = Prior(Law.UNIFORM, 2.0, 100.0)
_DURATION = Prior(Law.UNIFORM, 1.0, 9.0)
_RECENT = Prior(Law.UNIFORM, 10.0, 500.0)
_BY_KIND = {
    Kind.SIZE: _SIZE,
    Kind.TIME: Prior(Law.UNIFORM, 10.0, 10_000.0),
    Kind.MIGRATION: Prior(Law.LOG_UNIFORM, 1e-5, 1e-2),
    Kind.ADMIXTURE: Prior(Law.UNIFORM, 0.001, 0.999),
}


def default_priors(history: History) -> dict[str, Prior]:
    """Return a broad first prior for each parameter. A subtracted time is a short duration."""
    subtracted = {n for event in history.events for n, sign in event.time.terms if sign < 0}
    return {n: _DURATION if n in subtracted else _BY_KIND[k] for n, k in history.parameters.items()}


@dataclass(frozen=True)
class Outline:
    """What a template adds to a scenario's basis: a population and a line for each sample."""

    events: list[str]
    conditions: list[str] = field(default_factory=list)
    #: The priors that differ from the default.
    priors: dict[str, Prior] = field(default_factory=dict)
    #: The sizes of unsampled populations.
    ghosts: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Role:
    """A part that one sample plays in a template, and the question that asks for it."""

    #: Its index in the order of the samples. The last is -1.
    place: int
    question: str


@dataclass(frozen=True)
class Template:
    """A usual kind of history, which can be written out as a scenario for given samples."""

    name: str
    fewest_samples: int
    help: str
    #: Makes the outline from the numbers of the samples, in the order of their roles.
    outline: Callable[[Sequence[int]], Outline]
    #: Gives the roles that make a difference among so many samples.
    roles: Callable[[int], Sequence[Role]] = lambda _: ()
    #: Makes a scenario's name from the names of the samples, in the order of their roles.
    title: Callable[[Sequence[str]], str] | None = None
    #: Where the roles are a whole order of the samples, the question that asks for it.
    order_question: str = ""

    def order(self, samples: int, chosen: Sequence[int]) -> list[int]:
        """Return the order that gives each role its chosen sample. The rest keep their own."""
        roles = self.roles(samples)
        placed = {role.place % samples: n for role, n in zip(roles, chosen, strict=True)}
        rest = (number for number in range(1, samples + 1) if number not in chosen)
        return [placed.get(place) or next(rest) for place in range(samples)]

    def scenario_name(self, samples: Sequence[str], order: Sequence[int]) -> str:
        """Return a name that says who plays the main roles, such as 'Borgou admixed'."""
        if self.title is None or not self.roles(len(samples)):
            return self.name
        return self.title([samples[number - 1] for number in order])

    def write(self, samples: Sequence[str], order: Sequence[int] = ()) -> tuple[str, Outline]:
        """Return the scenario's text and its outline.

        `order` lists the samples by role. Those that it leaves out come after.
        """
        if len(samples) < self.fewest_samples:
            raise UserError(f"'{self.name}' needs {self.fewest_samples} samples or more.")
        numbers = range(1, len(samples) + 1)
        outline = self.outline(list(dict.fromkeys([*order, *numbers])))
        lines = [
            " ".join([*(f"N{number}" for number in numbers), *outline.ghosts]),
            *(f"0 sample {number} {name}" for number, name in enumerate(samples, 1)),
            *outline.events,
        ]
        return "\n".join(lines) + "\n", outline


def _ancestor(order: Sequence[int], time: str = "t") -> list[str]:
    return [*(f"{time} merge {order[0]} {p}" for p in order[1:]), f"{time} varNe {order[0]} NA"]


def _one_split(order: Sequence[int]) -> Outline:
    return Outline(_ancestor(order))


def _successive_splits(order: Sequence[int]) -> Outline:
    times = [f"t{index}" for index in range(1, len(order))]
    events = [f"{t} merge {order[-i - 1]} {order[-i]}" for i, t in enumerate(times, 1)]
    return Outline([*events, f"{times[-1]} varNe {order[0]} NA"], _in_order(times))


def _admixture(order: Sequence[int]) -> Outline:
    *others, admixed = order
    events = [f"ta split {admixed} {order[0]} {order[1]} ra", *_ancestor(others)]
    return Outline(events, ["t > ta"], {"ta": _RECENT})


def _bottleneck(order: Sequence[int]) -> Outline:
    p = order[-1]
    events = [f"tb-db varNe {p} Nb", f"tb varNe {p} NA"]
    priors = {"Nb": _FOUNDERS, "tb": _RECENT}
    if len(order) == 1:
        return Outline(events, [], priors)
    return Outline([*events, *_ancestor(order)], ["t > tb"], priors)


def _introductions(sources: dict[int, int], stem: str) -> Outline:
    """Outline the founding of each population of `sources` from its source.

    The founders stay few for `db` generations.
    """
    events = []
    priors: dict[str, Prior] = {}
    for p, source in reversed(sources.items()):
        events += [f"{stem}{p}-db varNe {p} NF{p}", f"{stem}{p} merge {source} {p}"]
        priors |= {f"{stem}{p}": _RECENT, f"NF{p}": _FOUNDERS}
    return Outline(events, [], priors)


def _serial(order: Sequence[int]) -> Outline:
    outline = _introductions(dict(zip(order[1:], order, strict=False)), "ts")
    outline.conditions.extend(_in_order([f"ts{p}" for p in reversed(order[1:])]))
    return outline


def _independent(order: Sequence[int]) -> Outline:
    return _introductions(dict.fromkeys(order[1:], order[0]), "ti")


def _unsampled_source(order: Sequence[int]) -> Outline:
    ghost = len(order) + 1
    outline = _introductions(dict.fromkeys(order[1:], ghost), "ti")
    outline.events.append(f"tu merge {order[0]} {ghost}")
    outline.conditions.extend(f"tu > ti{p}" for p in order[1:])
    outline.ghosts.append("NU")
    return outline


def _exchange(order: Sequence[int], time: str, stop: bool = False) -> list[str]:
    """Write the events that start or stop migration both ways between the first two samples.

    m2_1 is the share of 2 that comes from 1.
    """
    pairs = (order[:2], order[1::-1])
    return [f"{time} migrate {p} {q} {0 if stop else f'm{p}_{q}'}" for p, q in pairs]


def _with_migration(order: Sequence[int]) -> Outline:
    return Outline([*_exchange(order, "0"), *_ancestor(order)])


def _secondary_contact(order: Sequence[int]) -> Outline:
    events = [*_exchange(order, "0"), *_exchange(order, "tc", stop=True), *_ancestor(order)]
    return Outline(events, ["t > tc"], {"tc": _RECENT})


def _ancient_migration(order: Sequence[int]) -> Outline:
    return Outline([*_exchange(order, "tm"), *_ancestor(order)], ["t > tm"])


def _expansion(order: Sequence[int]) -> Outline:
    events, priors = [f"te expNe {order[-1]} Ne"], {"Ne": Prior(Law.UNIFORM, 10.0, 1000.0)}
    if len(order) == 1:
        return Outline(events, [], priors)
    return Outline([*events, *_ancestor(order)], ["t > te"], priors)


def _in_order(times: Sequence[str]) -> list[str]:
    return [f"{older} > {recent}" for recent, older in pairwise(times)]


def _ask(*roles: Role) -> Callable[[int], Sequence[Role]]:
    """Declare roles that are alike, and so are asked only if some sample is left without one."""
    return lambda samples: roles if samples > len(roles) else ()


def _ask_order(first: str, later: str) -> Callable[[int], Sequence[Role]]:
    return lambda samples: [Role(place, later if place else first) for place in range(samples)]


def _chain(names: Sequence[str], link: str) -> str:
    return f" {link} ".join(names) if len(names) <= 4 else f"from {names[0]} to {names[-1]}"


_CROSS = (
    Role(-1, "Which sample is the cross?"),
    Role(0, "Which is its first parent?"),
    Role(1, "Which is its second parent?"),
)
_PAIR = _ask(Role(0, "Which sample exchanged genes?"), Role(1, "With which other?"))
_ALL = (
    Template("one split", 2, "All split from one ancestor at once.", _one_split),
    Template("size change", 1, "One ancestral size, and another since.", _one_split),
    Template(
        "successive splits",
        3,
        "Each sample split from the one before it.",
        _successive_splits,
        _ask_order("Which sample is the oldest branch?", "Which split from the one above?"),
        lambda names: f"splits {_chain(names, 'then')}",
        "In what order did they split?",
    ),
    Template(
        "admixture",
        3,
        "One sample is a cross of two others.",
        _admixture,
        lambda _: _CROSS,
        lambda names: f"{names[-1]} admixed",
    ),
    Template(
        "bottleneck",
        1,
        "One population was briefly small.",
        _bottleneck,
        _ask(Role(-1, "Which was briefly small?")),
        lambda names: f"{names[-1]} bottleneck",
    ),
    Template(
        "serial introductions",
        2,
        "Each population was founded from the one before.",
        _serial,
        _ask_order("Which sample is the source?", "Which was founded from the one above?"),
        lambda names: f"serial {_chain(names, 'to')}",
        "What was the order of founding?",
    ),
    Template(
        "independent introductions",
        2,
        "One population founded each of the others.",
        _independent,
        _ask(Role(0, "Which sample is the source?")),
        lambda names: f"introduced from {names[0]}",
    ),
    Template(
        "unsampled source",
        2,
        "An unsampled sister of one population founded each of the others.",
        _unsampled_source,
        _ask(Role(0, "Which is the source's sister?")),
        lambda names: f"unsampled source near {names[0]}",
    ),
    Template(
        "isolation with migration",
        2,
        "Two populations have always exchanged genes.",
        _with_migration,
        _PAIR,
        lambda names: f"{names[0]}-{names[1]} migration",
    ),
    Template(
        "secondary contact",
        2,
        "Two populations have exchanged genes lately.",
        _secondary_contact,
        _PAIR,
        lambda names: f"{names[0]}-{names[1]} secondary contact",
    ),
    Template(
        "ancient migration",
        2,
        "Two populations exchanged genes at first.",
        _ancient_migration,
        _PAIR,
        lambda names: f"{names[0]}-{names[1]} ancient migration",
    ),
    Template(
        "expansion",
        1,
        "One population has changed size exponentially.",
        _expansion,
        _ask(Role(-1, "Which sample changed size?")),
        lambda names: f"{names[-1]} expansion",
    ),
)
TEMPLATES = {template.name: template for template in _ALL}


def templates_for(samples: int) -> list[Template]:
    """Return the templates that suit so many samples. A new project starts with the first."""
    fitting = [template for template in TEMPLATES.values() if template.fewest_samples <= samples]
    return [t for t in fitting if t.name != "size change" or samples == 1]
