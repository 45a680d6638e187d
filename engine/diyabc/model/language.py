"""Reads the scenario language. Problems carry the line within the scenario's text."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from diyabc import limits
from diyabc.errors import UserError, counted, listing, suggest
from diyabc.findings import Finding
from diyabc.model.scenario import VALUE_KIND, Action, Event, History, Kind
from diyabc.model.sums import Sum, parse_sum

#: How many populations each event names, and how its line is written.
SYNTAX = {
    Action.SAMPLE: (1, "time sample population"),
    Action.VARNE: (1, "time varNe population size"),
    Action.MERGE: (2, "time merge remaining ending"),
    Action.SPLIT: (3, "time split admixed first_parent second_parent share_of_first"),
    Action.MIGRATE: (2, "time migrate receiving source rate"),
    Action.EXPNE: (1, "time expNe population size"),
}
_ACTIONS = {action.lower(): action for action in Action}


def parse_history(text: str, samples: Sequence[str]) -> History:
    """Read a scenario for data with these samples, or raise every problem that it has."""
    lines = [(number, _words(line)) for number, line in enumerate(text.split("\n"), 1)]
    lines = [(number, words) for number, words in lines if words]
    if not lines:
        raise UserError("the scenario is empty. Start with one size for each population.", line=1)
    (sizes_line, first), *rest = lines
    try:
        limits.require_at_most(len(first), limits.POPULATIONS, "populations")
        limits.require_at_most(len(rest), limits.EVENTS, "events")
        sizes = _parse_sizes(first)
    except UserError as error:
        raise UserError(str(error), line=sizes_line) from None
    events, problems = [], []
    for number, words in rest:
        try:
            events.append(replace(_parse_event(words, len(sizes), samples), line=number))
        except UserError as error:
            problems.append(Finding(str(error), line=number))
    if problems:
        raise UserError(problems)
    history = History(sizes, _assign_samples(events, samples, sizes_line), sizes_line)
    if problems := [*_mixed_kinds(history), *_wrong_ends(history)]:
        raise UserError(problems)
    return history


def _words(line: str) -> list[str]:
    # Spaces may surround the signs of a sum, but a sample's name is kept as it is.
    code = line.partition("#")[0]
    head, name = match.groups() if (match := _NAMED_SAMPLE.fullmatch(code)) else (code, "")
    words = re.sub(r" ?([+-]) ", r"\1", " ".join(head.split())).split()
    return [*words, name.strip()] if name.strip() else words


_NAMED_SAMPLE = re.compile(r"(.*?\ssample\s+\S+)\s(.*)", re.IGNORECASE)


def _parse_sizes(words: list[str]) -> tuple[Sum, ...]:
    if any(word.lower() in _ACTIONS for word in words):
        raise UserError(
            "the first line must give one effective size for each population, such as 'N1 N2'."
        )
    return tuple(_parse_quantity(word, Kind.SIZE) for word in words)


def _parse_quantity(word: str, kind: Kind) -> Sum:
    value = parse_sum(word)
    if kind.is_whole and not value.constant.is_integer():
        raise UserError(f"the {kind} '{word}' must be a whole number.")
    if not value.terms and kind is Kind.SIZE and value.constant < 1:
        raise UserError(f"the size {word} is below 1.")
    if not value.terms and not kind.is_whole and not 0 <= value.constant <= 1:
        raise UserError(f"the {kind} {word} is not between 0 and 1.")
    if abs(value.constant) > 1e12:
        raise UserError(f"the {kind} {word} is beyond 1e12.")
    return value


def _parse_event(words: list[str], populations: int, samples: Sequence[str]) -> Event:
    if words[0].lower() in _ACTIONS:
        raise UserError(f"the time is missing before '{words[0]}'.")
    if len(words) < 2:
        raise UserError(f"an event is missing after '{words[0]}': {listing(Action)}.")
    action = _ACTIONS.get(words[1].lower())
    if action is None:
        raise UserError(f"'{words[1]}' is not an event. {suggest(words[1], Action)}")
    named, usage = SYNTAX[action]
    arguments, sample = words[2:], 0
    if action is Action.SAMPLE and len(arguments) == 2:
        sample = _sample_called(arguments.pop(), samples)
    if len(arguments) != named + (action in VALUE_KIND):
        raise UserError(f"'{' '.join(words)}' is not of the form '{usage}'.")
    numbers = tuple(_parse_population(word, populations) for word in arguments[:named])
    if len(set(numbers)) < named:
        raise UserError(f"'{' '.join(words)}' names a population twice. Name different ones.")
    value = _parse_quantity(arguments[-1], VALUE_KIND[action]) if action in VALUE_KIND else None
    return Event(_parse_quantity(words[0], Kind.TIME), action, numbers, value, sample)


def _sample_called(name: str, samples: Sequence[str]) -> int:
    if name not in samples:
        raise UserError(f"the project has no sample called '{name}'. {suggest(name, samples)}")
    return samples.index(name) + 1


def _parse_population(word: str, populations: int) -> int:
    if not re.fullmatch("[0-9]{1,9}", word):
        raise UserError(f"'{word}' should be the number of a population, from 1 to {populations}.")
    if not 1 <= int(word) <= populations:
        raise UserError(
            f"there is no population {word}: the first line gives "
            f"{counted(populations, 'size')}, one for each population."
        )
    return int(word)


def _assign_samples(events: list[Event], samples: Sequence[str], line: int) -> tuple[Event, ...]:
    """Give each `sample` line its sample. Lines that name none take those left, in order."""
    sampling = [event for event in events if event.action is Action.SAMPLE]
    if len(sampling) != len(samples):
        raise UserError(
            f"the scenario has {counted(len(sampling), 'sample line')}, but the project has "
            f"{counted(len(samples), 'sample')} ({listing(samples)}). Write one for each.",
            line=sampling[-1].line if sampling else line,
        )
    named: set[int] = set()
    for event in filter(lambda event: event.sample, sampling):
        if event.sample in named:
            raise UserError(f"{samples[event.sample - 1]} is sampled twice.", line=event.line)
        named.add(event.sample)
    left = (number for number in range(1, len(samples) + 1) if number not in named)
    return tuple(
        replace(e, sample=next(left)) if e.action is Action.SAMPLE and not e.sample else e
        for e in events
    )


def _mixed_kinds(history: History) -> Iterator[Finding]:
    first: dict[str, Kind] = {}
    for value, kind, line in history.quantities():
        for name in value.names:
            if first.setdefault(name, kind) is not kind:
                yield Finding(
                    f"{name} is used both as {first[name]} and as {kind}. Use two names.", line=line
                )


def _wrong_ends(history: History) -> Iterator[Finding]:
    ends: dict[int, Event] = {}
    for event in history.events:
        if event.ends is not None and ends.setdefault(event.ends, event) is not event:
            yield Finding(
                f"population {event.ends} ends twice: here and at '{ends[event.ends]}'. "
                "In 'merge p q' it is q that ends; in 'split p q s r' it is p.",
                line=event.line,
            )
            return
    left = [number for number in range(1, len(history.sizes) + 1) if number not in ends]
    if len(left) != 1:
        found = f"populations {listing(left)} never join" if left else "every population ends"
        yield Finding(
            f"{found}, but exactly one must remain as the ancestor of all. "
            + (f"Add a line such as 't merge {left[0]} {left[1]}'." if left else "Remove an end."),
            line=history.events[-1].line,
        )
