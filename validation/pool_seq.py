"""DIYABC-RF's pool-seq example, whose file names the scenario and the values that made it."""

import diyabc
from diyabc.editing.draft import Draft
from diyabc.project_file.assign import assign
from diyabc.views.blocks import number
from validation.page import simulated, table

TRUTH = {"N1": 7000, "N2": 2000, "N3": 4000, "N4": 3000, "t431": 200, "t32": 300, "t21": 500}
ADMIXTURE = 0.3
#: SNPs alone set no scale, so only ratios can be estimated.
RATIOS = ("N2/N1", "N3/N1", "N4/N1", "t431/N4", "t32/N3", "t21/N1", "t431/t21", "t32/t21")
_LOCI, _ROWS = 2000, 12_000


def pool_seq(options):
    if not options.cases:
        print("Skipped DIYABC-RF's pool-seq example: give --cases.")
        return
    if not (folder := options.work / "pool-seq").exists():
        diyabc.import_project(options.cases / "poolseq", folder, table=False)
        Draft(folder).apply(lambda values, _: assign(values, f"groups.1.count={_LOCI}"))
    project = simulated(folder, None, _ROWS)
    choice = diyabc.compare(project, method="network")
    columns = [each.name for each in project.scenarios]
    yield "pool-seq choice", table(columns, [[f"{s.probability:.3f}" for s in choice.scenarios]])
    named = {ratio.replace("/", "_over_"): ratio for ratio in RATIOS}
    derived = [f"{name}={ratio}" for name, ratio in named.items()]
    found = diyabc.estimate(project, 3, derived=derived).parameters
    rows = []
    for name, ratio in {"ra": "ra", **named}.items():
        top, _, bottom = ratio.partition("/")
        true, each = TRUTH[top] / TRUTH[bottom] if bottom else ADMIXTURE, found[name]
        outside = "" if each.q025 <= true <= each.q975 else " (outside)"
        estimate = f"{number(each.median)} ({number(each.q025)} to {number(each.q975)})"
        rows.append([ratio, f"{number(true)}{outside}", estimate])
    yield "pool-seq estimates", table(["", "true", "median (95%)"], rows)
