"""Pools' statistics against their definitions, and their simulated reads against theory."""

import numba
import numpy as np
import pytest
from scipy import stats

import diyabc
from diyabc.exploration.explore import explore
from diyabc.reporting.methods_paragraph import methods_text
from diyabc.searching.subsets import with_samples
from diyabc.simulation.observation.reads import among_reads
from diyabc.statistics.catalogue import CATALOGUE
from tests.plain import snps
from tests.support import LIMIT, make_project, simulated, snp_text, z_scores

SPLIT = "900 500 700; 0 sample 1; 0 sample 2; 0 sample 3; 200 merge 2 3; 500 merge 1 2"
CODES = ["ML1p", "HWm", "HWv", "HBm", "FST2m", "FST3m", "NEIm", "F3m", "F3v"]


def pool_text(genes, reads):
    """`reads` is (loci, pools, 2)."""
    pools = " ".join(f"{name}:{n}" for name, n in zip("ABCDE", genes, strict=False))
    lines = (" ".join(map(str, np.ravel(locus))) for locus in reads)
    return "\n".join(["Pools", f"POOL POP_NAME:HAPLOID_SAMPLE_SIZE {pools}", *lines, ""])


def project_of(folder, data, codes=CODES, events=SPLIT, **group):
    groups = [{"marker": "snp", "statistics": codes, **group}]
    return make_project(folder, events, data=data, groups=groups)


def uneven_reads(pools, loci, coverage):
    rng = np.random.default_rng(2)
    total = rng.poisson(coverage, (loci, pools))
    second = rng.binomial(total, rng.beta(0.4, 0.6, total.shape))
    return np.dstack([total - second, second])


@pytest.mark.parametrize("coverage", [2, 300])
def test_kernels_equal_the_definitions(tmp_path, coverage):
    genes, codes = (2, 9, 40, 200, 30), [c for c in CATALOGUE["snp"] if c not in ("FISm", "DEN")]
    text = pool_text(genes, uneven_reads(5, 60, coverage))
    project = project_of(tmp_path, text, codes, "9" + "; 0 sample 1" * 5)
    pools = [
        [(a + b, a / max(a + b, 1)) for a, b in s.alleles[0].tolist()] for s in project.data.samples
    ]
    loci = list(zip(*pools, strict=True))
    expected = {
        c.name: snps.statistic(c.statistic.code, c.samples, loci, genes) for c in project.columns
    }
    assert diyabc.observed_statistics(project) == pytest.approx(expected, abs=1e-9)
    assert explore(project.data).fst[0, 2] == pytest.approx(expected["FST2m_1.3"])


@numba.njit
def _draws(rng, mutants, genes, coverage, out):
    for index in range(len(out)):
        out[index] = among_reads(rng, mutants, genes, coverage)


@pytest.mark.parametrize(
    ("mutants", "coverage"),
    [(1, 1), (3, 100), (190, 50), (100, 59), (100, 61), (60, 5000), (1, 10**6)],
)
def test_reads_are_binomial(mutants, coverage):
    rng, reads = np.random.SFC64(1).state["state"]["state"], np.zeros(100_000, int)
    _draws(rng, mutants, 200, coverage, reads)
    counts = np.arange(reads.min(), reads.max() + 1)
    found = np.bincount(reads - counts[0]).cumsum() / len(reads)
    gap = np.abs(found - stats.binom.cdf(counts, coverage, mutants / 200)).max()
    assert gap < stats.kstwo.isf(1e-5, len(reads))


def test_deep_pools_look_like_individuals_and_shallow_ones_do_not(tmp_path):
    def rows(name, data, codes):
        found = simulated(project_of(tmp_path / name, data, codes), 1500)
        return np.column_stack(list(found.values()))

    # HW, F3 and FST of a pool differ from those of its genes by terms in 1 / coverage.
    individuals = rows("individuals", snp_text((6, 6, 6), "A" * 60), CODES)
    for coverage, alike in ((4, False), (20_000, True)):
        text = pool_text((12, 12, 12), np.full((60, 3, 2), coverage // 2))
        assert (z_scores(rows(str(coverage), text, CODES), individuals).max() < LIMIT) == alike


def test_a_search_takes_some_of_the_pools(tmp_path):
    project = project_of(tmp_path, pool_text((20, 9, 300), uneven_reads(3, 200, 4)), mac=3)
    part = with_samples(project, (1, 3))
    assert [sample.pool_genes for sample in part.data.samples] == [20, 300]
    reads = sum(sample.alleles[0] for sample in part.data.samples)
    assert reads.min() == 3
    assert len(reads) < len(project.data.loci)


def test_generated_and_exported_pools_read_back(tmp_path):
    project = project_of(tmp_path / "p", pool_text((20, 9, 300), uneven_reads(3, 200, 4)), mac=3)
    made = diyabc.generate(project, 1, out=tmp_path / "made")
    again = project_of(tmp_path / "again", (tmp_path / "made" / made.files[0]).read_text())
    assert again.snps.selection.mac == 3
    for ours, theirs in zip(again.data.samples, project.data.samples, strict=True):
        assert (ours.alleles.sum(axis=2) == theirs.alleles.sum(axis=2)).all()
    found = list(diyabc.observed_statistics(again).values())
    assert found == pytest.approx(made.arrays["statistics"][0], abs=1e-6)
    diyabc.export_diyabc(project, tmp_path / "out")
    back = diyabc.import_project(tmp_path / "out", tmp_path / "back").project
    assert back.snps.selection.mac == 3
    assert diyabc.observed_statistics(back) == diyabc.observed_statistics(project)
    assert "under two reads" in (tmp_path / "out" / "export_notes.txt").read_text()
    assert "gene copies: 20 in A, 9 in B and 300 in C" in methods_text(project, [])[0]
