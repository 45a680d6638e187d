"""Discovery panels: finding one in the data, naming it, and keeping it through edits."""

from functools import cache

import numpy as np
import pytest

import diyabc
from diyabc.data.discovery_panel import panel_among
from diyabc.data.rare_alleles import least_count
from diyabc.editing.assignments import apply_fix, apply_setting
from diyabc.editing.draft import Draft
from diyabc.editing.samples import SampleEntry, members, set_samples
from diyabc.editing.scenarios import RemovedParameters, add_scenario
from diyabc.findings import Code
from diyabc.model.panel import panel_words
from diyabc.model.templates import templates_for
from diyabc.observation.registry import observation_descriptions
from tests.support import edit


@cache
def genes(sizes=(8, 8, 8), drift=0.1, snps=6000):
    """Each sample's (individuals, SNPs, 2) alleles. The others were founded from the first."""
    rng = np.random.default_rng(1)
    source = np.exp(rng.uniform(np.log(1e-3), 0, snps)) * 0.999
    scale = 1 / drift - 1
    frequencies = [source, *(rng.beta(source * scale, (1 - source) * scale) for _ in sizes[1:])]
    return [
        1 + (rng.random((n, snps, 2)) < p[:, None]) for n, p in zip(sizes, frequencies, strict=True)
    ]


def varying(samples, panel=None, least=1):
    def minor(some):
        copies = (np.concatenate(some) == 2).sum(axis=(0, 2))
        return np.minimum(copies, 2 * sum(map(len, some)) - copies)

    kept = (minor(samples) >= least) & (minor([samples[n - 1] for n in panel or ()] or samples) > 0)
    return [sample[:, kept] for sample in samples]


@pytest.mark.parametrize("least", [1, 2, 5])
@pytest.mark.parametrize(
    ("sizes", "drift"),
    [((8, 8, 8), 0.1), ((8, 8), 0.99), ((200, 1), 0.01), ((200, 3, 3), 0.7), ((8,), 0.1)],
)
def test_a_source_or_a_large_sample_is_no_panel(sizes, drift, least):
    samples = varying(genes(sizes, drift), least=least)
    for snps in (30, 300, None):
        assert panel_among([each[:, :snps] for each in samples], least) == []


@pytest.mark.parametrize("panel", [[1], [3], [1, 3]])
def test_a_panel_is_found_despite_missing_genotypes_and_is_no_filter(panel):
    rng = np.random.default_rng(2)
    samples = [s * (rng.random((*s.shape[:2], 1)) > 0.02) for s in varying(genes(), panel)]
    assert panel_among(samples) == panel
    everyone = np.concatenate(samples)
    assert least_count((everyone > 0).sum(axis=(0, 2)), (everyone == 2).sum(axis=(0, 2))) == 1


def new(folder, panel=None, **told):
    samples = varying(genes(), panel)
    lines = ["t", "IND SEX POP" + " A" * samples[0].shape[1]]
    for name, sample in zip("ABC", samples, strict=True):
        rows = (" ".join(map(str, row)) for row in sample.sum(axis=2) - 2)
        lines += [f"{name}{n} F {name} {row}" for n, row in enumerate(rows)]
    (folder / "data.snp").write_text("\n".join(lines) + "\n")
    return diyabc.new_project(folder / "p", folder / "data.snp", **told)


def test_new_finds_the_panel_and_an_older_project_gets_a_fix(tmp_path):
    project = new(tmp_path, [2])
    assert observation_descriptions(project)[0].endswith("discovery panel: the sample B.")
    draft = Draft(project.folder)
    draft.apply(lambda values, _: values["groups"][0].pop("discovery"))
    (finding,) = [
        each for each in diyabc.check(project.folder) if each.code == Code.DISCOVERY_PANEL
    ]
    draft.apply(lambda values, project: apply_fix(values, project, finding))
    assert diyabc.load_project(project.folder).snps.selection == project.snps.selection


def test_an_unsampled_population_is_added_and_then_needed_in_every_scenario(tmp_path):
    folder = new(tmp_path, discovery=["B:3", "4:2"]).folder
    assert not [each for each in diyabc.check(folder) if each.severity == "error"]
    edit(folder, "t merge 1 4", "t-5000 merge 1 4")
    (error,) = [each for each in diyabc.check(folder) if each.severity == "error"]
    assert "panel is taken at time 0, after population 4 has ended" in error.message
    Draft(folder).apply(lambda v, _: add_scenario(v, "ABC", templates_for(3)[0], "rival"))
    with pytest.raises(diyabc.UserError, match="in scenario 'rival', there is no population 4"):
        diyabc.load_project(folder)


@pytest.mark.parametrize(
    ("word", "cause"),
    [
        ("D", "names D, which is no sample"),
        ("D:2", "names D, which is no sample"),
        ("4", "needs a number of individuals"),
        ("A:0", "needs a number of individuals"),
        ("6:2", "Number unsampled populations from 4 on"),
    ],
)
def test_a_panel_that_cannot_be_is_refused(tmp_path, word, cause):
    with pytest.raises(diyabc.UserError, match=cause):
        new(tmp_path, discovery=[word])
    assert not (tmp_path / "p").exists()


def test_a_panel_of_one_gene_is_refused(tmp_path):
    folder = diyabc.plan_project(tmp_path / "p", [4], 9, "snp").folder
    panel = 'discovery = [{ population = "pop1", individuals = 1 }]'
    edit(folder, "count = 9", f'count = 9\ninheritance = "haploid"\n{panel}')
    with pytest.raises(diyabc.UserError, match="the panel has 1 gene at haploid SNPs"):
        diyabc.load_project(folder)


def samples_edit(change):
    return lambda v, p: set_samples(v, p, change(members(v, p)), RemovedParameters())


RENAME = samples_edit(lambda m: [*m[1:], SampleEntry(m[0].entry | {"name": "Z"}, 1)])
POOL_ON_SCREEN = samples_edit(lambda m: [m[2], SampleEntry({"name": "P", "populations": [1, 2]})])


@pytest.mark.parametrize(
    ("before", "change", "after"),
    [
        (["A", "A:2", "C"], RENAME, ["Z", "Z:2", "C"]),
        (["A"], samples_edit(lambda m: m[1:]), ["1:8"]),
        (["A"], samples_edit(lambda m: m[:2]), ["A"]),
        (["A", "B"], POOL_ON_SCREEN, ["P"]),
        (["B"], POOL_ON_SCREEN, ["P:8"]),
        (["A", "B", "B:2"], lambda v, p: apply_setting(v, p, "pool=2+1"), ["B", "B:2"]),
    ],
)
def test_the_panel_follows_the_samples(tmp_path, before, change, after):
    folder = new(tmp_path, discovery=before).folder
    Draft(folder).apply(change)
    project = diyabc.load_project(folder)
    assert panel_words(project.snps.selection.panel, project.data.names) == after


def test_diyabc_has_no_panel(tmp_path):
    with pytest.raises(diyabc.UserError, match="DIYABC cannot choose SNPs for varying in a panel"):
        diyabc.export_diyabc(new(tmp_path, [1]), tmp_path / "out")
