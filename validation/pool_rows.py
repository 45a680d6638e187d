"""Our simulated pools against DIYABC-RF's, at the true values of its example."""

import shutil

import numpy as np

import diyabc
from benchmarks.rivals import simulate_by_diyabc
from diyabc.editing.draft import Draft
from diyabc.table.reference import scenario_tables
from tests.support import LIMIT, z_scores
from validation.page import simulated, table
from validation.pool_seq import ADMIXTURE, TRUTH

#: DIYABC-RF keeps its first locus whatever its reads, which shows in ML where loci are few.
_LOCI, _THEIR_ROWS, _OUR_ROWS = 1000, 200, 4000
#: DIYABC-RF miscounts these.
_LEFT_OUT = ("FST2v", "FST3v")
_CASES = {"the same values": {}, "N2 10% larger": {"N2": 2200}, "t21 10% longer": {"t21": 550}}


def pool_rows(options):
    if not (options.cases and options.diyabc):
        print("Skipped DIYABC-RF's simulated pools: give --cases and --diyabc.")
        return
    work, rows = options.work / "pool-rows", []
    theirs = _statistics(_simulated_by(options.diyabc.resolve(), options.cases, work), "imported")
    for label, changes in _CASES.items():
        _at_true_values(options.cases, work / label, changes)
        ours = _statistics(simulated(work / label, None, _OUR_ROWS), "simulated")
        means, variances = z_scores(ours, theirs)
        apart = np.count_nonzero(np.maximum(means, variances) > LIMIT)
        rows.append(
            [label, f"{means.max():.1f}", f"{variances.max():.1f}", f"{apart} of {len(means)}"]
        )
    columns = ["our rows at", "largest z, means", "largest z, variances", f"beyond {LIMIT}"]
    yield "pool-seq rows", table(columns, rows)


def _at_true_values(cases, folder, changes):
    def fix(values, _):
        values["scenarios"] = [values["scenarios"][2] | {"weight": 1}]
        # DIYABC-RF needs a parameter to draw.
        rate = {"law": "uniform", "min": ADMIXTURE - 0.01, "max": ADMIXTURE + 0.01}
        values["priors"] = TRUTH | changes | {"ra": rate}
        values["groups"][0]["count"] = _LOCI

    if not folder.exists():
        diyabc.import_project(cases / "poolseq", folder, table=False)
        Draft(folder).apply(fix)
    return diyabc.load_project(folder)


def _simulated_by(program, cases, work):
    if not (work / "imported").exists():
        shutil.rmtree(folder := work / "exported", ignore_errors=True)
        simulate_by_diyabc(program, _at_true_values(cases, work / "model", {}), folder, _THEIR_ROWS)
        diyabc.import_project(folder, work / "imported")
    return diyabc.load_project(work / "imported")


def _statistics(project, source):
    (own,) = scenario_tables(project, source)
    names = sorted(name for name in own.statistics if not name.startswith(_LEFT_OUT))
    return np.concatenate(list(own.blocks("statistics", names)))
