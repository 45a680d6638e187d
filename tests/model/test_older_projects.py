"""A project from before markers were recorded opens, and says where its reading has changed."""

import pytest

import diyabc
from diyabc.data.parsing.files import DataFiles
from diyabc.data.reading.read import read_data_files
from diyabc.data.reading.review import understood
from diyabc.editing.draft import Draft
from diyabc.project_file.write import project_text
from tests.data.test_maps import HARD
from tests.data.vcf_files import site, vcf

MAP = "a P\nb P\nc Q\nd Q\n"
PLAIN = site(at="1 5")


def older_project(folder, data, popmap=None, samples=("P", "Q"), loci=(), **more):
    """Write a project as the release did, whose reading gave these samples and microsatellites."""
    (folder / "data").write_text(data)
    section = {"file": "data"} | more
    if popmap:
        (folder / "map").write_text(popmap)
        section["populations"] = "map"
    numbers = range(1, len(samples) + 1)
    events = [" ".join("1000" for _ in samples), *(f"0 sample {n}" for n in numbers)]
    events += [f"t merge 1 {n}" for n in numbers[1:]] + ["t varNe 1 500"]
    group = {"marker": "snp", "statistics": ["ML1p"]}
    if loci:
        ladders = {name: {"motif": 1, "range": 200} for name in loci}
        group = {"marker": "microsatellite", "statistics": ["NAL"], "loci": ladders}
    values = {
        "format": 1,
        "data": section,
        "samples": [{"name": name, "populations": [n]} for n, name in enumerate(samples, 1)],
        "scenarios": [{"name": "one", "events": "\n".join(events)}],
        "priors": {"t": {"law": "uniform", "min": 10, "max": 100}},
        "groups": [group],
    }
    (folder / "project.toml").write_text(project_text(values))
    return diyabc.load_project(folder).data


def said(folder):
    return " ".join(each.message for each in diyabc.check(folder) if each.code == "reading-changed")


def hard(name):
    return (HARD / name).read_text()


@pytest.mark.parametrize(
    ("sites", "words"),
    [
        ([site(alleles="A G,*")], "REF A and ALT G,* are kept"),
        ([site(alleles="TAC TAT")], "REF TAC and ALT TAT are kept"),
        ([site("0/1:9 0/0:0 1/1:9 0/1:9", "GT:DP")], "1 without reads"),
        ([site(), site(alleles="A T")], "three alleles"),
        ([site(at="1 0", name="s1"), site(at="1 0", name="s2")], "position 0"),
        ([site(at="chrZ 10")], "chrZ is z-linked"),
        ([site(at="X 10"), site(at="XI 10")], "X is an ordinary contig"),
    ],
)
def test_corrected_sites_and_calls(tmp_path, sites, words):
    older_project(tmp_path, vcf(PLAIN, *sites), MAP)
    assert words in said(tmp_path)
    older_project(tmp_path, vcf(PLAIN, *sites), MAP, marker="snp")
    assert not said(tmp_path)


@pytest.mark.parametrize("popmap", [MAP, MAP.replace(" ", ","), MAP.replace(" ", "\t")])
def test_nothing_is_said_of_what_is_read_as_before(tmp_path, popmap):
    sites = PLAIN, site(alleles="A G,T"), site(at="chrX 3"), site(at="MT 3"), site(at="1 5")
    older_project(tmp_path, vcf(*sites), popmap, samples=("renamed", "Q"))
    assert not said(tmp_path)


@pytest.mark.parametrize(
    ("file", "samples", "loci", "words"),
    [
        ("structure-first-locus/d.str", ["A"], ["LB", "LC"], "LA is a locus"),
        ("structure-no-labels/in.str", ["pop1"], ["locus1"], "first column holds alleles"),
        ("structure-allele-zero/in.str", ["pop1"], ["L1", "L2", "L3"], "0 is an allele"),
        ("structure-missing-999/in.str", ["pop1"], ["L1"], "999 is missing"),
    ],
)
def test_corrected_tables(tmp_path, file, samples, loci, words):
    older_project(tmp_path, hard(file), None, samples, loci)
    assert words in said(tmp_path)


def test_corrections_are_not_shown_for_a_new_reading():
    data = read_data_files(DataFiles(HARD / "structure-missing-999/in.str"))
    assert "corrected" in str(data.understood)
    assert "corrected" not in str(understood(data))


def test_sexes_that_were_not_read(tmp_path):
    older_project(tmp_path, vcf(PLAIN, site(at="X 3")), "id pop sex\na P 2\nb P 1\nc Q 1\nd Q 2\n")
    assert "sex-linked SNPs are kept" in said(tmp_path)


def test_a_map_that_only_placed_sequences(tmp_path):
    (tmp_path / "s.fa").write_text(">a\nACGT\n>b\nACGA\n")
    data, more = "t\nA\nPop P\na, 100102\nPop Q\nb, 100104\n", [{"file": "s.fa"}]
    older_project(tmp_path, data, "a P\nb Q\n", loci=["A"], sequences=more)
    assert not said(tmp_path)
    older_project(tmp_path, data, "a Q\nb P\n", loci=["A"], sequences=more)
    assert "the map replaces" in said(tmp_path)


def test_a_map_that_is_split_otherwise(tmp_path):
    popmap = "a\tLake North\nb\tLake North\nc\tLake South\nd\tLake South\n"
    older_project(tmp_path, vcf(PLAIN), popmap, ["renamed"])
    assert "Lake North, Lake South, where an earlier version took Lake" in said(tmp_path)


@pytest.mark.parametrize(
    ("popmap", "samples", "members"),
    [
        ("a M P\nb F P\nc M Q\nd F Q\n", ["M", "F"], ["ac", "bd"]),
        ("a M P\nb F P\nc M Q\nd F Q\n", ["bulls", "cows"], ["ac", "bd"]),
        ("a a P\nb b P\nc c Q\nd d Q\n", "abcd", list("abcd")),
    ],
)
def test_samples_keep_the_column_of_the_map_that_made_them(tmp_path, popmap, samples, members):
    data = older_project(tmp_path, vcf(PLAIN), popmap, samples)
    assert ["".join(sample.individuals) for sample in data.samples] == members
    assert "columns of the map are read as an earlier version took them" in said(tmp_path)


def test_a_column_that_was_taken_for_a_locus_stays_one(tmp_path):
    rows = [f"i{n} 1 {150 + n} {100 + n + g} {120 + g}" for n in range(4) for g in (0, 2)]
    loci = ["pheno", "A", "B"]
    data = older_project(tmp_path, "\n".join(["id pop pheno A B", *rows]), None, ["pop1"], loci)
    assert [locus.name for locus in data.loci] == loci
    assert "columns of the table" in said(tmp_path)


def test_a_sample_follows_its_name_when_lost_individuals_return(tmp_path):
    folder = "vcf-name-trailing-space"
    data = older_project(tmp_path, hard(f"{folder}/d.vcf"), hard(f"{folder}/map.txt"), ["south"])
    assert [name[0] for name in data.samples[0].individuals] == ["b"] * 6
    assert "stray spaces" in said(tmp_path)
    assert "south is now population 2" in said(tmp_path)
    assert Draft(tmp_path).state.values["samples"][0]["populations"] == [2]
