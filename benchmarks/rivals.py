"""What our speed is set against: DIYABC itself, or msprime as a stand-in for it."""

import shutil
import time

import msprime

from benchmarks.measure import measure
from diyabc.exchange.diyabc_export import header_text


class Diyabc:
    name = "DIYABC"

    def __init__(self, program):
        self.program = program

    def rows_per_second(self, project, case, folder):
        folder.mkdir()
        shutil.copy(project.folder / "data.gen", folder)
        (folder / "header.txt").write_text(header_text(project, "data.gen"), encoding="utf-8")
        measure(self.program, "-p", "./", "-n", "t:1;c:1;s:1", cwd=folder)
        rows = int(500 * Yardstick.DIYABC[case])
        run = measure(self.program, "-p", "./", "-r", rows, "-g", rows, "-t", 1, cwd=folder)
        return rows / run.seconds


class Yardstick:
    """msprime on one history of `admixture`, to which DIYABC 2.1 has a known ratio."""

    name = "DIYABC, from the yardstick"
    DIYABC = {"admixture": 2.05, "islands": 1.6, "cattle": 0.55}  # noqa: RUF012

    def rows_per_second(self, project, case, folder, rows=300):
        demography = msprime.Demography.isolated_model([5000] * 6)
        for when, source, dest, share in (
            (50, 1, 4, 0.6),
            (50, 1, 2, 1),
            (500, 4, 0, 1),
            (20_000, 2, 5, 0.4),
            (20_000, 2, 3, 1),
            (35_000, 5, 0, 1),
            (275_000, 3, 0, 1),
        ):
            demography.add_mass_migration(when, source=source, dest=dest, proportion=share)
        samples = [msprime.SampleSet(30, i, when) for i, when in enumerate([0, 0, 2, 4])]
        model = msprime.TPM(p=0.01, m=0.78, lo=1, hi=40)
        started = time.perf_counter()
        for tree in msprime.sim_ancestry(
            samples, demography=demography, num_replicates=10 * rows, random_seed=1
        ):
            msprime.sim_mutations(tree, 5e-4, model=model).genotype_matrix()
        return self.DIYABC[case] * rows / (time.perf_counter() - started)
