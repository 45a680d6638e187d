"""Our numbers against those that DIYABC 2.1 wrote."""

import numpy as np
import pytest

import diyabc
from diyabc.table.reference import scenario_tables
from tests.reference import outputs
from tests.support import LIMIT, SHARED, needs_shared, slow, z_scores

pytestmark = needs_shared
REFERENCE = SHARED / "reference"


@pytest.fixture(scope="module")
def imported(tmp_path_factory):
    projects = {}

    def project(case):
        if case not in projects:
            folder = tmp_path_factory.mktemp("case")
            projects[case] = diyabc.import_project(REFERENCE / case, folder).project
        return projects[case]

    return project


def columns(table):
    parts = (("parameters", table.parameters), ("statistics", table.statistics))
    return np.hstack([np.concatenate(list(table.blocks(*part))) for part in parts])


@pytest.mark.parametrize(
    ("case", "diyabc_errs"),
    [
        ("admixture", set()),
        ("islands", set()),
        ("cattle", set()),
        ("serial", set()),
        ("paper_2008", {"DM2_1_1.2", "DM2_1_1.3", "DM2_1_1.4"}),
        ("../field_files/corvina", set()),
        ("mixed", set()),
        ("sexlinked", {"_3_", "_4_", "VNS"}),  # groups 3 and 4 hold Y loci, which DIYABC drops
        ("snp", {"FST2v", "FST3v"}),
        ("snp_sexlinked", {"FST2v"}),
        ("poolseq", {"FST2v", "FST3v"}),
        ("../field_files/cakile", {"FST2v"}),
    ],
)
def test_observed_statistics(imported, case, diyabc_errs):
    ours = diyabc.observed_statistics(imported(case))
    theirs = outputs.observed(next((REFERENCE / case).glob("statobs*.txt")), list(ours))
    assert list(ours) == list(theirs)
    # DIYABC's search for AML stops within one step of its grid.
    tolerance = {name: 0.00101 if name.startswith(("AML_", "SML")) else 1e-6 for name in ours}
    differing = {n for n in ours if ours[n] != pytest.approx(theirs[n], 1e-6, tolerance[n])}
    assert {
        n: (ours[n], theirs[n]) for n in differing if not any(e in n for e in diyabc_errs)
    } == {}
    assert {e for e in diyabc_errs if any(e in n for n in differing)} == diyabc_errs


@pytest.mark.parametrize(
    ("case", "rows", "diyabc_errs"),
    [
        ("admixture", 45_000, []),
        slow("cattle", 30_000, []),
        slow("serial", 8000, []),
        ("mixed", 10_000, ["VNS"]),
        slow("sexlinked", 5000, ["_3_", "_4_", "VNS"]),
        slow("snp", 3000, ["FST2v", "FST3v"]),
        ("snp_sexlinked", 10_000, ["FST2v", "FST3v"]),
    ],
)
def test_simulated_means_and_spreads(imported, case, rows, diyabc_errs):
    project = imported(case)
    diyabc.simulate(project, rows)
    tables = (scenario_tables(project, source) for source in ("simulated", "imported"))
    for ours, theirs in zip(*tables, strict=True):
        scores = z_scores(columns(ours), columns(theirs)).max(axis=0)
        names = ours.parameters + ours.statistics
        far = {n: round(z, 1) for n, z in zip(names, scores.tolist(), strict=True) if z > LIMIT}
        assert {n: z for n, z in far.items() if not any(e in n for e in diyabc_errs)} == {}


@pytest.mark.parametrize("case", ["admixture", "cattle"])
def test_compare(imported, case):
    result = diyabc.compare(imported(case), direct=300, logistic=3000, source="imported")
    direct = outputs.probabilities(REFERENCE / case / "direct.txt")
    assert result.direct_curve.kept == list(direct)
    ours = np.transpose(list(result.direct_curve.probabilities.values()))
    assert ours == pytest.approx(np.array(list(direct.values())), abs=5.1e-5)
    logistic = outputs.probabilities(REFERENCE / case / "logistic.txt")[3000]
    assert [s.logistic for s in result.scenarios] == pytest.approx(logistic, abs=0.002)


@pytest.mark.parametrize("case", ["admixture", "cattle"])
def test_log_estimates_to_three_digits(imported, case):
    result = diyabc.estimate(
        imported(case), 1, keep=1000, transform="log", weighted=False, source="imported"
    )
    theirs = outputs.estimates(REFERENCE / case / "estimate_log.txt")
    assert list(result.parameters) == list(theirs)
    for name, summary in theirs.items():
        del summary["mode"]  # it depends on the smoothing
        ours = {key: getattr(result.parameters[name], key) for key in summary}
        assert ours == pytest.approx(summary, rel=0.006), name


@pytest.mark.parametrize("case", ["admixture", "cattle"])
def test_logit_estimates(imported, case):
    """DIYABC moves values that lie on a bound far out, so the two agree to a share of an sd."""
    result = diyabc.estimate(imported(case), 1, keep=1000, weighted=False, source="imported")
    for name, summary in outputs.estimates(REFERENCE / case / "estimate_logit.txt").items():
        del summary["mode"]
        ours = {key: getattr(result.parameters[name], key) for key in summary}
        assert ours == pytest.approx(summary, abs=0.1 * result.parameters[name].sd), name


@pytest.mark.slow
def test_a_forest_finds_the_true_scenario_of_the_snp_example(imported):
    diyabc.simulate(project := imported("snp"), 12_000)
    assert diyabc.compare(project, method="forest", trees=500).chosen == "scenario 3"
