"""Migration beside msprime, and sequences and SNPs beside DIYABC."""

import json
import shutil
import time

import msprime

import diyabc
from benchmarks.measure import earlier, ours
from benchmarks.rivals import Diyabc
from diyabc.data.genotypes import Marker
from diyabc.editing.draft import Draft
from diyabc.project_file.assign import assign
from diyabc.statistics.presets import all_statistics

ROWS = {"mixed": 100_000, "snp": 18_000}
#: DIYABC-RF takes seconds for each row of pools.
_POOL_ROWS = 6
#: Isolation with migration: 4Nm = 2 each way.
SIZE, RATE, SPLIT = 2500, 2e-4, 15_000
INDIVIDUALS, LOCI = 25, 10


def _msprime_rows_a_second(rows=300):
    """Genotypes only, without statistics."""
    demography = msprime.Demography.island_model([SIZE] * 2, RATE)
    demography.add_mass_migration(SPLIT, source=1, dest=0, proportion=1)
    demography.add_migration_rate_change(SPLIT, rate=0)
    model, started = msprime.TPM(p=0.01, m=0.78, lo=1, hi=40), time.perf_counter()
    samples = {0: INDIVIDUALS, 1: INDIVIDUALS}
    for tree in msprime.sim_ancestry(
        samples, demography=demography, num_replicates=LOCI * rows, random_seed=1
    ):
        msprime.sim_mutations(tree, 5e-4, model=model).genotype_matrix()
    return rows / (time.perf_counter() - started)


def migration(_, scratch):
    folder = diyabc.plan_project(scratch / "migration", [INDIVIDUALS] * 2, LOCI).folder
    events = (
        f"{SIZE} {SIZE}\\n0 sample 1\\n0 sample 2\\n0 migrate 1 2 {RATE}\\n0 migrate 2 1 {RATE}\\n"
        f"{SPLIT} merge 1 2"
    )
    for setting in (f'scenarios.1.events="{events}"', "groups.1.mutation.mean_rate=5e-4"):
        Draft(folder).apply(lambda values, _, setting=setting: assign(values, setting))
    ours("simulate", folder, "--rows", 1)
    theirs = _msprime_rows_a_second()
    rate = 300_000 / ours("simulate", folder, "--rows", 300_001, "--threads", 1).seconds
    row = ["isolation with migration", f"{rate:,.0f}", f"{theirs:,.0f}", f"{rate / theirs:.0f}"]
    yield "migration", ["case", "our rows/s", "msprime", "ratio"], [row]


def other_markers(rival, scratch):
    if not rival.cases:
        print("Skipped sequences and SNPs: give --cases.")
        return
    table = []
    for case, rows in ROWS.items():
        project = diyabc.import_project(rival.cases / case, scratch / case, table=False).project
        theirs = rival.rows_per_second(project, case, scratch / f"{case}-rival")
        for model in ("weighted", "hudson") if project.snps else ("",):
            if model:
                ours("set", project.folder, f"groups.1.genealogies={model}")
            ours("simulate", project.folder, "--rows", 6)
            rate = (
                rows / ours("simulate", project.folder, "--rows", rows + 6, "--threads", 1).seconds
            )
            name = f"{case}, `{model}`" if model else case
            table.append([name, f"{rate:,.0f}", f"{theirs:,.1f}", f"{rate / theirs:.0f}"])
    yield "markers", ["case", "our rows/s", rival.name, "ratio"], table


def pool_seq(rival, scratch):
    """DIYABC-RF's four pools of 200 genes at 1,000 loci, by processor time."""
    if not (rival.cases and isinstance(rival, Diyabc)):
        print("Skipped pool-seq: give --cases and --diyabc.")
        return
    folder = scratch / "poolseq"
    diyabc.import_project(rival.cases / "poolseq", folder, table=False)
    ours("set", folder, "groups.1.count=1000")
    theirs = rival.rows_per_cpu_second(diyabc.load_project(folder), scratch / "rival", _POOL_ROWS)
    table, rows = [], 3000
    for model in ("weighted", "hudson"):
        ours("set", folder, f"groups.1.genealogies={model}")
        ours("simulate", folder, "--rows", 6)
        rate = rows / ours("simulate", folder, "--rows", rows + 6, "--threads", 1).cpu_seconds
        table.append([f"`{model}`", f"{rate:,.0f}", f"{theirs:,.1f}", f"{rate / theirs:.0f}"])
    yield "pool-seq", ["genealogies", "our rows/s", rival.name, "ratio"], table


def eight_samples(options, scratch):
    """Eight samples of ten with all of DIYABC's statistics, beside another version of ours."""
    folder = diyabc.plan_project(scratch / "eight", [10] * 8, 5000, "snp").folder
    codes = json.dumps(all_statistics(Marker.SNP, 8))
    ours("set", folder, f"groups.1.statistics={codes}")
    versions = {"this one": ({}, 1000)}
    if options.earlier:
        versions["the earlier one"] = earlier(options.earlier, scratch), 100
    table = []
    for name, (how, rows) in versions.items():
        shutil.rmtree(folder / "tables", ignore_errors=True)
        ours("simulate", folder, "--rows", 1, **how)
        start = ours("simulate", folder, "--rows", 2, "--threads", 1, **how).seconds
        whole = ours("simulate", folder, "--rows", rows + 2, "--threads", 1, **how).seconds
        table.append([name, f"{rows / (whole - start):,.1f}"])
    yield "eight samples", ["version", "rows/s after start-up"], table
