"""Data that our own simulator did not make: msprime's, read from files by `new`."""

import numpy as np

import diyabc
from diyabc.editing.draft import Draft
from diyabc.project_file.assign import assign
from validation.msprime_snps import diverged, write_snps
from validation.page import table

SIZE, SETS = 5000, 40
_ORIGINS = {"admixed": "split 3 1 2 ra", "from A": "merge 1 3", "from B": "merge 2 3"}
THREE = dict.fromkeys("ABC", 8)


def study(files, name, rows, *edits):
    """Start a project on these files as `new` does, make the edits, and give it a table.

    Data sets of one design have the same table, so the studies of one name share theirs.
    """
    vcf, populations = files
    folder, tables = vcf.parent / name, vcf.parents[2] / f"tables-{name}"
    if not folder.exists():
        diyabc.new_project(folder, vcf, populations=populations)
        for edit in edits:
            Draft(folder).apply(edit)
        tables.mkdir(exist_ok=True)
        (folder / "tables").symlink_to(tables.resolve())
    project = diyabc.load_project(folder)
    diyabc.simulate(project, rows)
    return project


def _hudson(values, _):
    assign(values, "groups.1.genealogies=hudson")


def _add_constant_size(values, _):
    values["scenarios"].append({"name": "constant", "events": "N1\n0 sample 1\n"})


def constant_size(options):
    """A population that never changed, sampled alone or after a split."""
    work, rows = options.work / "outside", []
    for model, edits in (("weighted", ()), ("hudson", (_hudson,))):
        chances, one, two = [], [], []
        for seed in range(1, SETS + 1):
            history = diverged({"A": SIZE}, [])
            files = write_snps(work / "one" / str(seed), history, {"A": 10}, 5000, seed)
            project = study(files, f"one-{model}", 16_000, _add_constant_size, *edits)
            chances.append(diyabc.compare(project).scenarios[0].logistic)
            one.append(diyabc.estimate(project, 1).parameters["N1/NA"].median)
            history = diverged({"A": SIZE, "B": SIZE}, [(1000, "B", "A", SIZE)])
            files = write_snps(work / "two" / str(seed), history, {"A": 10, "B": 10}, 2000, seed)
            project = study(files, f"two-{model}", 12_000, *edits)
            two.append(diyabc.estimate(project, 1).parameters["N1/NA"].median)
        sure = sum(chance > 0.95 for chance in chances)
        figures = (f"{np.mean(each):.2f}" for each in (one, two, chances))
        rows.append([f"`{model}`", *figures, f"{sure} of {SETS}"])
    columns = ["N1/NA, one sample", "N1/NA, two samples", "probability of a change", "above 0.95"]
    yield "constant size", table(["genealogies", *columns], rows)


def three_origins(values, _):
    start = "N1 N2 N3\n0 sample 1\n0 sample 2\n0 sample 3\n"
    values["scenarios"] = [
        {"name": name, "events": f"{start}ta {event}\nt merge 1 2\nt varNe 1 NA\n"}
        for name, event in _ORIGINS.items()
    ]
    values["priors"] |= {"ta": {"min": 10, "max": 500}, "ra": {"min": 0.001, "max": 0.999}}
    values["priors"]["conditions"] = ["t > ta"]


def one_of_the_three(seed):
    """A history from the priors of `three_origins`, and its name."""
    rng = np.random.default_rng(seed)
    *sizes, ancestor = rng.integers(10, 10_001, 4).tolist()
    t = ta = 0
    while t <= ta:
        t, ta = rng.integers(10, [10_001, 501]).tolist()
    history = diverged(dict(zip("ABC", sizes, strict=True)), [(t, "B", "A", ancestor)])
    share = [rng.uniform(0.001, 0.999), 1, 0][seed % 3]
    history.add_mass_migration(ta, source="C", dest="A", proportion=share)
    history.add_mass_migration(ta, source="C", dest="B", proportion=1)
    history.sort_events()
    return history, list(_ORIGINS)[seed % 3]


def wrong_scenarios(options):
    """How often `compare` says that no scenario fits, where that is so and where it is not."""
    work = options.work / "outside"
    outgroup = diverged(dict.fromkeys("ABC", 3000), [(300, "B", "A", 3000), (2000, "C", "A", 3000)])
    cases = {
        "one of the three": [one_of_the_three(seed) for seed in range(1, 301)],
        "an outgroup": [(outgroup, None)] * 20,
    }
    rows = []
    for name, histories in cases.items():
        results = []
        for seed, (history, _) in enumerate(histories, 1):
            folder = work / name.replace(" ", "-") / str(seed)
            files = write_snps(folder, history, THREE, 1000, seed, one_a_tag=True)
            results.append(diyabc.compare(study(files, "three", 24_000, three_origins)))
        counts = [
            sum(result.has(code) for result in results)
            for code in ("misfit", "out-of-reach", "open-choice", "noisy")
        ]
        wrong = sum(
            not (result.has("misfit") or result.has("open-choice")) and result.best.name != true
            for result, (_, true) in zip(results, histories, strict=True)
        )
        rows.append([name, len(results), *counts, wrong])
    columns = [
        "`misfit`",
        "`out-of-reach`",
        "`open-choice`",
        "`noisy`",
        "wrong, and called settled",
    ]
    yield "wrong scenarios", table(["true history", "data sets", *columns], rows)
