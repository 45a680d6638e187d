"""Linked SNPs are found, and simulated as the independent ones that they are worth."""

from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

import diyabc
from diyabc.data.genotypes import Genotypes, Inheritance, Sample
from diyabc.data.snp_loci import KINDS, SnpLoci
from diyabc.editing.draft import Draft
from diyabc.observation import block_variance
from diyabc.observation.block_variance import measure_linkage
from diyabc.project_file.assign import assign
from diyabc.reporting.methods_paragraph import methods_text
from diyabc.simulation.simulator import observed_statistics
from tests.support import simulated, snp_text
from validation.msprime_snps import diverged
from validation.real_data.linkage import chromosome_sites, write_sites

TWO = {"A": 8, "B": 8}


def independent(count, seed=1):
    """The genes of 16 diploids at unlinked SNPs: (SNPs, genes)."""
    rng = np.random.default_rng(seed)
    genes = rng.random((count, 32)) < rng.uniform(0.05, 0.5, (count, 1))
    genes[~genes.any(axis=1), 0] = True
    return genes.astype(int)


def genotypes(genes, contig=None, names=(), kind=Inheritance.AUTOSOMAL):
    """Without `contig`, the SNPs have no positions."""
    alleles, zeros = genes.reshape(-1, 16, 2).swapaxes(0, 1) + 1, np.zeros(len(genes), int)
    contig, placed = (zeros, False) if contig is None else (contig, True)
    position = (np.arange(len(genes)) - contig.searchsorted(contig) + 1) * 50 * placed
    contigs = [f"c{n}" * placed for n in range(contig.max() + 1)]
    loci = SnpLoci(contigs, contig, position, zeros + KINDS.index(kind), names)
    halves = zip("AB", np.split(alleles, 2), strict=True)
    return Genotypes("", loci, tuple(Sample(n, (n,) * 8, a, np.zeros(8, bool)) for n, a in halves))


def copies(tags, each):
    """Sites with `each` identical SNPs on a tag, which are worth exactly one."""
    rows = enumerate(independent(tags))
    return [(f"tag{tag}", 10 + n, genes) for tag, genes in rows for n in range(each)]


def new(folder, sites, samples=TWO):
    vcf, populations = write_sites(folder, samples, sites)
    return diyabc.new_project(folder / "p", vcf, populations=populations)


def changed(project, *settings):
    for setting in settings:
        Draft(project.folder).apply(lambda values, _, text=setting: assign(values, text))
    return diyabc.load_project(project.folder)


def fixes(project):
    codes = ("linked-snps", "few-simulated-snps", "thinned-snps")
    return [(each.code, each.fix) for each in diyabc.check(project.folder) if each.code in codes]


