"""Projects whose scale is set by the bases surveyed and a mutation rate."""

import math

import numpy as np
import pytest

import diyabc
from diyabc.editing.assignments import apply_setting
from diyabc.editing.draft import Draft
from diyabc.editing.scenarios import add_scenario
from diyabc.inference.observed import remembered_statistics
from diyabc.model.diversity import group_diversity, snp_diversity
from diyabc.model.priors import Law, Prior
from diyabc.model.scale import scale_findings
from diyabc.model.templates import TEMPLATES
from diyabc.model.widening import wider_priors
from diyabc.project_file.read_density import parse_rate, parse_sites
from diyabc.reporting.methods_paragraph import methods_text
from diyabc.results.staleness import CurrentProject
from tests.data.vcf_files import site, vcf

SIZE, RATE, GENES = 100_000, 2e-8, 8
#: A neutral spectrum, with 420 / i SNPs of each count i, and the bases that would give it.
COUNTS = [i for i in range(1, GENES) for _ in range(420 // i)]
SITES = round(420 / (4 * SIZE * RATE))


def start(folder, *more, **options):
    rng = np.random.default_rng(1)
    genes = (rng.permutation(np.arange(GENES) < count).astype(int) for count in COUNTS)
    calls = (" ".join(f"{a}/{b}" for a, b in each.reshape(-1, 2)) for each in genes)
    sites = (site(each, at=f"tag{n // 2} {n + 1}") for n, each in enumerate(calls))
    (folder / "data.vcf").write_text(vcf(*sites, *more))
    (folder / "map").write_text("a P\nb P\nc P\nd P\n")
    return diyabc.new_project(
        folder / "project", folder / "data.vcf", populations=folder / "map", **options
    )


@pytest.fixture
def project(tmp_path):
    return start(tmp_path, sites=SITES, mutation_rate=RATE)


def changed(project, *settings):
    Draft(project.folder).apply(lambda values, p: [apply_setting(values, p, s) for s in settings])
    return diyabc.load_project(project.folder)


def found(project, code):
    return [each for each in diyabc.check(project.folder) if each.code == code]


@pytest.mark.parametrize("text", [3e6, "3e6", "3,000,000", "3 000 000", "3 Mb", "3000k"])
def test_ways_to_write_the_sites(text):
    assert parse_sites(text) == 3_000_000


@pytest.mark.parametrize(
    "text",
    ["1e-8..3e-8", "1e-8 to 3e-8", "1e-8-3e-8", (1e-8, 3e-8), "log-uniform(1e-8, 3e-8)"],
)
def test_ways_to_write_a_range_of_rates(text):
    assert parse_rate(text) == Prior(Law.LOG_UNIFORM, 1e-8, 3e-8)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sites": SITES}, "needs --mutation-rate"),
        ({"mutation_rate": RATE}, "needs --sites"),
        ({"sites": 1000, "mutation_rate": RATE}, "cannot hold 1,089 SNPs"),
        ({"sites": "many", "mutation_rate": RATE}, "number of bases"),
        ({"sites": SITES, "mutation_rate": 0}, "above 0"),
        ({"sites": SITES, "mutation_rate": 2e8}, "at most 0.001"),
        ({"sites": SITES, "mutation_rate": "2,5e-8"}, "should be a number"),
    ],
)
def test_what_a_new_project_refuses(tmp_path, options, message):
    with pytest.raises(diyabc.UserError, match=message):
        start(tmp_path, **options)
    assert not (tmp_path / "project").exists()


def test_sizes_are_estimated_in_individuals_and_the_sites_keep_the_rows(project):
    assert project.priors["N1"] == Prior(Law.UNIFORM, 300, 3e5)
    assert not found(project, "doubtful-density") + found(project, "priors-off-scale")
    project = changed(project, 'scenarios.1.events="N1\\n0 sample 1"', "groups.1.independent=300")
    diyabc.simulate(project, 2000)
    first = diyabc.estimate(project, 1)
    assert first.parameters["N1"].median == pytest.approx(SIZE, rel=0.1)
    assert not first.has("no-scale")
    assert "1,089 in 52,500 bases" in methods_text(project, [first])[0]
    project = changed(project, f"groups.1.sites={2 * SITES:,}")
    assert CurrentProject(project).stale_because(first) == "the density of SNPs has changed"
    assert diyabc.estimate(project, 1).parameters["N1"].median == pytest.approx(SIZE / 2, rel=0.1)


