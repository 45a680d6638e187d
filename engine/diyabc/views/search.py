"""The view of a search."""

from diyabc.results.search import Search
from diyabc.views.blocks import Cell, Table, View, share_cell


def search_view(result: Search) -> View:
    features = [
        [Cell(f"{f.kind} {f.samples}"), share_cell(f.support)] for f in result.features[:12]
    ]
    histories = [
        [Cell(h.name), share_cell(h.probability), Cell(str(h.fit))] for h in result.histories[:6]
    ]
    return View(
        label=f"search: {result.verdict}",
        headline=result.verdict,
        method=str(result.errors),
        blocks=[
            Table("Features", ["feature", "support"], features),
            Table("Histories", ["history", "probability", "fit (p)"], histories),
        ],
        findings=result.findings,
    )
