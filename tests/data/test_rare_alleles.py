"""Filters on rare alleles: found in the spectrum, and matched in the simulations."""

import numpy as np
import pytest

import diyabc
from diyabc.data.rare_alleles import least_count
from diyabc.editing.draft import Draft
from diyabc.model.fingerprint import model_digest
from diyabc.observation.registry import observation_findings
from diyabc.project_file.assign import assign


def neutral(rng, individuals, sites, missing=0.0, slope=1.0):
    """Genes, as (sites, individuals, 2), with k copies in proportion to 1/k, and -1 if missing."""
    weights = np.arange(1.0, 2 * individuals) ** -slope
    copies = 1 + rng.choice(len(weights), sites, p=weights / weights.sum())
    genes = rng.permuted(np.arange(2 * individuals) < copies[:, None], axis=1).astype(int)
    genes = genes.reshape(sites, -1, 2)
    genes[rng.random((sites, individuals)) < missing] = -1
    return genes


def counts(genes):
    return (genes >= 0).sum(axis=(1, 2)), (genes == 1).sum(axis=(1, 2))


def filtered(genes, mac=1, maf=0.0):
    typed, copies = counts(genes)
    minor = np.minimum(copies, typed - copies)
    return genes[(minor >= mac) & (minor >= maf * typed)]


@pytest.mark.parametrize("individuals", [3, 10, 150])
@pytest.mark.parametrize("slope", [1.5, 1, 0])
def test_no_filter_is_seen_in_clean_data(individuals, slope):
    rng = np.random.default_rng(1)
    for sites in (5, 20, 60, 200, 1000) * 4:
        genes = neutral(rng, individuals, sites, 0.1, slope)
        assert least_count(*counts(genes)) == 1
        assert least_count(*counts(genes[:, :, [0, 0]])) == 1  # pseudo-haploid


def test_fixed_differences_are_no_filter():
    assert least_count(np.full(900, 96), np.repeat([16, 32, 48], 300)) == 1


@pytest.mark.parametrize("missing", [0, 0.2])
@pytest.mark.parametrize(("individuals", "mac", "maf"), [(12, 2, 0), (30, 3, 0), (100, 1, 0.05)])
def test_the_count_found_is_what_the_filter_asks_of_the_best_typed_snps(
    individuals, mac, maf, missing
):
    genes = filtered(neutral(np.random.default_rng(2), individuals, 3000, missing), mac, maf)
    asked = np.maximum(mac, np.ceil(maf * counts(genes)[0]))
    found = least_count(*counts(genes))
    assert found <= asked.max()
    assert np.mean(asked > found) < 0.05


def test_a_few_stray_singletons_do_not_hide_a_filter():
    genes = neutral(np.random.default_rng(3), 20, 3000)
    assert least_count(*counts(np.concatenate([filtered(genes, 2), genes[:100]]))) == 2


def start(folder, genes, mapped=None, suffix="vcf"):
    names = [f"{'ABC'[n // 8]}{n}" for n in range(genes.shape[1])]
    if suffix == "vcf":
        titles = ["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT"]
        rows = [titles + names] + [
            [f"tag{n}", *"1.AG...", "GT", *(f"{a}/{b}" for a, b in site)]
            for n, site in enumerate(genes.tolist())
        ]
    else:
        rows = [["id", "pop", *(f"snp{n}" for n in range(len(genes)))]] + [
            [name, name[0], *map(str, own)]
            for name, own in zip(names, genes.sum(axis=2).T, strict=True)
        ]
    (data := folder / f"data.{suffix}").write_text("".join("\t".join(r) + "\n" for r in rows))
    (folder / "map").write_text("".join(f"{name} {name[0]}\n" for name in names[:mapped]))
    return diyabc.new_project(folder / "study", data, populations=folder / "map", insist=True)


def edit(project, change):
    Draft(project.folder).apply(lambda values, _: change(values))
    return diyabc.load_project(project.folder)


def doubts(project):
    return [each for each in diyabc.check(project.folder) if each.code == "filtered-snps"]


@pytest.fixture(scope="module")
def genes():
    return neutral(np.random.default_rng(4), 24, 600)


@pytest.mark.parametrize("suffix", ["vcf", "txt"])
@pytest.mark.parametrize("mapped", [24, 16])
def test_new_matches_the_filter_whoever_the_map_leaves_out(tmp_path, genes, mapped, suffix):
    project = start(tmp_path, filtered(genes, 3), mapped, suffix)
    assert project.groups[0].selection.mac == 3
    assert len(project.groups[0].loci) == len(filtered(genes[:, :mapped], 3))
    assert not doubts(project)


def test_clean_data_get_no_setting(tmp_path, genes):
    project = start(tmp_path, genes)
    assert "mac" not in (project.folder / "project.toml").read_text()
    assert not doubts(project)


def test_another_project_is_warned_until_it_matches(tmp_path, genes):
    matched = start(tmp_path, filtered(genes, maf=0.05))
    project = edit(matched, lambda values: values["groups"][0].pop("mac"))
    assert [each.fix for each in doubts(project)] == ["groups.1.mac=3"]
    assert "filtered-snps" in [each.code for each in observation_findings(project)]
    assert len({model_digest(each, each.scenarios[0]) for each in (project, matched)}) == 2
    assert not doubts(edit(project, lambda values: assign(values, "groups.1.maf=0.05")))


def test_samples_too_small_for_the_filter_get_no_fix(tmp_path, genes):
    project = start(tmp_path, filtered(genes, 8), mapped=8)
    assert project.groups[0].selection.mac == 1
    assert [each.fix for each in doubts(project)] == [None]


def test_simulated_snps_pass_the_count(tmp_path, genes):
    project = start(tmp_path, filtered(genes, 3), mapped=8)
    diyabc.generate(project, 1, out=tmp_path / "files")
    rows = next((tmp_path / "files").glob("*.snp")).read_text().splitlines()[2:]
    copies = np.array([row.split()[3:] for row in rows], int).sum(axis=0)
    assert np.minimum(copies, 16 - copies).min() == 3
