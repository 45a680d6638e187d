"""The table of all cases."""

import numpy as np

from validation.page import table
from validation.real_data import discovery, filters, inbreeding, linkage, pools, scale
from validation.real_data.case import measure

CASES = {**filters.CASES, **inbreeding.CASES, **discovery.CASES, **linkage.CASES, **scale.CASES}
_COLUMNS = ["treated", "95% intervals cover", "estimate / truth", "wrong above 0.95"]


def _row(work, name, case, treated):
    count, shares, covered, wrong = measure(work, name, case, treated)
    medians, each = np.median(shares, axis=0), covered.mean(axis=0)
    print(name, treated, case.quantities, medians.round(2), each.round(2), flush=True)
    return [
        *([name, count] if treated else ["… untreated", ""]),
        f"{covered.mean():.0%} ({each.min():.0%} to {each.max():.0%})",
        f"{medians.min():.2f} to {medians.max():.2f}",
        int(wrong.sum()),
    ]


def _table(options, cases):
    rows = [
        _row(options.work / "real", name, case, treated)
        for name, case in cases.items()
        for treated in ([True, False] if case.untreated else [True])
    ]
    return table(["data", *_COLUMNS], rows)


def real_data(options):
    yield "real data", _table(options, CASES)


def real_pools(options):
    yield "real pools", _table(options, pools.CASES)
