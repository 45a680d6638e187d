"""Sets the observed frequency spectrum beside those simulated from a posterior."""

from collections.abc import Sequence
from itertools import combinations, islice

import numpy as np

from diyabc.arrays import Floats
from diyabc.model.project import Project
from diyabc.model.spectrum import SpectrumLimits, possible_columns
from diyabc.results.checks import SpectrumClass
from diyabc.statistics.catalogue import SPECTRA, Column

_MOST_SAMPLES, _MOST_PAIRS = 60, 15


def spectrum_columns(project: Project) -> list[Column]:
    """List the classes of the spectrum of each sample, and then of each pair."""
    if not (group := project.snps):
        return []
    samples = range(1, len(project.data.samples) + 1)
    columns = [
        Column(each, group.number, (sample,))
        for sample in samples[:_MOST_SAMPLES]
        for each in SPECTRA["SFS"]
    ]
    for pair in islice(sorted(combinations(samples, 2), key=max), _MOST_PAIRS):
        for each in SPECTRA["JSF"]:
            columns += [
                Column(each, group.number, (pair[a - 1], pair[b - 1]))
                for a, b in each.all_samples(2)
            ]
    return possible_columns(project, columns)


def spectrum_fit(
    project: Project, columns: Sequence[Column], observed: Floats, simulated: Floats
) -> list[SpectrumClass]:
    """Compare each class's observed share with its simulated ones, (data sets, columns)."""
    if not columns:
        return []
    limits, names, classes = SpectrumLimits(project), project.data.names, []
    # The simulated values have single precision, and a tie must stay one.
    for column, seen, values in zip(columns, observed.astype(np.float32), simulated.T, strict=True):
        low, high = np.quantile(values, [0.025, 0.975]).tolist()
        mean, sd = float(values.mean(dtype=float)), float(values.std(dtype=float))
        is_joint = len(column.samples) > 1
        cell = sorted(zip(column.samples, column.statistic.classes, strict=False))
        classes.append(
            SpectrumClass(
                column=column.name,
                samples=[names[sample - 1] for sample, _ in cell],
                counts=[] if is_joint else limits.counts(column),
                joint=[kind for _, kind in cell] if is_joint else [],
                observed=float(seen),
                fitted=mean,
                low=low,
                high=high,
                residual=(float(seen) - mean) / sd if sd else None,
            )
        )
    return classes
