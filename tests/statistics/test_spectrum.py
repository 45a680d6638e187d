"""The frequency spectrum: as statistics, and as the model check shows it."""

import json
from dataclasses import replace

import numpy as np
import pytest

import diyabc
from diyabc.analyses.registry import result_view
from diyabc.data.genotypes import Marker
from diyabc.editing.draft import Draft
from diyabc.editing.samples import pool_samples
from diyabc.exchange.diyabc_export import export_with_notes
from diyabc.findings import Code
from diyabc.model.priors import Prior
from diyabc.model.spectrum import SpectrumLimits
from diyabc.reporting.figures import figure_bytes
from diyabc.results.store import load_result, save_result
from diyabc.statistics.catalogue import parse_columns
from diyabc.statistics.labels import departure
from diyabc_tui.drawing.plots import draw_plot
from tests.support import assert_mean, make_project, simulated, snp_text, uniform

SPLIT = "N 500; 0 sample 1; 0 sample 2; 300 merge 1 2"


def project_of(folder, data, events="1000; 0 sample 1", statistics=("SFS",), **group):
    group = {"marker": "snp", "statistics": list(statistics), "genealogies": "weighted", **group}
    priors = {"N": uniform(100, 3000)} if "N" in events else {}
    return make_project(folder, events, priors, data=data, groups=[group])


def test_the_neutral_spectrum_with_missing_genotypes(tmp_path):
    lines = snp_text([8], "A" * 200).split("\n")
    for row in range(2, 5):  # half of the SNPs have 10 genes, and the others 16
        lines[row] = " ".join(lines[row].split()[:103] + ["9"] * 100)
    rows = simulated(project_of(tmp_path, "\n".join(lines)), 600)

    def share(genes, counts):
        weights = {i: 1 / i for i in range(1, genes)}
        return sum(w for i, w in weights.items() if min(i, genes - i) in counts) / sum(
            weights.values()
        )

    classes = {1: [1], 2: [2], 3: [3], 4: [4], 5: [5, 6], 7: [7, 8]}
    assert list(rows) == [f"SFS{least}p_1" for least in classes]
    for least, counts in classes.items():
        assert_mean(rows[f"SFS{least}p_1"], (share(10, counts) + share(16, counts)) / 2)


@pytest.mark.parametrize(
    ("sizes", "group"),
    [([6], {"mac": 3}), ([1, 4], {}), ([2, 5], {"mac": 6}), ([3, 4], {"discovery": "A"})],
)
def test_just_the_classes_that_no_simulation_fills_are_left_out(tmp_path, sizes, group):
    events, words = (SPLIT, ["SFS", "JSF"]) if sizes[1:] else ("1000; 0 sample 1", ["SFS"])
    project = project_of(tmp_path, snp_text(sizes, "A" * 100), events, words, **group)
    offered = project.statistics
    every = [c for word in words for c in parse_columns(word, Marker.SNP, 1, len(sizes))]
    wider = replace(project, groups=(replace(project.snps, columns=tuple(every)),))
    rows = simulated(wider, 200)
    assert offered == [name for name in wider.statistics if rows[name].any()]
    assert len(offered) < len(every)


def test_pseudo_haploid_samples_have_only_even_counts(tmp_path):
    project = project_of(tmp_path, snp_text([6], "A" * 20))
    limits = SpectrumLimits(replace(project, inbreeding={1: Prior.fixed(1.0)}))
    assert [limits.counts(column) for column in project.columns] == [[], [2], [], [4], [6]]


@pytest.mark.parametrize(("sizes", "kinds"), [([5], {"SFS"}), ([5, 5], {"SFS", "JSF"})])
def test_a_new_project_of_few_samples_has_the_spectrum(tmp_path, sizes, kinds):
    project = diyabc.plan_project(tmp_path / "p", sizes, 50, "snp")
    assert {column.statistic.spectrum for column in project.columns} == {"", *kinds}


def test_pooling_opens_the_classes_that_were_empty(tmp_path):
    project_of(tmp_path, snp_text([3, 3], "A" * 20), SPLIT)
    draft = Draft(tmp_path)
    draft.apply(lambda values, project: pool_samples(values, project, [1, 2]))
    assert draft.state.partial.statistics == [f"SFS{n}p_1" for n in (1, 2, 3, 4, 5)]


def test_a_class_is_told_in_words():
    assert departure("JSF10p_2.1", "AB", True) == "B has more rare alleles that A lacks"
    assert departure("SFS5p_1", "AB", False) == "A has fewer SNPs at a count of 5 to 6"


def test_the_export_to_diyabc_drops_the_spectrum_and_says_so(tmp_path):
    words, data = ["SFS", "HWm", "JSF11p"], snp_text([4, 4], "A" * 30)
    project = project_of(tmp_path / "p", data, SPLIT, words, genealogies="hudson")
    diyabc.simulate(project, 50)
    _, notes = export_with_notes(project, tmp_path / "out")
    assert "statistics that DIYABC lacks are left out: SFS, JSF." in [n.message for n in notes]
    assert (tmp_path / "out" / "statobsRF.txt").read_text().split()[:-2] == ["HWm_1", "HWm_2"]
    table = np.fromfile(tmp_path / "out" / "reftableRF.bin", "<f4")[5:].reshape(50, 4)
    assert np.array_equal(table[:, 2], simulated(project, 50)["HWm_1"].astype("f4"))


def test_the_model_check_shows_the_spectrum_without_testing_it(tmp_path):
    # Every SNP has half of each sample's genes, which no posterior can match.
    project = project_of(tmp_path, snp_text([6, 4], "A" * 100), SPLIT, ["HWm"])
    diyabc.simulate(project, 1000)
    result = diyabc.model_check(project, 1, tests=100)
    assert not [name for name in result.statistics if name[:3] in ("SFS", "JSF")]
    classes = {each.column: each for each in result.spectrum}
    wide, single = classes["SFS5p_1"], classes["SFS1p_1"]
    assert (wide.counts, wide.observed, single.observed) == ([5, 6], 1, 0)
    assert single.residual < 0 < single.low < single.fitted < single.high
    assert (classes["JSF10p_2.1"].samples, classes["JSF10p_2.1"].joint) == (["A", "B"], [0, 1])
    plots = result_view(result).blocks[0].plots
    assert plots[0].series[-1].y.tolist() == [0, 0, 0, 0, 0.5]
    assert {"░", "●"} <= set(draw_plot(plots[0], 40, 14).plain)
    assert b"95% band" in figure_bytes(plots, "svg")

    path = save_result(project, result) / "result.json"
    assert load_result(path.parent).spectrum == result.spectrum
    path.write_text(
        json.dumps({k: v for k, v in json.loads(path.read_text()).items() if k != "spectrum"})
    )
    assert result_view(load_result(path.parent)).blocks[0].caption == "Principal components"


def test_a_class_that_stays_empty_is_no_constant_statistic(tmp_path):
    # After so long apart, two small populations share no rare allele.
    events = "N 100; 0 sample 1; 0 sample 2; 900000 merge 1 2"
    codes = ["HWm 1", "JSF11p", "ML1p 1"]
    project = project_of(tmp_path, snp_text([4, 4], "A" * 100), events, codes, discovery="A")
    diyabc.simulate(project, 500)
    result = diyabc.estimate(project, 1)
    assert "JSF11p_1.2" not in result.provenance.statistics
    assert not result.has(Code.CONSTANT_STATISTICS)
