"""What our speed is set against: DIYABC itself, or msprime as a stand-in for it."""

import time
from functools import cached_property
from statistics import median

import msprime

import diyabc
from benchmarks.measure import measure

#: DIYABC's rows a second on one thread, in yardsticks.
IN_YARDSTICKS = {"admixture": 2.05, "islands": 1.6, "cattle": 0.55, "mixed": 3.7, "snp": 0.12}
#: Its seconds on two threads and a million rows, where the yardstick made 62 rows a second.
#: Its time for a test set of `accuracy` is not known that way.
SECONDS = {"compare": 7, "estimate": 8, "confidence": 5}
#: Short commands are timed by the median of so many runs.
TURNS = {"compare": 5, "estimate": 5}


class Yardstick:
    """msprime on one history of `admixture`, to which DIYABC 2.1 has a known ratio."""

    name = "DIYABC, by the yardstick"
    #: The folder of DIYABC's own example projects, if it is given.
    cases = None
    #: Likewise a clone of an earlier version of ours.
    earlier = None

    @cached_property
    def speed(self, rows=300):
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
        return rows / (time.perf_counter() - started)

    def rows_per_second(self, project, case, folder):
        return IN_YARDSTICKS[case] * self.speed

    def analysis_seconds(self, project, folder):
        """For `confidence` and `accuracy`, with 1,500 test sets."""
        seconds = {name: each * 62 / self.speed for name, each in SECONDS.items()}
        return seconds | {"confidence": 1500 * seconds["confidence"]}


def simulate_by_diyabc(program, project, folder, rows):
    """Have DIYABC make a table of the project in `folder` on one thread, and return its cost."""
    diyabc.export_diyabc(project, folder, table=False)
    measure(program, "-p", "./", "-n", "t:1;c:1;s:1", cwd=folder)
    return measure(program, "-p", "./", "-r", rows, "-g", rows, "-t", 1, cwd=folder)


class Diyabc(Yardstick):
    name = "DIYABC"

    def __init__(self, simulator, analyser):
        self._simulator, self._analyser = simulator or analyser, analyser

    def rows_per_second(self, project, case, folder):
        # DIYABC-RF hangs on a header with more mutation parameters than historical ones.
        program = self._analyser if case == "mixed" else self._simulator
        if not program:
            return super().rows_per_second(project, case, folder)
        rows = int(500 * IN_YARDSTICKS[case])
        return rows / simulate_by_diyabc(program, project, folder, rows).seconds

    def rows_per_cpu_second(self, project, folder, rows):
        return rows / simulate_by_diyabc(self._simulator, project, folder, rows).cpu_seconds

    def analysis_seconds(self, project, folder):
        if not self._analyser:
            return super().analysis_seconds(project, folder)
        rows = diyabc.export_diyabc(project, folder)
        measure(self._analyser, "-p", "./", "-n", "t:2;c:1;s:1", cwd=folder)

        def seconds(flag, settings):
            options = ("-p", "./", "-i", "run", "-m", "-t", 2, flag, settings)
            return measure(self._analyser, *options, cwd=folder).seconds

        def for_1500(flag, settings):
            """From runs with 10 and with 20 test sets, since 1,500 would take hours."""
            ten, twenty = (seconds(flag, settings.format(tests)) for tests in (10, 20))
            return ten + 149 * (twenty - ten)

        truth = "h:N=1000 t1=10 r1=0.6 t2=500 t3=10000 r2=0.4 t4=20000 t5=200000"
        truth += ";u:G1(0.0005 2 0.22 2 0 0)"
        choice, first = f"s:1,2,3;n:{rows};d:500;l:10000;m:1", f"s:1;n:{rows // 3};m:3400;t:3;p:o"
        return {
            "compare": median(seconds("-c", choice) for _ in range(TURNS["compare"])),
            "estimate": median(seconds("-e", first) for _ in range(TURNS["estimate"])),
            "confidence": for_1500("-f", f"{choice};r:1;t:{{}};{truth}"),
            "accuracy": for_1500("-b", f"{first};d:{{}};{truth}"),
        }
