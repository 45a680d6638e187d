"""Names of individuals and populations, treated alike whichever file they come from."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher
from itertools import combinations

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u2060\u00ad"))
_QUOTES = ('""', "''", "“”", "‘’")
#: A population of at most so many individuals may be a slip in the name of a larger one.
_STRAY = 2


def clean_name(text: str) -> str:
    """Return a name without its quotes or stray spaces, and with accents in one Unicode form."""
    name = " ".join(unicodedata.normalize("NFC", text.translate(_INVISIBLE)).split())
    while len(name) > 1 and name[0] + name[-1] in _QUOTES:
        name = name[1:-1].strip()
    return name


def loose_name(name: str) -> str:
    """Return a name without case, accents, punctuation or leading zeros, to find near misses.

    Numbers stay apart, since 1_11 is not 11_1.
    """
    letters = "".join(
        c for c in unicodedata.normalize("NFKD", name.casefold()) if not unicodedata.combining(c)
    )
    parted = re.sub(r"(?<=\d)[\W_]+(?=\d)", "\0", letters)
    return re.sub(r"(?<!\d)0+(?=\d)", "", re.sub(r"[^\w\0]|_", "", parted)) or name


def mismatch_cause(in_data: Iterable[str], in_map: Iterable[str]) -> str:
    """Return a sentence on why names that match nothing nearly match, or "" if none does."""
    ours, theirs = list(in_data), list(in_map)
    loose = {loose_name(name): name for name in theirs}
    for name in ours:
        if other := loose.get(loose_name(name)):
            what = "case" if name.casefold() == other.casefold() else "punctuation or spelling"
            return f"'{name}' in the data and '{other}' in the map differ only in {what}."
    for name in ours[:20]:
        for other in theirs:
            short, long = sorted((name, other), key=len)
            if (
                short
                and short in long
                and re.search(rf"(^|[\W_]){re.escape(short)}([\W_]|$)", long)
            ):
                return (
                    f"'{name}' in the data and '{other}' in the map differ by a prefix or suffix."
                )
    return ""


def alike_names(names: Sequence[str], sizes: Sequence[int]) -> list[list[int]]:
    """Find the sets of populations whose names look like one name written in several ways.

    Each set holds positions in `names`, with that of the largest population first.
    """
    loose = [loose_name(name) for name in names]
    order = sorted(range(len(names)), key=lambda index: -sizes[index])
    sets: dict[int, list[int]] = {}
    taken: set[int] = set()
    for large, small in combinations(order, 2):
        stray = sizes[small] <= _STRAY and sizes[small] < sizes[large]
        if taken.isdisjoint((large, small)) and (
            loose[large] == loose[small] or (stray and _is_slip(loose[small], loose[large]))
        ):
            sets.setdefault(large, [large]).append(small)
            taken.add(small)
    return list(sets.values())


def _is_slip(name: str, meant: str) -> bool:
    """Say whether a name is another cut short, or with one letter wrong.

    Names that differ in a number or by their last letter, as SiteA and SiteB, are meant to differ.
    So are short codes, with or without a year: CA_2006 and CT_2006.
    """
    if re.findall(r"\d+", name) != re.findall(r"\d+", meant):
        return False
    if len(name) > 1 and meant.startswith(name):
        return True
    letters = min(sum(map(str.isalpha, each)) for each in (name, meant))
    if letters < 5 or abs(len(name) - len(meant)) > 1 or name[0] != meant[0]:
        return False
    if name[:-1] in (meant, meant[:-1]):
        return name[-1] == meant[-1]
    same = sum(block.size for block in SequenceMatcher(None, name, meant).get_matching_blocks())
    return same >= max(len(name), len(meant)) - 1
