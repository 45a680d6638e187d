"""Z and W are X and Y with the sexes exchanged."""

import numpy as np
import pytest

import diyabc
from diyabc.data.formats.writing import data_text
from diyabc.data.genotypes import Inheritance
from diyabc.data.parsing.files import DataFiles
from diyabc.data.reading.read import read_data_files
from diyabc.data.summary import summarise_data
from diyabc.exchange.diyabc_export import export_with_notes
from diyabc.exploration.counts import count_alleles
from diyabc.reporting.methods_paragraph import methods_text
from diyabc.simulation.simulator import Simulator, observed_statistics
from diyabc.table.reference import scenario_tables
from tests.support import (
    LIMIT,
    assert_mean,
    edit,
    make_project,
    mutation,
    simulated,
    snp_text,
    z_scores,
)

SPLIT = "900 400; 0 sample 1; 0 sample 2; 200 merge 1 2"
MIRROR = str.maketrans("XY", "ZW")


def genepop(tags, ratio, sequences=False, size=8):
    """Two samples of X, Y or other loci, with some gaps. Three in eight have a single X or Z."""
    rng = np.random.default_rng(1)
    lines = [f"Title <NM={ratio}NF>", *(f"L{n} <{tag}>" for n, tag in enumerate(tags, 1))]
    for index in range(2 * size):
        single, row = index % size < 3, []
        for place, tag in enumerate(tags):
            ploidy = 2 - single if tag in "XZ" else int(single) if tag in "YW" else 1
            genes = rng.integers(0, 4, ploidy * ((index, place) != (1, 1)))
            if sequences and place:
                texts = ["ACGT" * 10 + "ACGT"[gene] for gene in genes] or [""]
                row.append("<" + "".join(f"[{text}]" for text in texts) + ">")
            else:
                row.append("".join(str(100 + 2 * gene) for gene in genes) or "000")
        lines += ["Pop"] * (index % size == 0) + [f"i{index}, {' '.join(row)}"]
    return "\n".join(lines) + "\n"


def project_of(folder, marker, tags, ratio):
    """A project of these kinds of loci. The first locus of a Genepop file is a microsatellite."""
    if marker == "snp":
        data = snp_text([9, 7], tags.translate(str.maketrans("ZW", "XY")))
        data = data.replace("Simulated", f"Title <NM={ratio}NF>")
        if set(tags) & set("ZW"):
            title, head, rows = data.split("\n", 2)
            head = "IND SEX POP " + " ".join(tags)
            data = "\n".join([title, head, rows.translate(str.maketrans("FM", "MF"))])
        groups = [{"marker": "snp", "statistics": ["HWm", "HBm", "FST2m"]}]
        return make_project(folder, SPLIT, data=data, groups=groups)
    names = [f"L{number}" for number in range(1, len(tags) + 1)]
    ladders = {name: {"motif": 2, "range": 41} for name in names}
    groups = [{"statistics": ["NAL", "HET", "FST", "LIK"], "mutation": mutation(), "loci": ladders}]
    if marker == "sequence":
        groups[0]["loci"] = {"L1": ladders["L1"]}
        loci = {name: {} for name in names[1:]}
        rates = {"mean_rate": 5e-5, "locus_rate": {"shape": 0}}
        groups.append(
            {"marker": marker, "statistics": ["NSS", "HST"], "mutation": rates, "loci": loci}
        )
    data = genepop(tags, ratio, marker == "sequence")
    return make_project(folder, SPLIT, data=data, groups=groups)


def pair(folder, marker, tags):
    """The same project with X and Y, and with Z and W."""
    return (
        project_of(folder / "xy", marker, tags, 0.25),
        project_of(folder / "zw", marker, tags.translate(MIRROR), 4),
    )


def rows(project, count):
    return np.column_stack(list(simulated(project, count).values()))


@pytest.mark.parametrize("tags", ["XXX", "YYY", "XYXY"])
@pytest.mark.parametrize("marker", ["microsatellite", "sequence", "snp"])
def test_z_and_w_mirror_x_and_y(tmp_path, marker, tags):
    xy, zw = pair(tmp_path, marker, tags)
    for ours, theirs in zip(zw.data.samples, xy.data.samples, strict=True):
        assert np.array_equal(ours.males, ~theirs.males)
    assert observed_statistics(zw) == observed_statistics(xy)
    assert summarise_data(zw.data).samples == summarise_data(xy.data).samples
    counts = [count_alleles(each.data, range(len(tags))).copies for each in (xy, zw)]
    assert np.array_equal(*counts)
    assert z_scores(rows(zw, 2000), rows(xy, 2000)).max() < LIMIT


