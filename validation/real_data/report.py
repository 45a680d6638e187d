"""The table of all cases."""

import numpy as np

from validation.page import table
from validation.real_data import discovery, filters, inbreeding, linkage, scale
from validation.real_data.case import measure

CASES = {**filters.CASES, **inbreeding.CASES, **discovery.CASES, **linkage.CASES, **scale.CASES}
_COLUMNS = ["treated", "95% intervals cover", "estimate / truth", "wrong above 0.95"]


def _row(work, name, treated):
    count, shares, covered, wrong = measure(work, name, CASES[name], treated)
    medians, each = np.median(shares, axis=0), covered.mean(axis=0)
    print(name, treated, CASES[name].quantities, medians.round(2), each.round(2), flush=True)
    return [
        *([name, count] if treated else ["… untreated", ""]),
        f"{covered.mean():.0%} ({each.min():.0%} to {each.max():.0%})",
        f"{medians.min():.2f} to {medians.max():.2f}",
        int(wrong.sum()),
    ]


def real_data(options):
    rows = [
        _row(options.work / "real", name, treated)
        for name, case in CASES.items()
        for treated in ([True, False] if case.untreated else [True])
    ]
    yield "real data", table(["data", *_COLUMNS], rows)
