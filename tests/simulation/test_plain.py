"""The fast kernels against the plain simulator, on histories that take each of their shortcuts."""

import random

import numpy as np
import pytest

from diyabc.simulation.simulator import Simulator
from tests.plain.simulator import Genealogy, alleles
from tests.support import LIMIT, make_project, mutation, slow, z_scores


def features(genes):
    first, second = genes[:12], genes[12:]
    ends = [(first == 0).mean(), (second == 20).mean(), (genes % 2).mean()]
    return [*ends, first.mean(), first.var(), len(set(second)), (first[:, None] == second).mean()]


@pytest.mark.parametrize(
    ("founders", "apart", "rate", "p", "sni"),
    [(2, 300, 1e-3, 0.0, 0), (6, 9000, 2e-3, 0.4, 0), slow(15, 100_000, 2e-3, 0.1, 3e-4)],
)
@pytest.mark.slow
def test_the_same_distribution(tmp_path, founders, apart, rate, p, sni):
    def plain(rng):
        tree = Genealogy(rng, [400, 900, 200])
        tree.sample(0, 1, 0, 12)
        tree.sample(5, 2, 1, 12)
        tree.resize(8, 1, founders)
        tree.resize(14, 1, 700)
        tree.split(60, 2, 1, 3, 0.25)
        tree.merge(apart, 1, 3)
        found = alleles(rng, tree.root(), 10, rate, p, sni, motif=2, states=11)
        return np.array([found[gene] for gene in sorted(found)])

    project = make_project(
        tmp_path,
        f"400 900 200; 0 sample 1; 5 sample 2; 8 varNe 1 {founders}; 14 varNe 1 700; "
        f"60 split 2 1 3 0.25; {apart} merge 1 3",
        samples=[6, 6],
        mutations=mutation(rate, p, sni),
        states=11,
    )
    simulator, fast, rng = Simulator(project, project.scenarios[0]), [], random.Random(1)
    for row in range(6000):
        simulator.rows(row, row + 1)
        fast.append(features(simulator.workspace.genes.astype(int)))
    assert z_scores(fast, [features(plain(rng)) for _ in range(6000)]).max() < LIMIT
