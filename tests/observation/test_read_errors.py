"""Sequencing errors in pools are measured, and kept out of the statistics."""

import numpy as np
import pytest

import diyabc
from diyabc.searching.subsets import with_samples
from tests.data.test_heterozygotes import change

SNPS, SITES = 1000, 15_000


def sync_project(folder, error, coverage, pools=3, least=1):
    """The first `SNPS` sites are true SNPs of A and T, and a wrong read is of any other base."""
    rng, copies = np.random.default_rng(1), np.arange(1, 40)
    bases = np.zeros((SITES, 1, 4))
    bases[:SNPS, 0, 1] = rng.choice(copies, SNPS, p=1 / copies / (1 / copies).sum()) / 40
    bases[:, 0, 0] = 1 - bases[:, 0, 1]
    chances = bases * (1 - error) + (1 - bases) * error / 3
    reads = rng.multinomial(rng.poisson(coverage, (SITES, pools)), chances)
    kept = np.sort(reads.sum(axis=1))[:, -2] >= least
    line = "2R\t{}\tA" + "\t{}:{}:{}:{}:0:0" * pools + "\n"
    rows = zip(np.flatnonzero(kept), reads[kept].reshape(kept.sum(), -1).tolist(), strict=True)
    (path := folder / "a.sync").write_text("".join(line.format(n + 1, *row) for n, row in rows))
    return diyabc.new_project(folder / "p", path, pools=20)


def is_false(project):
    return np.array([int(name.partition(":")[2]) > SNPS for name in project.snps.loci])


def findings(project):
    return {each.code: each for each in diyabc.check(project.folder)}


@pytest.mark.parametrize(
    ("error", "coverage", "least"), [(0.001, 60, 1), (0.01, 30, 1), (0.003, 500, 1), (0.005, 80, 2)]
)
def test_a_new_project_has_hardly_any_false_snp(tmp_path, error, coverage, least):
    project = sync_project(tmp_path, error, coverage, least=least)
    assert project.data.read_error == pytest.approx(error, rel=0.25)
    assert is_false(project).mean() < 0.01
    left = findings(project).get("read-errors")
    assert (bool(left), left and left.fix) == (error > 0.002, None)
    change(project.folder, "groups.1.mac=1")
    whole = diyabc.load_project(project.folder)
    false, minor = is_false(whole), sum(s.alleles[0] for s in whole.data.samples).min(axis=1)
    enough = next(count for count in range(1, 99) if false[minor >= count].mean() < 0.01)
    assert least < enough <= project.snps.selection.mac <= 2 * enough
    fix = findings(project)["read-errors"].fix
    assert fix == f"groups.1.mac={project.snps.selection.mac}"


def test_reads_without_errors_are_all_kept(tmp_path):
    project = sync_project(tmp_path, 0, 60)
    assert (project.data.read_error, project.snps.selection.mac) == (0, 1)


def fragile(names):
    return {name[:3] for name in names} & {"ML1", "ML2", "SFS", "JSF"}


@pytest.mark.parametrize("pools", [2, 3])
def test_no_analysis_counts_absent_alleles_unasked(tmp_path, pools):
    project = sync_project(tmp_path, 0, 60, pools)
    change(project.folder, "groups.1.count=20")
    diyabc.simulate(project := diyabc.load_project(project.folder), 300)
    assert "HWm_1" in project.statistics
    assert not fragile(project.statistics)
    assert not fragile(with_samples(project, (1, 2)).statistics)
    assert not fragile(diyabc.model_check(project, 1, tests=100).statistics)
    change(project.folder, 'groups.1.statistics=["ML1p", "HWm 2", "SFS", "FST2m"]')
    found = findings(project)["fragile-statistics"]
    assert "ML1p and SFS" in found.message
    assert found.fix == 'groups.1.statistics=["HWm 2","FST2m"]'


def test_a_lone_pool_keeps_its_spectrum(tmp_path):
    project = sync_project(tmp_path, 0, 60)
    change(project.folder, "keep=2")
    assert fragile(diyabc.load_project(project.folder).statistics) == {"SFS"}
