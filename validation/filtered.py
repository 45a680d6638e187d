"""SNPs from msprime whose rare alleles were filtered out, with and without the treatment."""

import numpy as np

import diyabc
from validation.msprime_snps import write_snps
from validation.outside_data import THREE, one_of_the_three, study, three_origins
from validation.page import table

SETS = 102
#: Among 48 genes, a frequency of 0.05 takes three copies.
FILTERS = {"none": ("one-of-the-three", 1), "no singletons": ("mac-2", 2), "MAF 0.05": ("mac-3", 3)}


def _untreated(values, _):
    values["groups"][0].pop("mac", None)


def _figures(files, seed, name, *edits):
    history, true = one_of_the_three(seed)
    project = study(files, name, 24_000, three_origins, *edits)
    best = max(diyabc.compare(project).support, key=lambda each: each.probability)
    ratio = diyabc.estimate(project, true).parameters["N1/NA"]
    changes = (each for each in history.events if getattr(each, "initial_size", None))
    truth = history["A"].initial_size / next(changes).initial_size
    wrong = best.name != true and best.probability > 0.95
    return (
        project.groups[0].selection.mac,
        ratio.median / truth,
        ratio.q025 <= truth <= ratio.q975,
        wrong,
    )


def filtered_snps(options):
    rows = []
    for label, (folder, mac) in FILTERS.items():
        ways = {"as `new` has it": ("three",)}
        if mac > 1:
            ways = {"as `new` has it": (f"three-{folder}",), "without": ("three", _untreated)}
        for way, setup in ways.items():
            results = []
            for seed in range(1, SETS + 1):
                place = options.work / "outside" / folder / str(seed)
                history, _ = one_of_the_three(seed)
                files = write_snps(place, history, THREE, 1000, seed, one_a_tag=True, mac=mac)
                results.append(_figures(files, seed, *setup))
            found, shares, covered, wrong = np.array(results).T
            figures = f"{np.median(shares):.2f}", f"{covered.mean():.0%}", int(wrong.sum())
            rows.append([label, way, "" if way == "without" else int((found > 1).sum()), *figures])
    columns = ["filter found", "estimate / truth", "95% intervals cover", "wrong above 0.95"]
    yield "filtered snps", table(["filter", "simulations", *columns], rows)
