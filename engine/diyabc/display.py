"""Makes text from users' files safe to show, and commands safe to paste into a shell.

Names keep their own characters inside the program. These functions are for where text leaves it.
"""

import os
import re
import shlex
from pathlib import Path

_RANGES = (
    r"\x00-\x08\x0b-\x1f\x7f-\x9f"  # control characters, but for tab and line feed
    r"\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069"  # these reorder the text around them
    r"\u2028\u2029"  # line and paragraph separators
    r"\ud800-\udfff\ufffe\uffff"  # no UTF-8 or XML file may hold these
)
#: A character that a terminal or a file format would obey or refuse, instead of showing it.
CONTROL = re.compile(rf"[\t\n{_RANGES}]")
_CONTROL_IN_LINES = re.compile(f"[{_RANGES}]")
_NAMED = {"\t": r"\t", "\n": r"\n", "\r": r"\r"}


def visible(text: str) -> str:
    r"""Return text as one line, with each control character spelt out, as in `\x1b`."""
    return text if text.isprintable() else CONTROL.sub(_spelt_out, text)


def visible_lines(text: str) -> str:
    """Return text with its control characters spelt out, but with its lines and tabs kept."""
    return _CONTROL_IN_LINES.sub(_spelt_out, text.replace("\r\n", "\n"))


def _spelt_out(match: re.Match[str]) -> str:
    code = ord(match[0])
    # Python keeps each undecodable byte of a file's name as a surrogate.
    if code < 0x80 or 0xDC80 <= code <= 0xDCFF:
        return _NAMED.get(match[0], rf"\x{code & 0xFF:02x}")
    return rf"\u{code:04x}"


def shell_command(*words: object) -> str:
    """Return the `diyabc-tui` command with these words, quoted for a shell.

    Give files and folders as `Path`, so that none is taken for an option or a command.
    """
    texts = ["diyabc-tui"]
    for index, word in enumerate(words):
        text = str(word)
        # zsh expands a leading "=", and a bare first word may be the name of a command.
        mistakable = text.startswith(("-", "=")) or (not index and re.fullmatch("[a-z-]+", text))
        if isinstance(word, Path) and mistakable:
            text = f".{os.sep}{text}"
        texts.append(_quoted(text))
    return " ".join(texts)


def _quoted(word: str) -> str:
    if not CONTROL.search(word):
        return shlex.quote(word)
    # Only $'…' can hold a control character without printing it.
    return "$'" + re.sub(rf"[\\'!]|{CONTROL.pattern}", _octal, word) + "'"


def _octal(match: re.Match[str]) -> str:
    try:
        raw = os.fsencode(match[0])
    except UnicodeEncodeError:  # then it is from a file's content, and in no file's name
        raw = match[0].encode(errors="surrogatepass")
    return "".join(rf"\{byte:03o}" for byte in raw)
