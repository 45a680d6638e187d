"""Where one SNP was kept of each tag, the SNPs that tags had are found and simulated."""

from itertools import islice

import numpy as np
import pytest

from diyabc.observation.snps_per_tag import skewed_per_tag
from diyabc.reporting.methods_paragraph import methods_text
from tests.observation.test_linkage import TWO, changed, copies, fixes, independent, new
from tests.support import LIMIT, simulated
from validation.msprime_snps import diverged
from validation.real_data.linkage import tag_sites

SPLIT = diverged({"A": 3000, "B": 3000}, [(1000, "B", "A", 3000)])


def test_our_own_thinning_counts_the_snps_that_it_leaves_out(tmp_path):
    project = changed(new(tmp_path, copies(220, 5)), "groups.1.thin=contig")
    assert project.snps.thinned_from == 5
    assert fixes(project) == [("thinned-snps", "groups.1.per_tag=5")]
    project = changed(project, "groups.1.per_tag=5")
    assert not fixes(project)
    assert "one SNP was kept of a mean of 5 on a variable tag" in methods_text(project, [])[0]
    assert fixes(changed(project, "groups.1.thin=")) == [("thinned-snps", "groups.1.per_tag=")]


def test_only_near_snps_count_as_a_tag_of_a_chromosome(tmp_path):
    sites = [("chr1", 5000 * int(tag[3:]) + at, genes) for tag, at, genes in copies(100, 3)]
    assert changed(new(tmp_path, sites), "groups.1.thin=20000").snps.thinned_from == 3


@pytest.mark.parametrize(("mutations", "per_tag"), [(1, 1), (5, 5)])
def test_first_snps_show_how_diverse_their_tags_were(tmp_path, mutations, per_tag):
    project = new(tmp_path, islice(tag_sites(SPLIT, TWO, 1, mutations, kept=1), 1000))
    assert (project.snps.per_tag, fixes(project)) == (per_tag, [])


def test_random_snps_of_unequal_tags_are_not_taken_for_first_ones(tmp_path):
    rng = np.random.default_rng(1)
    positions = rng.integers(1, 140 + rng.exponential(120, 2000).clip(max=800).astype(int))
    sites = zip((f"tag{n}" for n in range(2000)), positions, independent(2000), strict=True)
    assert skewed_per_tag(new(tmp_path, sites).data) is None


@pytest.mark.slow
def test_thinned_tags_have_the_diversity_of_msprimes(tmp_path):
    history, samples = diverged({"A": 2000}, []), {"A": 3}
    sites = list(islice(tag_sites(history, samples, 1, 4), 200_000))
    first = {tag: genes for tag, _, genes in reversed(sites)}
    p = np.mean(list(first.values()), axis=1)
    real = 2 * p * (1 - p) * 6 / 5
    constant = ('scenarios.1.events="N1\\n0 sample 1"', "priors.N1=2000", "groups.1.independent=")
    project = changed(new(tmp_path, sites[:1000], samples), *constant, "groups.1.mac=1")

    def error(per_tag):
        ours = simulated(changed(project, f"groups.1.per_tag={per_tag}"), 1000)["HWm_1_1"]
        return abs(ours.mean() - real.mean()) / (real.std() / np.sqrt(len(real)))

    assert error(len(sites) / len(first)) < LIMIT < error(1)
