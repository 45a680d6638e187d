"""Whether SNPs that now and then share a genealogy spread a row's statistics any wider."""

import numpy as np

import diyabc
from diyabc.editing.draft import Draft
from diyabc.simulation.simulator import Simulator
from validation.page import table

ROWS, LOCI = 40_000, 100
_SAMPLED = "0 sample 1\n0 sample 2\n"
#: The individuals of each of two samples, and their history.
HISTORIES = {
    "a recent split": (10, f"5000 5000\n{_SAMPLED}500 merge 1 2"),
    "an old split": (10, f"500 500\n{_SAMPLED}5000 merge 1 2\n5000 varNe 1 50000"),
    "a crash": (10, f"50 50\n{_SAMPLED}20 merge 1 2\n200 varNe 1 20000"),
    "migration": (
        2,
        f"1000 1000\n{_SAMPLED}0 migrate 1 2 1e-4\n0 migrate 2 1 1e-4\n50000 merge 1 2",
    ),
}
_CODES = ("HW", "HB", "NEI")


def spread_ratios(folder, individuals, events, rows=ROWS):
    """Each statistic's standard deviation over rows, as a share of that with independent loci.

    The latter follows from the statistic's variance among loci.
    """

    def edit(values, _):
        values["scenarios"], values["priors"] = [{"name": "one", "events": events}], {}
        values["groups"][0]["statistics"] = [code + end for code in _CODES for end in "mv"]

    if not folder.exists():
        diyabc.plan_project(folder, [individuals] * 2, LOCI, "snp")
        Draft(folder).apply(edit)
    project = diyabc.load_project(folder)
    found = Simulator(project, project.scenarios[0]).rows(0, rows).statistics.astype(float)
    columns = dict(zip(project.statistics, found.T, strict=True))
    means = [name for name in columns if "m_" in name]
    among_loci = [columns[name.replace("m_", "v_")].mean() for name in means]
    return np.sqrt([columns[name].var() * LOCI for name in means] / np.array(among_loci))


def snp_spread(options):
    rows = []
    for name, history in HISTORIES.items():
        ratios = spread_ratios(options.work / f"spread-{name.replace(' ', '-')}", *history)
        rows.append([name, f"{ratios.min():.3f} to {ratios.max():.3f}"])
    yield "snp spread", table(["history", "spread, over that of independent loci"], rows)
