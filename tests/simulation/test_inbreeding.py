"""Inbreeding in the simulations of every diploid marker, against theory."""

import numpy as np
import pytest

import diyabc
from diyabc.editing.assignments import apply_setting
from diyabc.editing.draft import Draft
from diyabc.simulation.simulator import Simulator
from tests.plain.microsatellites import fis
from tests.support import assert_mean, genepop_text, simulated, snp_text, write_project

TWO = "2000 2000; 0 sample 1; 0 sample 2; 0 merge 1 2"
MARKERS = ("microsatellite", "sequence", "snp")


def project_of(folder, marker, inbreeding, tag="A", statistics=None):
    """Two samples of one population, of which the second is inbred."""
    settings = {"samples": (12, 12), "loci": 8, "tag": tag, "statistics": statistics or ["NAL"]}
    if marker == "snp":
        group = {"marker": "snp", "statistics": statistics or ["HWm"]}
        settings = {"data": snp_text((12, 12), tag * 60), "groups": [group]}
    elif marker == "sequence":
        text = "ACGT" * 50
        rows = (
            f"i{n}, " + f"<[{text}]{f'[{text}]' * (tag == 'A' or n % 2 == 0)}> " * 8
            for n in range(12)
        )
        sample = "Pop\n" + "\n".join(rows) + "\n"
        sexes = genepop_text([], 8, tag)
        group = {"marker": "sequence", "statistics": statistics or ["NHA"]}
        group |= {
            "loci": {f"L{n}": {} for n in range(1, 9)},
            "mutation": {"mean_rate": 1e-6, "locus_rate": {"shape": 0}},
        }
        settings = {"data": sexes + sample + sample.replace("i", "j"), "groups": [group]}
    write_project(folder, TWO, **settings)
    Draft(folder).apply(lambda v, p: apply_setting(v, p, f"samples.2.inbreeding={inbreeding}"))
    return diyabc.load_project(folder)


def genotypes(sample):
    return [
        [tuple(filter(None, g)) for g in locus] for locus in sample.alleles.swapaxes(0, 1).tolist()
    ]


@pytest.mark.parametrize("tag", "AX")
@pytest.mark.parametrize("marker", MARKERS)
def test_heterozygotes_fall_by_the_inbreeding_and_haploids_are_untouched(tmp_path, marker, tag):
    project = project_of(tmp_path, marker, 0.6, tag)
    simulator, shares = Simulator(project, project.scenarios[0]), []
    for row in range(400):
        outbred, inbred = (s.alleles for s in simulator.data_set(row, project.data)[1].samples)
        diploid = outbred[:, 0, 1] > 0
        within = [np.mean(a[diploid, :, 0] != a[diploid, :, 1]) for a in (outbred, inbred)]
        # Neighbours among the haploids, or else among all, must stay as unlike as any two genes.
        rest = ~diploid if tag == "X" else diploid
        apart = [np.mean(a[rest][1:, :, 0] != a[rest][:-1, :, 0]) for a in (outbred, inbred)]
        shares.append((within[1] - 0.4 * within[0], apart[1] - apart[0], within[0]))
    lacking, between, diversity = np.transpose(shares)
    assert_mean(lacking, 0, 0.1 * diversity.mean())
    assert_mean(between, 0, 0.1 * diversity.mean())


@pytest.mark.parametrize("tag", "AX")
@pytest.mark.parametrize("marker", MARKERS)
def test_a_prior_brings_fis_which_equals_its_definition(tmp_path, marker, tag):
    project = project_of(tmp_path, marker, "{min=0,max=1}", tag)
    name = "FISm_2" if marker == "snp" else "FIS_1_2"
    assert project.statistics[2:] == [name]
    for row in range(5):
        found, data = Simulator(project, project.scenarios[0]).data_set(row, project.data)
        if marker == "sequence":  # a back mutation gives one sequence a second number
            data = merged(data)
        assert found.statistics[0, -1] == pytest.approx(fis(genotypes(data.samples[1])), abs=1e-6)
    rows = simulated(project, 500)
    assert np.corrcoef(rows["inbreeding_2"], rows[name])[0, 1] > 0.8


def merged(data):
    for index, locus in enumerate(data.loci):
        numbers = np.append(0, np.unique(locus.haplotypes, axis=0, return_inverse=True)[1] + 1)
        for sample in data.samples:
            sample.alleles[:, index] = numbers[sample.alleles[:, index]]
    return data


def test_given_values_replace_the_prior(tmp_path):
    project = project_of(tmp_path, "microsatellite", "{min=0,max=0.5}")
    made = diyabc.generate(project, 1, count=3, values={"inbreeding_2": 1})
    assert made.arrays["statistics"][:, -1].tolist() == [1, 1, 1]
    with pytest.raises(diyabc.UserError, match="inbreeding_2=2: it is a chance"):
        diyabc.generate(project, 1, values={"inbreeding_2": 2})
