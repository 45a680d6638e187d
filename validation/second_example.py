"""The paper's second example: serial founding of four islands."""

import numpy as np

import diyabc
from diyabc.reporting.figures import figure_bytes
from diyabc.views.blocks import Plot, Series, number
from validation.page import DOCS, simulated, table

#: What the data were simulated with, and the paper's median for the real birds.
TRUE_AND_PAPER = {
    "NS": (7500, "7,446"),
    "DB": (3, ""),
    "NF1": (18, 18),
    "NF2": (170, 173),
    "NF3": (170, 168),
    "NF4": (290, 288),
    "severity_Norfolk": (3 * 7500 / 18, ""),
    "severity_Chatham": (3 * 7500 / 170, ""),
    "severity_South": (3 * 7500 / 170, ""),
    "severity_North": (3 * 7500 / 290, ""),
}


def islands(options):
    result = diyabc.estimate(simulated(options.work / "islands", "islands", 1_000_000), 1)
    keys = ("mean", "median", "mode", "q050", "q950", "sd")
    rows = [
        [name, f"{true:,.0f}", *(number(getattr(result.parameters[name], k)) for k in keys), paper]
        for name, (true, paper) in TRUE_AND_PAPER.items()
    ]
    yield (
        "islands",
        table(
            ["parameter", "true", "mean", "median", "mode", "5%", "95%", "sd", "paper's median"],
            rows,
        ),
    )
    (DOCS / "images").mkdir(exist_ok=True)
    (DOCS / "images" / "severity.svg").write_bytes(figure_bytes([_severities(result)], "svg"))


def _severities(result):
    grid = np.linspace(0, 4.5, 200)

    def density(values, weights):
        return np.exp(-0.5 * ((grid[:, None] - np.log10(values)) / 0.06) ** 2) @ weights

    series = []
    for index, name in enumerate(result.parameters):
        if name in result.derived:
            curve = density(result.arrays["posterior"][:, index], result.arrays["weights"])
            series.append(Series(name.removeprefix("severity_"), "line", 10**grid, curve))
    prior = result.arrays["prior"][:, -1]
    series.append(Series("prior", "guide", 10**grid, density(prior, np.full(len(prior), 1e-3))))
    return Plot(
        "Bottleneck severity (simulated data)", series, "DB × NS / NF", "density", log_x=True
    )
