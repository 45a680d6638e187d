import numpy as np
import pytest

import diyabc
from diyabc.statistics.catalogue import CATALOGUE
from tests.plain import sequences, snps
from tests.support import make_project


def project_of(folder, samples, data, group):
    events = "9; " + "; ".join(["0 sample 1"] * samples)
    return make_project(folder, events, data=data, groups=[group])


@pytest.mark.parametrize("unknown", [0, 0.15])
def test_sequence_kernels_equal_the_definitions(tmp_path, unknown):
    rng, chances = np.random.default_rng(1), np.array([0.88, 0.06, 0.04, 0.02]) * (1 - unknown)

    def texts(count):
        return ["".join(rng.choice(list("ACGTN"), 14, p=[*chances, unknown])) for _ in range(count)]

    everyone = [[texts(size), texts(size)] for size in (9, 4, 6)]
    data = "t\nL1 <M>\nL2 <H>\n" + "".join(
        "Pop\nx, <[]> <[]>\n" + "".join(f"a, <[{a}]> <[{b}]>\n" for a, b in zip(*each, strict=True))
        for each in everyone
    )
    skipped = {"SML", "FIS", *(["NHA", "NH2"] if unknown else [])}
    codes = [code for code in CATALOGUE["sequence"] if code not in skipped]
    group = {"marker": "sequence", "statistics": codes, "loci": {"L1": {}, "L2": {}}}
    project = project_of(tmp_path, 3, data, group)
    expected = {
        c.name: sequences.statistic(c.statistic.code, c.samples, everyone) for c in project.columns
    }
    assert diyabc.observed_statistics(project) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("missing", [0, 0.4])
def test_snp_kernels_equal_the_definitions(tmp_path, missing):
    rng, lines = np.random.default_rng(2), ["t", "IND SEX POP" + " A" * 40 + " H" * 20]
    for sample, size in enumerate((6, 2, 9, 3, 4)):
        counts = rng.binomial([2] * 40 + [1] * 20, rng.beta(0.3, 0.6, 60), (size, 60))
        counts[rng.random(counts.shape) < missing] = 9
        lines += [f"a F P{sample} {' '.join(map(str, row))}" for row in counts]
    codes = [code for code in CATALOGUE["snp"] if code not in ("FISm", "DEN")]
    group = {"marker": "snp", "statistics": codes}
    project = project_of(tmp_path, 5, "\n".join(lines), group)
    loci = [
        [
            (n := int(np.count_nonzero(own)), np.count_nonzero(own == 1) / max(n, 1))
            for own in (sample.alleles[:, locus] for sample in project.data.samples)
        ]
        for locus in range(len(project.data.loci))
    ]
    expected = {c.name: snps.statistic(c.statistic.code, c.samples, loci) for c in project.columns}
    assert diyabc.observed_statistics(project) == pytest.approx(expected, abs=1e-9)
