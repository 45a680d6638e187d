"""The view of simulated data files."""

from diyabc.errors import counted
from diyabc.results.generated import Generated
from diyabc.views.blocks import Cell, Table, View, number_cell
from diyabc.views.wording import about_truth

_SHOWN = 100


def generated_view(result: Generated) -> View:
    values = result.arrays["parameters"].tolist()
    rows = [
        [Cell(file), *map(number_cell, row)]
        for file, row in zip(result.files, values[:_SHOWN], strict=False)
    ]
    return View(
        label=f"simulated files: {result.scenario}",
        headline=f"Wrote {counted(len(result.files), 'simulated data file')} in {result.folder}.",
        method=f"Under '{result.scenario}', {about_truth(result.provenance.settings)}. truth.csv, "
        "beside the files, has each one's parameters and statistics.",
        blocks=[Table("True values", ["file", *result.parameters], rows)],
        findings=result.findings,
    )
