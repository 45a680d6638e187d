"""How far the results move with the seed, beside the Monte Carlo errors that they claim."""

import numpy as np

import diyabc
from diyabc.editing.draft import Draft
from diyabc.project_file.assign import assign
from validation.page import simulated, table


def _cattle(work, seed):
    if not (folder := work / f"cattle-{seed}").exists():
        diyabc.copy_sample("cattle", folder)
        Draft(folder).apply(lambda values, _: assign(values, f"simulation.seed={seed}"))
    return simulated(folder, None, 100_000)


def ten_seeds(options):
    projects, rows = [_cattle(options.work, seed) for seed in range(1, 11)], []
    forest = {"method": "forest", "trees": 100}
    for label, estimate, compare in (
        ("the default", {}, {}),
        ("1,000 rows kept", {"keep": 1000}, {"logistic": 1000}),
        ("forests of 100 trees", forest, forest),
    ):
        results = [diyabc.estimate(project, 1, **estimate) for project in projects]
        medians, sds, claimed = (
            np.array([[getattr(s, key) for s in getattr(r, part).values()] for r in results])
            for part, key in (
                ("parameters", "median"),
                ("parameters", "sd"),
                ("monte_carlo_error", "median"),
            )
        )
        moved = medians.std(axis=0, ddof=1) / sds.mean(axis=0)
        choices = [diyabc.compare(project, **compare) for project in projects]
        chances = [result.support[0].probability for result in choices]
        errors = [next(iter(result.monte_carlo_error.values())) for result in choices]
        rows.append(
            [
                label,
                f"{moved.mean():.2f} ({(claimed / sds).mean():.2f})",
                f"{moved.max():.2f}",
                sum(result.has("noisy") for result in results),
                f"{np.std(chances, ddof=1):.3f} ({np.sqrt(np.mean(np.square(errors))):.3f})",
            ]
        )
    columns = ["medians, on average", "at most", "called `noisy`", "probability of admixture"]
    yield "seeds", table(["method", *columns], rows)