@pytest.mark.parametrize(
    ("tag", "copies"), [("Z", 2 * 9 * 800 * 200 / (2 * 800 + 4 * 200)), ("W", 200)]
)
def test_diversity_at_an_uneven_sex_ratio(tmp_path, tag, copies):
    """With Nm males and Nf females, Z has the effective size 9 Nm Nf / (2 Nm + 4 Nf)."""
    data = genepop(tag, 4)
    events = "1000; 0 sample 1; 0 sample 1"
    project = make_project(tmp_path, events, data=data, statistics=["HET"])
    theta = 2 * copies * 5e-4
    assert_mean(simulated(project, 40_000)["HET_1_1"], 1 - 1 / np.sqrt(1 + 2 * theta))


@pytest.mark.parametrize(("other", "shared"), [("W", True), ("Y", False)])
def test_w_and_mitochondria_share_a_genealogy(tmp_path, other, shared):
    groups = [
        {
            "statistics": ["VAR"],
            "mutation": mutation(0.01),
            "loci": {name: {"motif": 2, "range": 999}},
        }
        for name in ("L1", "L2")
    ]
    data = genepop(f"M{other}", 1)
    project = make_project(tmp_path, "1000; 0 sample 1; 0 sample 1", data=data, groups=groups)
    found = simulated(project, 6000)
    ranks = [found[name].argsort().argsort() for name in ("VAR_1_2", "VAR_2_2")]
    assert (np.corrcoef(ranks)[0, 1] * np.sqrt(6000) > LIMIT) == shared
    assert ("one maternal genealogy" in methods_text(project, [])[0]) == shared


@pytest.mark.parametrize("marker", ["microsatellite", "sequence", "snp"])
def test_simulated_files_read_back(tmp_path, marker):
    project = project_of(tmp_path, marker, "ZWZM", 4)
    _, data = Simulator(project, project.scenario(1)).data_set(0, project.data)
    (path := tmp_path / "again").write_text(data_text(data))
    again = read_data_files(DataFiles(path))
    assert [locus.inheritance.tag for locus in again.loci] == list("ZWZM")
    assert again.male_share == pytest.approx(0.8)
    for ours, theirs in zip(again.samples, project.data.samples, strict=True):
        assert np.array_equal(ours.males, theirs.males)
        assert np.array_equal(ours.alleles > 0, theirs.alleles > 0)


@pytest.mark.parametrize("kind", ["z-linked", "w-linked"])
@pytest.mark.parametrize("marker", ["microsatellite", "sequence", "snp"])
def test_planned_studies(tmp_path, marker, kind):
    diyabc.plan_project(tmp_path / "p", [6, 1], 3, marker)
    edit(tmp_path / "p", f'marker = "{marker}"', f'marker = "{marker}"\ninheritance = "{kind}"')
    assert np.isfinite(rows(diyabc.load_project(tmp_path / "p"), 5)).all()


def test_the_fingerprint_knows_the_sex_of_an_untyped_individual(tmp_path):
    def of(sex):
        data = f"Title\nIND SEX POP Z\na M A 1\nb F A 0\nc {sex} A 9\n"
        groups = [{"marker": "snp", "statistics": ["HWm"]}]
        project = make_project(tmp_path / sex, "9; 0 sample 1", data=data, groups=groups)
        return scenario_tables(project)[0].fingerprint

    assert of("M") != of("F")


def test_sexes_that_contradict_the_genes_are_refused(tmp_path):
    (path := tmp_path / "data").write_text("T\nL1 <Z>\nL2 <W>\nPop\na, 100102 104\n")
    with pytest.raises(diyabc.UserError, match=r"'a' is female.*two genes at L1.*one Z and one W"):
        read_data_files(DataFiles(path))
    path.write_text("T\nIND SEX POP Z\na 9 A 1\n")
    with pytest.raises(diyabc.UserError, match="needs a sex"):
        read_data_files(DataFiles(path))
    (fasta := tmp_path / "w.fa").write_text(">a\nACGT\n")
    (popmap := tmp_path / "map").write_text("a A M\n")
    files = DataFiles(fasta, populations=popmap, inheritance=Inheritance.W)
    with pytest.raises(diyabc.UserError, match=r"'a' is male.*1 w-linked sequence"):
        read_data_files(files)


@pytest.mark.parametrize("marker", ["microsatellite", "snp"])
def test_diyabc_gets_x_and_y_with_the_sexes_exchanged(tmp_path, marker):
    written, notes = [], []
    for project in pair(tmp_path, marker, "XYX"):
        notes.append(export_with_notes(project, out := project.folder / "out")[1])
        data = read_data_files(DataFiles(next(out.glob("data.*"))))
        lines = data_text(data).split("\n")[1:]
        written.append(((out / "headerRF.txt").read_text(), lines, round(data.male_share, 12)))
    assert written[0] == written[1]
    assert "DIYABC has no Z or W" in notes[1][0].message


@pytest.mark.parametrize(("tags", "ratio"), [("ZM", 4), ("WM", 1)])
def test_an_export_that_would_change_the_model_is_refused(tmp_path, tags, ratio):
    with pytest.raises(diyabc.UserError, match=r"no Z or W.*mitochondria"):
        diyabc.export_diyabc(project_of(tmp_path, "microsatellite", tags, ratio), tmp_path / "out")