@pytest.mark.parametrize("layout", ["tags", "chromosomes", "names", "order"])
def test_copies_of_a_snp_are_worth_one(layout):
    genes, tags = independent(600).repeat(5, axis=0), np.arange(3000) // 5
    contig = {"tags": tags, "chromosomes": tags // 300}.get(layout)
    order, names = np.arange(3000), []
    if layout == "names":
        order = np.random.default_rng(1).permutation(3000)
        names = [f"{n // 5}_{n % 5}" for n in order]
    effect = measure_linkage(genotypes(genes[order], contig, names)).design_effect
    assert effect == pytest.approx(5, rel=0.25 if layout in ("chromosomes", "order") else 0.01)


def test_a_sample_of_many_snps_gives_the_same_answer(monkeypatch):
    monkeypatch.setattr(block_variance, "_MOST_SNPS", 5000)
    data = genotypes(independent(5000).repeat(4, axis=0), np.arange(20_000) // 4)
    assert measure_linkage(data).design_effect == pytest.approx(4, rel=0.1)


def test_unlinked_snps_show_nothing_however_they_lie():
    for seed in range(10):
        genes, places = independent(1000, seed), np.arange(1000)
        by_frequency = genes[np.argsort(genes.sum(axis=1))]
        layouts = [genotypes(genes, each) for each in (None, places // 4, places // 500)]
        for data in (*layouts, genotypes(by_frequency)):
            assert measure_linkage(data).design_effect == 1


def test_snps_that_are_simulated_on_one_genealogy_are_passed_over():
    data = genotypes(independent(100).repeat(5, axis=0), np.zeros(500, int))
    assert measure_linkage(data).design_effect > 3
    table = data.locus_table
    kinds = np.full(500, KINDS.index(Inheritance.MITOCHONDRIAL))
    loci = SnpLoci(table.contigs, table.contig, table.position, kinds)
    assert measure_linkage(replace(data, loci=loci)).design_effect == 1


def test_one_crowded_tag_among_many_is_left_alone(tmp_path):
    sites = copies(500, 1)
    project = new(tmp_path, sites + [("tag0", 20 + n, sites[0][2]) for n in range(4)])
    assert (project.snps.independent, fixes(project)) == (None, [])


def test_simulations_vary_as_the_chromosomes_of_msprime_do(tmp_path):
    history = diverged({"A": 2000}, [])
    sets = [list(chromosome_sites(history, {"A": 8}, seed, 2, 500_000)) for seed in range(1, 81)]
    frequencies = [np.mean([genes for *_, genes in sites], axis=1) for sites in sets]
    real = np.std([np.mean(2 * p * (1 - p) * 16 / 15) for p in frequencies])

    def spread(project):
        return simulated(project, 300)["HWm_1_1"].std()

    constant = ('scenarios.1.events="N1\\n0 sample 1"', "priors.N1=2000")
    projects = [
        changed(new(tmp_path / str(n), sites, {"A": 8}), *constant)
        for n, sites in enumerate(islice(sets, 5))
    ]
    assert 0.7 < np.median([spread(each) for each in projects]) / real < 1.4
    assert spread(changed(projects[0], "groups.1.independent=")) / real < 0.5


def test_new_simulates_fewer_and_observes_all(tmp_path):
    project = new(tmp_path, copies(220, 5))
    assert (project.snps.simulated, len(project.data.loci), fixes(project)) == (200, 1100, [])
    told = "all 1,100 SNPs, and simulated ones from 200 independent SNPs, to allow for linkage"
    assert told in methods_text(project, [])[0]
    observed = observed_statistics(project)
    project = changed(project, "groups.1.independent=")
    assert np.array_equal(observed, observed_statistics(project))
    assert fixes(project) == [("linked-snps", "groups.1.independent=200")]


def test_a_number_that_no_longer_suits_is_pointed_out(tmp_path):
    project = new(tmp_path, copies(220, 5))
    fewer = changed(project, "groups.1.count=550")
    assert fixes(fewer) == [("linked-snps", "groups.1.independent=100")]
    more = changed(project, "groups.1.count=", "groups.1.independent=50")
    assert fixes(more) == [("few-simulated-snps", "groups.1.independent=200")]
    thinned = changed(project, "groups.1.thin=contig", "groups.1.per_tag=5")
    assert fixes(thinned) == [("few-simulated-snps", "groups.1.independent=")]


def test_each_kind_of_inheritance_keeps_its_share(tmp_path):
    (tmp_path / "d.snp").write_text(snp_text((6, 6), "A" * 80 + "X" * 10 + "Y" * 9 + "M"))
    project = diyabc.new_project(tmp_path / "p", tmp_path / "d.snp")
    project = changed(project, "groups.1.independent=10")
    assert "".join(project.simulated_data.locus_table.tags) == "A" * 8 + "XY"
    assert np.isfinite(list(simulated(project, 5).values())).all()


def test_generate_writes_what_is_simulated_and_diyabc_is_refused(tmp_path):
    project = changed(new(tmp_path, copies(55, 5)), "groups.1.genealogies=hudson")
    result = diyabc.generate(project, 1, out=tmp_path / "out")
    again = diyabc.new_project(tmp_path / "again", tmp_path / "out" / result.files[0])
    assert len(again.data.loci) == 50
    with pytest.raises(diyabc.UserError, match="cannot allow for linkage"):
        diyabc.export_diyabc(project, tmp_path / "export")
