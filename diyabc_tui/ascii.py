"""ASCII-only drawing, for terminals and fonts that lack box and block characters."""

import os
import sys
import unicodedata
from functools import cache

from rich.cells import cell_len

_LIKE = {
    "-": "─–—−▔╌╸╺╴╶",
    "=": "━═",
    "|": "│┃║▏▎▍▌▊▉▐▕",
    "~": "┄",
    ":": "┊▒",
    ".": "·…▁▂",
    "#": "▅▆▇█■",
    "o": "▃▄",
    "*": "●•✓◆",
    ">": "▸▶→≥⏎",
    "<": "◂◀←≤",
    "^": "▲↑",
    "v": "▼↓",
    "x": "×",
    "u": "µ",
    "d": "δ",
    "l": "λ",
    "T": "θ",
    "t": "τ",
    "_": "□",
}
_TABLE = {character: plain for plain, characters in _LIKE.items() for character in characters}


def wants_ascii() -> bool:
    encoding = getattr(sys.__stdout__, "encoding", None) or "utf-8"
    return bool(os.environ.get("DIYABC_ASCII")) or not encoding.lower().startswith("utf")


@cache
def _plain(character: str) -> str:
    """Return an ASCII stand-in as wide as the character, so that columns stay aligned."""
    if character in _TABLE:
        return _TABLE[character]
    if "\u2500" <= character <= "\u257f":
        return "+"
    if "\u2800" <= character <= "\u28ff":
        return "." if (ord(character) - 0x2800).bit_count() < 3 else ":"
    letter = unicodedata.normalize("NFKD", character)[0]
    return (letter if letter.isascii() else "?") * cell_len(character)


def to_ascii(text: str) -> str:
    return text if text.isascii() else "".join(c if c.isascii() else _plain(c) for c in text)
