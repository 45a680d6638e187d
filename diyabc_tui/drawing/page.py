"""Draws the entries of a page: a heading, and its text in a column beside it."""

from rich.text import Text

from diyabc.views.page import MARGIN, Entry


def draw_entry(entry: Entry, width: int, with_key: bool = True) -> Text:
    first, *rest = entry.lines(width, with_key) or [""]
    text = Text.assemble((entry.heading.ljust(MARGIN), "bold"), first, no_wrap=True)
    if entry.key and with_key:
        text.stylize("bold reverse", MARGIN, MARGIN + len(entry.key) + 2)
    return text.append("".join(f"\n{' ' * MARGIN}{line}" for line in rest))