@pytest.mark.parametrize("setting", ["count=200", "thin=contig", 'drop=["tag0:1"]', "per_tag=3"])
def test_using_fewer_snps_leaves_the_density(project, setting):
    observed = remembered_statistics(project := changed(project, f"groups.1.{setting}"))
    assert observed[project.statistics[-1]] == pytest.approx(math.log10(len(COUNTS) / SITES))


@pytest.mark.parametrize("mac", [1, 3])
def test_the_implied_size_allows_for_a_filter(project, mac):
    assert snp_diversity(changed(project, f"groups.1.mac={mac}")).size == pytest.approx(SIZE)


def test_priors_that_cannot_reach_the_size_are_moved_by_the_fix(tmp_path):
    project = changed(start(tmp_path), f"groups.1.sites={SITES}", "priors.t=700")
    assert "without 'mutation_rate'" in found(project, "unused-density")[0].message
    (finding,) = found(
        project := changed(project, "groups.1.mutation_rate=2e-8"), "priors-off-scale"
    )
    project = changed(project, finding.fix)
    assert (project.priors["NA"].max, project.priors["t"].max) == (3e5, 700)
    assert not found(project, "priors-off-scale")


def test_templates_take_the_scale_but_for_their_founders(project):
    template, diversity = TEMPLATES["bottleneck"], snp_diversity(project)
    Draft(project.folder).apply(lambda v, _: add_scenario(v, ["P"], template, "b", (), diversity))
    priors = diyabc.load_project(project.folder).priors
    assert [priors[name].max for name in ("tb", "Nb", "db")] == [30_000, 100, 9]


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("sites=1100", "are the invariant bases counted?"),
        ("sites=3e9", "is that the whole genome?"),
        ("mutation_rate=5e-4", "not for a locus or a year"),
    ],
)
def test_implausible_settings_are_doubted(project, setting, words):
    project = changed(project, f"groups.1.{setting}")
    assert words in found(project, "doubtful-density")[0].message
    assert not any(each.fix for each in found(project, "priors-off-scale"))


def test_a_loose_rate_says_what_it_costs_and_can_be_widened(project):
    project = changed(project, "groups.1.mutation_rate=1e-8..1e-7")
    (finding,) = scale_findings(project, project.scenarios)
    assert (finding.code, "factor of 8.9" in finding.message) == ("loose-rate", True)
    rate = project.snps.parameters[0]
    assert changed(project, wider_priors(project, rate)[1]).snps.parameters[0].prior.max == 3e-7


def test_a_file_with_its_invariant_sites_needs_only_the_rate(tmp_path):
    block = f"rest 1 . A . . . END={SITES - len(COUNTS)} GT 0/0 0/0 0/0 0/0"
    project = start(tmp_path, block, mutation_rate=RATE)
    assert project.snps.sites == SITES
    (finding,) = found(changed(project, "groups.1.sites=1e5"), "doubtful-density")
    project = changed(project, finding.fix, "groups.1.mutation_rate=")
    assert "the file holds the bases" in scale_findings(project, project.scenarios)[0].message


def test_an_alignment_needs_only_the_rate(tmp_path):
    texts = {"a": "AA", "b": "AA", "c": "AC", "d": "AC"}
    (tmp_path / "x.fasta").write_text("".join(f">{n}\n{t}{'G' * 98}\n" for n, t in texts.items()))
    (tmp_path / "map").write_text("a P\nb P\nc P\nd P\n")
    project = diyabc.new_project(
        tmp_path / "p", tmp_path / "x.fasta", populations=tmp_path / "map", mutation_rate=RATE
    )
    # Four of six pairs differ at one base in 100, and mitochondria have N / 2 copies.
    assert group_diversity(project, project.groups[0]).size == pytest.approx(4 / 600 / RATE)
    assert project.priors["N1"].max == 1e6


def test_diyabc_cannot_take_the_rate(project, tmp_path):
    with pytest.raises(diyabc.UserError, match="have no mutation rate"):
        diyabc.export_diyabc(changed(project, "groups.1.genealogies=hudson"), tmp_path / "out")
