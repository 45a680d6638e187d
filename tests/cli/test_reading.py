"""The reading is shown and checked, and its options are stored."""

import os
import shutil
import tomllib
from dataclasses import fields, replace

import pytest

import diyabc
from diyabc.data.parsing.files import DataFiles
from diyabc.data.reading.options import READING_OPTIONS, named_files
from diyabc.editing.draft import Draft
from tests.data.test_maps import HARD, VCF, lines
from tests.observation.test_linkage import TWO, copies
from tests.support import STORED
from validation.real_data.linkage import write_sites

MAP = VCF.with_name("id_sex_pop.txt")


def found(folder, code):
    return [each for each in diyabc.check(folder) if each.code == code]


def test_every_field_is_an_option():
    assert {each.name for each in READING_OPTIONS} == {f.name for f in fields(DataFiles)} - {"file"}


def test_the_reading_is_shown(run, tmp_path):
    out = run("new", tmp_path / "a", "--data", VCF, "--populations", MAP).out
    assert out.index("1 individual, 2 sex, 3 population") < out.index("Wrote")
    told = run("new", tmp_path / "b", "--data", VCF, "--populations", MAP, "--json").json
    assert told["understood"]["samples"] == "2: north (6), south (6)"
    assert told["understood"]["loci"] == "60 SNPs"
    assert "VCF" in told["understood"]["format"]
    assert (
        run("stats", VCF, "--populations", MAP, "--json").json["understood"] == told["understood"]
    )


def test_options_come_back_from_the_project_file(run, tmp_path):
    flags = "--map-columns id,sex,pop --contig tag1=none --contig tag2=mt --min-depth 1 "
    flags += "--min-quality 2 --max-locus-missing 90% --max-individual-missing 0.8 --format vcf"
    assert (
        run("new", tmp_path / "p", "--data", VCF, "--populations", MAP, *flags.split()).status == 0
    )
    stored = tomllib.loads((tmp_path / "p/project.toml").read_text())["data"]
    assert stored["marker"] == "snp"
    assert stored["contigs"] == {"tag1": "none", "tag2": "mitochondrial"}
    assert replace(Draft(tmp_path / "p").state.files, file=VCF, populations=MAP) == named_files(
        VCF, populations=MAP, format="vcf", map_columns=["individual", "sex", "pop"],
        contigs={"tag1": None, "tag2": "mitochondrial"}, min_depth=1, min_quality=2,
        max_locus_missing=0.9, max_individual_missing=0.8,
    )  # fmt: skip
    assert "from 0 to 1" in run("set", tmp_path / "p", "data.max_locus_missing=20").err


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a1 N\n", "only one individual is left"),
        (lines("{up} {pop}").replace("B", "b", 3), "'a1' in the data and 'A1' in the map"),
        (lines("{id} x{n}"), "a population of their own"),
        (lines("{id} {sex}"), "look like sexes"),
    ],
)
def test_an_unlikely_reading_needs_insisting(run, tmp_path, text, cause):
    (tmp_path / "map").write_text(text)
    words = ("new", tmp_path / "p", "--data", VCF, "--populations", tmp_path / "map")
    refused = run(*words)
    assert (refused.status, cause in refused.err, "--insist" in refused.err) == (2, True, True)
    assert not (tmp_path / "p").exists()
    assert run(*words, "--insist").status == 0
    assert run("check", tmp_path / "p").status == 0
    assert not found(tmp_path / "p", "unlikely-reading")


@pytest.mark.parametrize(
    ("file", "sizes"),
    [
        ("near-duplicate-population/t.csv", {"North": 3, "South": 3}),
        ("near-duplicate-population/genalex.csv", {"North": 3, "South": 3}),
        ("snp-truncated-label/d.snp", {"north": 6, "south": 6}),
    ],
)
def test_alike_populations_are_pooled_by_their_fix(run, tmp_path, file, sizes):
    folder = diyabc.new_project(tmp_path / "p", HARD / file).folder
    (finding,) = found(folder, "alike-populations")
    assert run("set", folder, finding.fix).status == 0
    data = diyabc.load_project(folder).data
    assert {sample.name: len(sample.individuals) for sample in data.samples} == sizes
    assert not found(folder, "alike-populations")


def test_linked_snps_are_allowed_for_by_new_and_by_their_fix(run, tmp_path):
    vcf, populations = write_sites(tmp_path, TWO, copies(55, 5))
    folder = tmp_path / "p"
    out = run("new", folder, "--data", vcf, "--populations", populations).out
    assert "from 50 independent SNPs" in " ".join(out.split())
    run("set", folder, "groups.1.independent=")
    (finding,) = found(folder, "linked-snps")
    assert run("set", folder, finding.fix).status == 0
    assert (diyabc.load_project(folder).snps.simulated, found(folder, "linked-snps")) == (50, [])


@pytest.mark.parametrize("name", ["cattle", "mixed"])
def test_an_older_project_keeps_its_marker(tmp_path, name):
    folder = shutil.copytree(STORED / "format-1" / name, tmp_path / "p")
    os.utime(folder / "project.toml", (0, 0))
    assert Draft(folder).state.files.marker == "microsatellite"
    assert not found(folder, "reading-changed")


def test_results_and_tables_of_other_genotypes_are_reported(tmp_path):
    folder = shutil.copytree(STORED / "format-1/snps", tmp_path / "p")
    os.utime(folder / "project.toml", (0, 0))
    assert not found(folder, "reading-changed")
    (folder / "data.vcf").write_text((folder / "data.vcf").read_text().replace("0/1", "./.", 9))
    (finding,) = found(folder, "reading-changed")
    assert "002-estimate came from other genotypes" in finding.message
    assert "tables no longer fit" in finding.message
