"""Rewrites what DIYABC allows in scenarios and we do not: odd names, and unused populations."""

import re
from collections.abc import Collection, Iterable, Mapping

from diyabc.exchange.diyabc_names import unused_name
from diyabc.model.language import SYNTAX
from diyabc.model.scenario import Action
from diyabc.model.sums import NAME, NUMBER
from diyabc.project_file.read_project import RESERVED_NAME

#: DIYABC takes any run of these characters for a parameter's name.
WORD = r"[^\s<>=+-]+"
_TERM = re.compile(rf"{NUMBER}(?![^\s<>=+-])|{WORD}")
_NAMED = {action.lower(): count for action, (count, _) in SYNTAX.items()}


def legal_names(names: Collection[str]) -> dict[str, str]:
    """Return a new name for each parameter whose own is not allowed here, as t_1 for t.1."""
    renamed: dict[str, str] = {}
    for name in names:
        if re.fullmatch(NUMBER, name):
            continue
        new = re.sub(r"\W", "_", name)
        new = new if re.fullmatch(NAME, new) else f"x{new}"
        new += "_" if RESERVED_NAME.fullmatch(new) else ""
        if new != name:
            renamed[name] = unused_name(new, {*names, *renamed.values()})
    return renamed


def with_names(text: str, renamed: Mapping[str, str]) -> str:
    """Return a scenario or a condition with its parameters renamed."""
    return _TERM.sub(lambda term: renamed.get(term[0], term[0]), text)


def names_in(text: str, names: Collection[str]) -> list[str]:
    """Return those of the names that a text uses, in the order in which they first appear."""
    return [term for term in dict.fromkeys(_TERM.findall(text)) if term in names]


def unused_populations(text: str) -> list[int]:
    """Return the populations that have a size, but are never sampled, merged or split.

    A scenario that cannot be read has none, so that its errors are shown on its own text.
    """
    sizes, *events = [line.split() for line in text.split("\n") if line.strip()] or [[]]
    numbers = [str(number) for number in range(1, len(sizes) + 1)]
    used: set[str] = set()
    for words in events:
        named = _populations(words)
        if not named or not set(named) <= set(numbers):
            return []
        used |= set() if words[1].lower() == Action.VARNE.lower() else set(named)
    plain = not any(word[0] in "+-#" or word[-1] in "+-" for word in sizes)
    return [int(number) for number in numbers if number not in used] if used and plain else []


def without_populations(text: str, unused: Collection[int]) -> str:
    """Return a scenario without these populations, and the others renumbered. No line moves."""
    lines = [line.split() for line in text.split("\n")]
    sizes, *events = filter(None, lines)
    kept = [number for number in range(1, len(sizes) + 1) if number not in unused]
    new = {str(old): str(number) for number, old in enumerate(kept, 1)}
    sizes[:] = [sizes[number - 1] for number in kept]
    for words in events:
        named = _populations(words)
        if named[0] in new:
            words[2 : 2 + len(named)] = [new[number] for number in named]
        else:
            words.clear()
    return "\n".join(map(" ".join, lines))


def with_populations_joined(text: str, unused: Iterable[int]) -> str:
    """Return a scenario in which these empty populations merge into the first that is sampled."""
    lines = (line.split() for line in text.split("\n"))
    first = next((w for w in lines if w[1:2] and w[1].lower() == Action.SAMPLE), None)
    return text + "".join(f"{first[0]} merge {first[2]} {n}\n" for n in unused) if first else text


def _populations(words: list[str]) -> list[str]:
    return words[2 : 2 + _NAMED.get("".join(words[1:2]).lower(), 0)]
