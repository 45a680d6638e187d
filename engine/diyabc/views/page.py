"""A page of short entries under headings, which must fit a small terminal."""

import textwrap
from collections.abc import Iterable
from dataclasses import dataclass, replace

from diyabc.display import visible

#: The room that a terminal of 80 by 24 leaves for a headline and its page.
WIDTH, HEIGHT = 77, 21
#: The width of the column of headings.
MARGIN = 11


@dataclass(frozen=True)
class Entry:
    #: Empty for one that carries on under the heading before it.
    heading: str
    text: str
    #: In the interface, the key that does what it says; elsewhere, the words of the command.
    key: str = ""
    command: tuple[str, ...] = ()
    #: What is beyond so many lines is cut off.
    most_lines: int = 3

    def lines(self, width: int = WIDTH, with_key: bool = True) -> list[str]:
        """Wrap its text to fit beside the headings."""
        text = f"[{self.key}] {self.text}" if self.key and with_key else self.text
        return textwrap.wrap(
            visible(text), max(width - MARGIN, 20), max_lines=self.most_lines, placeholder=" …"
        )


def height(headline: str, entries: Iterable[Entry]) -> int:
    """Count the lines that a page takes in the smallest terminal."""
    return len(textwrap.wrap(headline, WIDTH)) + sum(len(entry.lines()) for entry in entries)


def under(heading: str, entries: Iterable[Entry]) -> list[Entry]:
    """Put the entries under one heading."""
    return [replace(entry, heading=heading * (index == 0)) for index, entry in enumerate(entries)]
