"""The same measures of our genealogies and of msprime's."""

from itertools import combinations_with_replacement

import msprime
import numpy as np

from diyabc.simulation.simulator import Simulator


def _measures(parent, time, genes):
    """The height, the length, and a pair's time within and between samples: 1.1, 1.2, 2.2…"""

    def meeting(a, b):
        while a != b:  # parents have higher numbers than their children
            a, b = (parent[a], b) if a < b else (a, parent[b])
        return time[a]

    first = np.cumsum([0, *genes]).tolist()
    pairs = combinations_with_replacement(range(len(genes)), 2)
    length = sum(time[above] - own for above, own in zip(parent[:-1], time, strict=False))
    return [time[-1], length, *(meeting(first[a], first[b] + 1) for a, b in pairs)]


def our_genealogies(project, count, scenario=1):
    """For a project of one locus, with two genes or more in each sample."""
    genes = [np.count_nonzero(sample.alleles) for sample in project.data.samples]
    simulator, nodes, found = Simulator(project, project.scenario(scenario)), 2 * sum(genes) - 1, []
    for row in range(count):
        simulator.rows(row, row + 1)
        tree = simulator.workspace.tree
        found.append(_measures(tree.parent[:nodes].tolist(), tree.time[:nodes].tolist(), genes))
    return np.array(found)


def msprime_genealogies(demography, samples, count, **options):
    """`samples` holds each one's individuals, population and time."""
    sets, found = [msprime.SampleSet(*each) for each in samples], []
    for each in msprime.sim_ancestry(
        sets, demography=demography, num_replicates=count, random_seed=1, **options
    ):
        parent, genes = each.first().parent_array[:-1].tolist(), [2 * s[0] for s in samples]
        found.append(_measures(parent, each.nodes_time.tolist(), genes))
    return np.array(found)
