"""Tables with a known answer: made-up statistics, laid around a project's observed ones."""

import numpy as np

import diyabc
from diyabc.simulation.simulator import Rows
from diyabc.table.reference import scenario_tables
from tests.support import make_project, uniform


def toy_project(folder, tables, weights=None):
    """`tables` has for each scenario its values of r, and three statistics less the observed."""
    events = "9 9 9; 0 sample 1; 1 split 1 2 3 r; {} merge 2 3"
    scenarios = [events.format(2 + index) for index in range(len(tables))]
    project = make_project(folder, scenarios, {"r": uniform(0, 1)}, weights=weights)
    observed = np.array(list(diyabc.observed_statistics(project).values()))
    for table, (r, offsets) in zip(scenario_tables(project), tables, strict=True):
        table.store(0, Rows(r[:, None], (observed + offsets).astype(np.float32)))
    return project


def normal_table(rng, rows, shift):
    return rng.random(rows), rng.normal(size=(rows, 3)) + np.array([shift, 0, 0])


def posterior(shifts, weights):
    """The exact probabilities of scenarios made by `normal_table`."""
    density = np.exp(-np.square(shifts) / 2) * weights
    return density / density.sum()
