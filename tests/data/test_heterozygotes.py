"""Finding inbreeding, pseudo-haploid calls and null alleles, and what a project then does."""

import numpy as np
import pytest

import diyabc
from diyabc.data.rare_alleles import least_count
from diyabc.editing.assignments import apply_fix, apply_setting
from diyabc.editing.draft import Draft
from diyabc.editing.samples import members, set_samples
from diyabc.editing.scenarios import RemovedParameters
from diyabc.model.labels import parameter_labels
from diyabc.model.other_priors import other_priors
from diyabc.model.widening import wider_priors
from diyabc.reporting.methods_paragraph import methods_text
from tests.support import write_project


def drawn(inbreeding, loci, alleles, size):
    """(individuals, loci, 2) for each sample. An inbreeding may be an array, of loci or rows."""
    rng = np.random.default_rng(5)
    samples = rng.integers(0, alleles, (len(inbreeding), size, loci, 2))
    for genes, chance in zip(samples, inbreeding, strict=True):
        genes[:, :, 1] = np.where(rng.random((size, loci)) < chance, genes[:, :, 0], genes[:, :, 1])
    return samples


def genepop(*inbreeding, size=30):
    lines = ["t", *(f"L{n}" for n in range(1, 13))]
    for name, genes in zip("ABC", 100 + 2 * drawn(inbreeding, 12, 6, size), strict=False):
        rows = (" ".join(f"{a}{b}" for a, b in row) for row in genes)
        lines += [f"Pop {name}", *(f"{name}{n}, {row}" for n, row in enumerate(rows))]
    return "\n".join(lines) + "\n"


def snps(*inbreeding, size=6):
    lines = ["t", "IND SEX POP" + " A" * 700]
    for name, genes in zip("ABC", drawn(inbreeding, 700, 2, size).sum(axis=3), strict=False):
        lines += [f"{name}{n} F {name} {' '.join(map(str, row))}" for n, row in enumerate(genes)]
    return "\n".join(lines) + "\n"


def new(folder, text):
    (folder / "data.txt").write_text(text)
    return diyabc.new_project(folder / "p", folder / "data.txt")


def ranges(project):
    return {number: (prior.min, prior.max) for number, prior in project.inbreeding.items()}


def found(folder, *codes):
    codes = codes or ("inbreeding", "no-heterozygotes", "null-alleles")
    return [each for each in diyabc.check(folder) if each.code in codes]


def change(folder, text):
    Draft(folder).apply(lambda values, project: apply_setting(values, project, text))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        pytest.param(genepop(0, 0.1, size=300), {}, id="clear but slight"),
        pytest.param(genepop(0.3, 0, size=3), {}, id="large but unclear"),
        pytest.param(genepop(0.8, 0, 0.8), {1: (0.5, 1), 3: (0.5, 1)}, id="selfing"),
        pytest.param(genepop(0.3, 0.3, size=80), {1: (0, 0.5), 2: (0, 0.5)}, id="some selfing"),
        pytest.param(snps(0, 1, 0.7), {2: (1, 1), 3: (0.5, 1)}, id="one of each"),
        pytest.param(snps(1, 0, size=1), {1: (1, 1)}, id="one ancient individual"),
    ],
)
def test_a_new_project_matches_the_data(tmp_path, text, expected):
    project = new(tmp_path, text)
    assert ranges(project) == expected
    assert found(project.folder) == []
    estimated = [(number,) for number, (low, high) in expected.items() if low < high]
    assert [c.samples for c in project.columns if c.statistic.title == "FIS"] == estimated
    assert ("Sizes are effective sizes" in methods_text(project, [])[0]) == bool(expected)


def test_one_fix_mends_a_project_that_lists_no_samples(tmp_path):
    write_project(tmp_path, "9; 0 sample 1; 0 sample 1", data=genepop(0.8, 0.8), loci=12)
    (finding,) = found(tmp_path)
    assert "Hidden structure looks the same" in finding.message
    assert finding.fix == "samples.1+2.inbreeding={min=0.5,max=1}"
    Draft(tmp_path).apply(lambda values, project: apply_fix(values, project, finding))
    assert found(tmp_path) == []
    assert diyabc.load_project(tmp_path).statistics[-2:] == ["FIS_1_1", "FIS_1_2"]


@pytest.mark.parametrize(("true", "said"), [(0, "cannot give"), (0.9, "never gives")])
def test_an_inbreeding_that_the_data_deny(tmp_path, true, said):
    change(folder := new(tmp_path, genepop(true)).folder, "samples.1.inbreeding=1")
    assert said in found(folder)[0].message


def test_pseudo_haploid_individuals_among_diploids(tmp_path):
    project = new(tmp_path, snps(np.arange(12)[:, None] == 3, size=12))
    (finding,) = found(project.folder)
    assert "same sample: A3." in finding.message
    assert not project.inbreeding


def test_null_alleles_are_named_and_are_no_inbreeding(tmp_path):
    nulls = 0.5 * np.isin(np.arange(12), [2, 6])
    project = new(tmp_path, genepop(nulls, nulls))
    (finding,) = found(project.folder)
    assert [n for n in range(1, 13) if f"at L{n}" in finding.message] == [3, 7]
    assert not project.inbreeding


@pytest.mark.parametrize("odd", [0, 0.08, 0.3])
def test_a_filter_shows_whatever_the_share_of_odd_counts(odd):
    counts = np.arange(1, 25)
    copies = np.repeat(counts, (600 / counts * np.where(counts % 2, odd, 1)).astype(int))
    assert least_count(np.full(len(copies), 48), copies) == 1
    kept = copies[copies >= 3][::4]
    assert least_count(np.full(len(kept), 48), kept) in (3, 4)


def test_the_parameter_is_labelled_widened_varied_and_follows_its_sample(tmp_path):
    project = new(tmp_path, genepop(0, 0.8))
    scenario, folder = project.scenarios[0], project.folder
    assert parameter_labels(project, scenario)["inbreeding_2"] == "inbreeding of B"
    assert wider_priors(project, project.common_parameters[-1]) == (
        "samples.2.inbreeding.min=0",
        None,
    )
    assert "inbreeding: lower 2/3" in [each.name for each in other_priors(project, scenario)]
    with pytest.raises(diyabc.UserError, match="DIYABC has no inbreeding"):
        diyabc.export_diyabc(project, tmp_path / "out")
    change(folder, "derived.selfing=2*inbreeding_2/(1+inbreeding_2)")
    Draft(folder).apply(lambda v, p: set_samples(v, p, members(v, p)[::-1], RemovedParameters()))
    project = diyabc.load_project(folder)
    assert (ranges(project), project.statistics[-1]) == ({1: (0.5, 1)}, "FIS_1_1")
    assert project.derived["selfing"].text == "2*inbreeding_1/(1+inbreeding_1)"
    change(folder, "derived.selfing=")
    change(folder, "pool=1+2")
    assert "min = 0.5" not in (folder / "project.toml").read_text()


@pytest.mark.parametrize(
    ("value", "message"),
    [("1.5", "between 0 and 1"), ("true", "number from 0 to 1"), ("1", "a scenario uses it too")],
)
def test_refusals(tmp_path, value, message):
    write_project(tmp_path, "inbreeding_1; 0 sample 1", {"inbreeding_1": 50})
    diyabc.load_project(tmp_path)
    change(tmp_path, f"samples.1.inbreeding={value}")
    with pytest.raises(diyabc.UserError, match=message):
        diyabc.load_project(tmp_path)
