"""The look at the data: its numbers, its two warnings, and where they are shown."""

import json
from dataclasses import replace

import numpy as np
import pytest

import diyabc
from diyabc.data.formats.genepop_writer import genepop_text
from diyabc.data.genotypes import Genotypes, Inheritance, Locus, Marker, Sample
from diyabc.exploration.explore import Misplaced, explore
from diyabc.views.exploration import exploration_view
from diyabc_tui.cli import main
from diyabc_tui.drawing.plots import draw_plot
from tests.interface.driving import driven, using
from validation.hidden_structure import pooled, simulated, swapped


def made(arrays, **locus):
    samples = [
        Sample(f"S{s}", tuple(f"i{n}" for n in range(len(a))), a.astype(np.int16), a[:, 0, 0] < 0)
        for s, a in enumerate(arrays)
    ]
    return Genotypes(
        "", tuple(Locus(f"L{n}", **locus) for n in range(arrays[0].shape[1])), tuple(samples)
    )


def haploid(data):
    samples = tuple(replace(s, alleles=s.alleles * np.int16([1, 0])) for s in data.samples)
    loci = tuple(replace(locus, inheritance=Inheritance.HAPLOID) for locus in data.loci)
    return replace(data, samples=samples, loci=loci)


def sequences(data):
    """Each tag of four SNPs as a sequence."""
    haplotypes = (np.arange(16)[:, None] >> np.arange(4) & 1).astype(np.uint8)
    tags = [s.alleles.reshape(len(s.alleles), -1, 4, 2) - 1 for s in data.samples]
    codes = [np.maximum((tag * 2 ** np.arange(4)[:, None]).sum(axis=2) + 1, 0) for tag in tags]
    samples = tuple(replace(s, alleles=c) for s, c in zip(data.samples, codes, strict=True))
    loci = made(codes, marker=Marker.SEQUENCE, haplotypes=haplotypes).loci
    return Genotypes("", loci, samples)


def started(folder, data):
    (folder / "data.gen").write_text(genepop_text(data))
    return diyabc.new_project(folder / "project", folder / "data.gen")


@pytest.mark.parametrize("change", [lambda data: data, haploid])
def test_fst_is_that_of_the_observed_statistics(tmp_path, change):
    project = started(tmp_path, change(simulated((9, 20, 14), 10, 0, 200, 1, gaps=True)))
    observed, fst = diyabc.observed_statistics(project), explore(project.data).fst
    for a, b in (1, 2), (1, 3), (2, 3):
        assert fst[a - 1, b - 1] == pytest.approx(observed[f"FST_1_{a}.{b}"], abs=1e-6)


@pytest.mark.parametrize("inbreeding", [0, 0.4, 1])
def test_fis_is_the_chance_that_two_genes_are_copies(inbreeding):
    rng = np.random.default_rng(1)
    alleles = rng.integers(1, 3, (6, 4000, 2))  # so few individuals would show any bias
    copied = rng.random(alleles.shape[:2]) < inbreeding
    alleles[copied, 1] = alleles[copied, 0]
    alleles[rng.random(copied.shape) < 0.2] = 0
    assert explore(made([alleles], marker=Marker.SNP)).fis == [pytest.approx(inbreeding, abs=0.025)]


@pytest.mark.parametrize(
    ("loci", "snps", "change"),
    [(40, 0, None), (80, 0, haploid), (150, 4, None), (150, 4, sequences)],
)
def test_pools_and_swaps_are_found_and_clean_data_pass(loci, snps, change):
    data = simulated((16, 12, 14), loci, snps, 900, 2, gaps=True)
    data = change(data) if change else data
    assert not explore(data).findings
    (split,) = explore(pooled(data)).splits
    assert split.parts == tuple(list(s.individuals) for s in data.samples[:2])
    assert split.fst == pytest.approx(explore(data).fst[0, 1], abs=0.02)
    found = explore(swapped(data))
    assert found.misplaced == [Misplaced("A0", "A", "B"), Misplaced("B0", "B", "A")]
    assert not found.splits


@pytest.mark.parametrize("inheritance", list(Inheritance))
def test_only_nuclear_loci_make_groups(inheritance):
    alleles = np.ones((20, 50, 2))
    alleles[10:] = 2
    found = explore(made([alleles], marker=Marker.SNP, inheritance=inheritance))
    assert bool(found.splits) == bool(found.variance) == (inheritance.tag in "AH")


def test_linked_snps_do_not_make_groups():
    data = simulated((30, 2, 2), 8, 60, 20, 3)
    assert not explore(data).splits
    scattered = data.with_loci(np.random.default_rng(0).permutation(len(data.loci)))
    assert not explore(scattered).splits
    unplaced = tuple(replace(locus, contig="") for locus in scattered.loci)
    assert explore(replace(scattered, loci=unplaced)).splits


def test_many_loci_are_thinned_and_the_result_is_remembered():
    data = made([np.random.default_rng(0).integers(1, 3, (4, 6000, 2))], marker=Marker.SNP)
    assert "5,000 evenly spaced loci of 6,000" in exploration_view(explore(data)).method
    assert explore(replace(data)) is explore(data)


@pytest.mark.parametrize("sizes", [[1], [1, 1], [2, 9], [9, 9], [3] * 25])
@pytest.mark.parametrize("alleles", [1, 4])
def test_tiny_untyped_and_constant_samples_can_be_shown(sizes, alleles):
    rng = np.random.default_rng(0)
    arrays = [rng.integers(1, alleles + 1, (size, 8, 2)) for size in sizes]
    for data in made(arrays), made([*arrays, 0 * arrays[0]]):
        found = explore(data)
        json.dumps(found.as_json(), allow_nan=False)
        assert not found.findings
        for plot in getattr(exploration_view(found).blocks[0], "plots", []):
            assert "against PC" in draw_plot(plot, 60, 15).plain


@driven
async def test_the_screen_the_report_and_stats_warn_but_check_does_not(tmp_path, capsys):
    project = started(tmp_path, pooled(simulated((16, 12, 14), 20, 0, 900, 2)))
    assert "hidden-structure" not in [each.code for each in diyabc.check(project.folder)]
    with pytest.raises(SystemExit):
        main(["stats", str(tmp_path / "data.gen"), "--json"])
    shown = json.loads(capsys.readouterr().out)
    assert "hidden-structure" in [each["code"] for each in shown["findings"]]
    assert len(shown["exploration"]["individuals"]) == 42
    diyabc.report(project)
    assert "looks like two groups" in (project.folder / "report.html").read_text()
    async with using(project.folder) as user:
        await user.press("1")
        await user.sees("Press v:")
        await user.press("v")
        await user.sees("PC2")


def test_one_short_chromosome_is_not_tested():
    data = pooled(simulated((16, 12, 14), 60, 4, 900, 2))
    for spacing, tested in (1000, False), (1_000_000, True):
        loci = [replace(each, contig="1", position=n * spacing) for n, each in enumerate(data.loci)]
        found = explore(replace(data, loci=tuple(loci)))
        assert found.tested[0] == bool(found.splits) == tested


def test_individuals_that_share_a_name_are_told_apart():
    data = swapped(simulated((16, 12, 14), 40, 0, 900, 2))
    samples = tuple(replace(s, individuals=("cow",) * len(s.individuals)) for s in data.samples)
    assert "individual cow #1 sits" in explore(replace(data, samples=samples)).findings[0].message
