"""An HTML page that needs no other file, and runs no script. All text is escaped here."""

import html
from base64 import b64encode
from collections.abc import Iterable, Sequence

from diyabc.display import visible_lines
from diyabc.views.blocks import Table

#: A longer table is folded away.
_OPEN_ROWS = 25
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1d232a; max-width: 58rem; margin: 2rem auto;
  padding: 0 1rem; overflow-wrap: anywhere }
h1 { line-height: 1.2 } h2 { border-bottom: 1px solid #ccd; margin-top: 2.5rem }
h3 { margin: 2rem 0 0.3rem } a { color: #0072b2 } nav a { margin-right: 1rem }
p { white-space: pre-line } .muted, figcaption { color: #59636e; font-size: 0.9em }
.headline, summary { font-weight: 600 } summary { cursor: pointer }
.warning { border-left: 4px solid #e69f00; background: #fff7e6; padding: 0.4rem 0.7rem }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 0.2rem 1.2rem }
dt { font-weight: 600 } dd { margin: 0 }
details { margin: 1rem 0; overflow-x: auto }
table { border-collapse: collapse; font-size: 0.9em; overflow-wrap: normal }
th, td { padding: 0.15rem 0.6rem; text-align: left; border-bottom: 1px solid #e4e7eb }
th { border-color: #59636e } .n { text-align: right; white-space: nowrap;
  font-variant-numeric: tabular-nums }
figure, pre { display: inline-block; vertical-align: top; margin: 1rem 1rem 1rem 0 }
figure { max-width: 100%; break-inside: avoid }
img { max-width: 100% } pre { background: #f4f5f7; padding: 0.7rem }
@media print { nav, figcaption a { display: none } }
"""


class Page:
    def __init__(self, title: str) -> None:
        self._title = _escaped(title)
        self._parts: list[str] = []
        self._links: list[str] = []

    def section(self, title: str) -> None:
        anchor = f"section-{len(self._links) + 1}"
        self._links.append(f'<a href="#{anchor}">{_escaped(title)}</a>')
        self._parts.append(f'<h2 id="{anchor}">{_escaped(title)}</h2>')

    def text(self, text: str, style: str = "", tag: str = "p") -> None:
        if text:
            self._parts.append(f'<{tag} class="{style}">{_escaped(text)}</{tag}>')

    def items(self, texts: Iterable[str]) -> None:
        self._parts += ["<ul>", *(f"<li>{_escaped(text)}</li>" for text in texts), "</ul>"]

    def entries(self, pairs: Sequence[tuple[str, str]]) -> None:
        """Add texts beside their headings. A text with an empty heading carries on the last."""
        parts = (
            f"<dt>{_escaped(heading)}</dt><dd>{_escaped(text)}</dd>" for heading, text in pairs
        )
        self._parts += ["<dl>", *parts, "</dl>"] if pairs else []

    def table(self, table: Table) -> None:
        styles = [' class="n"' * table.is_numeric(index) for index in range(len(table.columns))]

        def row(tag: str, texts: Iterable[str]) -> str:
            pairs = zip(styles, texts, strict=True)
            return f"<tr>{''.join(f'<{tag}{s}>{_escaped(text)}</{tag}>' for s, text in pairs)}</tr>"

        short = len(table.rows) <= _OPEN_ROWS
        title = _escaped(table.title) + ("" if short else f" ({len(table.rows):,} rows)")
        self._parts += [
            f"<details{' open' * short}><summary>{title}</summary><table>",
            row("th", table.columns),
            *(row("td", (cell.text for cell in cells)) for cells in table.rows),
            "</table></details>",
        ]

    def figure(self, name: str, caption: str, svg: bytes, csv: bytes | None = None) -> None:
        """Add a figure as an image, which keeps its SVG identifiers apart from the others'."""
        numbers = (
            f' <a download="{_escaped(name)}.csv" href="{_inline("text/csv", csv)}">CSV</a>'
            if csv
            else ""
        )
        self._parts.append(
            f'<figure><img alt="{_escaped(caption)}" src="{_inline("image/svg+xml", svg)}">'
            f"<figcaption>{_escaped(caption)}{numbers}</figcaption></figure>"
        )

    def html(self) -> str:
        return "\n".join(
            [
                '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">',
                '<meta name="viewport" content="width=device-width, initial-scale=1">',
                '<meta name="diyabc-tui-format" content="1">',
                f"<title>{self._title}</title><style>{_STYLE}</style></head><body>",
                f"<h1>{self._title}</h1><nav>{' '.join(self._links)}</nav>",
                *self._parts,
                "</body></html>\n",
            ]
        )


def _escaped(text: str) -> str:
    return html.escape(visible_lines(text))


def _inline(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{b64encode(content).decode()}"
