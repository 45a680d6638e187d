"""SNPs measure only ratios, unless something sets the scale; and Hudson's method is warned of."""

import pytest

import diyabc
from diyabc.analyses.registry import result_view
from diyabc.editing.assignments import apply_fix
from diyabc.editing.draft import Draft
from diyabc.model.scale import has_scale, scale_free_ratios
from tests.support import make_project, snp_text, uniform

SAMPLES = "0 sample 1; 0 sample 2"
SPLIT = f"N1 N2; {SAMPLES}; t merge 1 2; t varNe 1 NA"
FOUNDED = f"N1 N2; {SAMPLES}; t-db varNe 2 Nb; t merge 1 2"


def snp_project(folder, events=SPLIT, group=None, **given):
    wide = dict.fromkeys(("N1", "N2", "NA", "t"), uniform(100, 10_000))
    priors = wide | {"db": uniform(1, 9), "Nb": uniform(2, 100), "m": uniform(0, 0.01)} | given
    group = {"genealogies": "weighted"} if group is None else group
    groups = [{"marker": "snp", "statistics": ["HWm", "FST2m", "ML1p"], **group}]
    used = {name: prior for name, prior in priors.items() if name in events.replace("merge", "")}
    return make_project(folder, events, used, data=snp_text((8, 8), "A" * 200), groups=groups)


@pytest.mark.parametrize(
    ("events", "priors", "anchored"),
    [
        (SPLIT, {}, False),
        (SPLIT, {"N1": 5000}, True),
        (SPLIT, {"t": uniform(900, 1100)}, True),
        (SPLIT, {"t": uniform(500, 2000)}, False),
        (SPLIT, {"NA": {"law": "normal", "min": 1, "max": 1e5, "mean": 5000, "sd": 300}}, True),
        ("N1 N2; 0 sample 1; 90 sample 2; t merge 1 2", {}, True),
        ("N1 N2; 0 sample 1; 1 sample 2; t merge 1 2", {}, False),
        ("N1 N2; 90 sample 1; 90 sample 2; t merge 1 2", {}, False),
        (FOUNDED, {"db": 5}, False),
        (FOUNDED, {"Nb": 20}, False),
        (FOUNDED, {"t": 150}, True),
        (f"{SPLIT}; 0 migrate 1 2 m", {}, False),
        (f"{SPLIT}; 0 migrate 1 2 0", {}, False),
        (f"{SPLIT}; 0 migrate 1 2 0.001", {}, True),
    ],
)
def test_what_sets_the_scale(tmp_path, events, priors, anchored):
    project = snp_project(tmp_path, events, **priors)
    assert has_scale(project, project.scenarios[0]) is anchored


def test_a_mutation_rate_sets_the_scale(small):
    assert not diyabc.estimate(small, 1).has("no-scale")


@pytest.mark.parametrize(
    ("events", "ratios"),
    [
        (SPLIT, ["t/(2*N2)", "t/(2*N1)", "N1/NA", "N2/NA"]),
        (FOUNDED, ["(t-db)/(2*N2)", "db/(2*Nb)", "N2/N1", "Nb/N1"]),
    ],
)
def test_the_ratios_of_a_scenario(tmp_path, events, ratios):
    project = snp_project(tmp_path, events)
    assert scale_free_ratios(project, project.scenarios[0]) == ratios


@pytest.mark.parametrize("settings", [{}, {"method": "forest", "trees": 10}])
def test_an_estimate_without_scale_leads_with_ratios(tmp_path, settings):
    project = snp_project(tmp_path)
    diyabc.simulate(project, 300)
    result = diyabc.estimate(project, 1, derived=["sum=N1+N2"], **settings)
    assert result.has("no-scale")
    assert list(result.parameters)[:5] == ["N1", "N2", "t", "NA", "sum"]
    view = result_view(result)
    assert "These SNPs have no scale" in view.headline
    assert [plot.title for plot in view.blocks[0].plots] == result.scale_free
    assert result.scale_free == ["t/(2*N2)", "t/(2*N1)", "N1/NA", "N2/NA"]


def test_the_report_says_so_before_the_data(tmp_path):
    diyabc.report(snp_project(tmp_path))
    page = (tmp_path / "report.html").read_text()
    assert page.index("SNPs alone do not measure sizes") < page.index("<h2")


@pytest.mark.parametrize("group", [{}, {"genealogies": "hudson"}])
def test_hudsons_method_is_kept_warned_of_and_fixed(tmp_path, group):
    project = snp_project(tmp_path, group=group)
    assert project.groups[0].genealogies == "hudson"
    assert diyabc.simulate(project, 100).findings[0].code == "hudson-snps"
    assert diyabc.estimate(project, 1).has("hudson-snps")
    (finding,) = (each for each in diyabc.check(tmp_path) if each.code == "hudson-snps")
    Draft(tmp_path).apply(lambda values, project: apply_fix(values, project, finding))
    assert "hudson-snps" not in [each.code for each in diyabc.check(tmp_path)]
    assert diyabc.load_project(tmp_path).groups[0].genealogies == "weighted"


def test_new_and_planned_projects_weight_their_genealogies(tmp_path):
    (tmp_path / "data.snp").write_text(snp_text((4, 4), "A" * 9))
    for project in (
        diyabc.new_project(tmp_path / "new", tmp_path / "data.snp"),
        diyabc.plan_project(tmp_path / "plan", [4, 4], 9, "snp"),
    ):
        assert project.groups[0].genealogies == "weighted"
