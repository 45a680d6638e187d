"""Large data files are parsed once, and give just what small ones give."""

import os
import re
import shutil
import tracemalloc
from dataclasses import fields, replace

import numpy as np
import pytest

import diyabc
from diyabc import limits
from diyabc.data.allele_views import AlleleView, PackedAlleles
from diyabc.data.genotypes import Marker
from diyabc.data.parsing.assemble import GenotypesBuilder
from diyabc.data.parsing.files import DataFiles
from diyabc.data.reading import cache
from diyabc.data.reading import read as formats
from diyabc.data.snp_loci import SnpLoci
from diyabc.data.summary import summarise_data
from diyabc.model.fingerprint import data_digest, model_digest
from diyabc_tui.cli import main
from tests.data.large_files import forget, write_vcf


@pytest.fixture
def parses(monkeypatch):
    """The names of the files that get parsed. Every file counts as large."""
    seen, parse = [], formats._read
    monkeypatch.setattr(formats, "_read", lambda f: (seen.append(f.file.name), parse(f))[1])
    monkeypatch.setattr(cache, "CACHED_BYTES", 0)
    forget()
    return seen


@pytest.fixture
def folder(tmp_path, parses):
    vcf, popmap = write_vcf(tmp_path)
    made = diyabc.new_project(tmp_path / "project", vcf, populations=popmap).folder
    # The made-up genotypes look inbred, which these tests are not about.
    path = made / "project.toml"
    path.write_text(re.sub(r"inbreeding = .*\n", "", path.read_text()))
    return made


def opened(folder):
    """All that a new process finds in a project."""
    forget()
    project = diyabc.load_project(folder)
    data, summary = project.data, summarise_data(project.data)
    return {
        "digests": (model_digest(project, project.scenarios[0]), data_digest(data)),
        "loci": (list(data.loci), list(project.groups[0].loci), list(summary.loci)),
        "samples": [(s.name, s.individuals, s.males.tolist()) for s in data.samples],
        "alleles": [sample.alleles.tolist() for sample in data.samples],
        "rest": (summary.samples, data.understood, data.title, data.maf, data.male_share),
        "findings": [str(each).replace(str(folder), "") for each in diyabc.check(folder)],
    }


def uncached(folder):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cache, "CACHED_BYTES", 10**12)
        return opened(folder)


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new, 1))


def test_a_file_is_parsed_once_even_if_its_project_is_moved_or_copied(folder, parses, tmp_path):
    found = opened(folder)
    assert opened(folder.rename(tmp_path / "moved")) == found
    assert opened(shutil.copytree(tmp_path / "moved", tmp_path / "copy")) == found
    assert parses == ["snps.vcf"]
    assert uncached(tmp_path / "copy") == found
    assert any(each.startswith("/data.vcf: ") for each in found["findings"])


def test_opening_unpacks_no_genotypes(folder, monkeypatch):
    unpack = PackedAlleles.unpack

    def only_none(self, rows, loci):
        alleles = unpack(self, rows, loci)
        assert alleles.size == 0
        return alleles

    monkeypatch.setattr(PackedAlleles, "unpack", only_none)
    monkeypatch.setattr(SnpLoci, "names", None)
    forget()
    project = diyabc.load_project(folder)
    assert model_digest(project, project.scenarios[0]) != data_digest(project.data)


def test_digests_are_those_from_before_there_was_a_cache(folder):
    edit(folder / "project.toml", "maf = 0\n", "maf = 0.1\nthin = 50\nstart = 3\n")
    model, data = opened(folder)["digests"]
    assert (model[:16], data) == ("bc97ecbf4f75938d", "1a7c6961ca3121ef")


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("data.vcf", "GT\t0/0", "GT\t1/1"),
        ("populations.txt", "i4 p0", "i4 p1"),
        ("project.toml", "maf = 0\n", "maf = 0.2\n"),
        ("project.toml", "maf = 0\n", "maf = 0\ndrop = ['1:11', '1:21', '1:31']\n"),
        ("project.toml", "[data]\n", "[data]\nmale_share = 0.2\n"),
        ("project.toml", "populations = [3]", "populations = [3, 4]"),
    ],
)
def test_a_change_is_noticed(folder, name, old, new):
    edit(folder / "project.toml", '[[samples]]\nname = "p3"\npopulations = [4]\n', "")
    text = (folder / "project.toml").read_text()
    start = text.index("events = ")
    events = text[start : text.index("[priors]")]
    simple = "99 99 99\\n0 sample 1\\n0 sample 2\\n0 sample 3\\n9 merge 1 2\\n9 merge 1 3"
    edit(folder / "project.toml", events, f'events = "{simple}"\n')
    for code in ("FST4m", "FST4v", "F4m", "F4v"):
        edit(folder / "project.toml", f'"{code}",', "")
    before, status = opened(folder), (folder / name).stat()
    edit(folder / name, old, new)
    os.utime(folder / name, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert before != opened(folder) == uncached(folder)


def test_every_option_and_the_readers_are_in_the_key(tmp_path, monkeypatch):
    files, digests = DataFiles(tmp_path), {tmp_path: "content"}
    keys = [cache._key(replace(files, **{f.name: "other"}), digests) for f in fields(files)]
    keys.append(cache._key(files, digests))
    monkeypatch.setattr(cache, "reader_version", lambda: "later")
    assert len({*keys, cache._key(files, digests)}) == len(keys) + 1


def test_naming_the_marker_that_was_found_needs_no_parse(tmp_path, parses):
    vcf, popmap = write_vcf(tmp_path)
    for marker in (None, Marker.SNP):
        formats.read_data_files(DataFiles(vcf, populations=popmap, marker=marker))
    assert len(parses) == 1


def test_damage_anywhere_costs_only_a_parse(folder, parses):
    found, rng = opened(folder), np.random.default_rng(1)
    for path in sorted((folder / "cache").iterdir()):
        whole = path.read_bytes()
        places = rng.integers(len(whole), size=2)
        flipped = (whole[:n] + bytes([whole[n] ^ 1]) + whole[n + 1 :] for n in places)
        for damaged in (b"", whole[: len(whole) // 2], *flipped):
            path.write_bytes(damaged)
            assert opened(folder) == found
    count = len(parses)
    assert opened(folder) == found
    assert len(parses) == count > 1


@pytest.mark.parametrize("kind", ["file", "link to a folder", "links to files", "pipe"])
def test_a_cache_that_cannot_be_used_is_done_without(folder, parses, tmp_path, kind):
    found, own = opened(folder), folder / "cache"
    outside = own.rename(tmp_path / "outside")
    before = {path: path.read_bytes() for path in outside.iterdir()}
    if kind == "file":
        own.write_text("mine")
    elif kind == "link to a folder":
        own.symlink_to(outside)
    else:
        own.mkdir()
        for path in before:
            os.mkfifo(own / path.name) if kind == "pipe" else (own / path.name).symlink_to(path)
    assert opened(folder) == found
    assert "data.vcf" in parses
    assert {path: path.read_bytes() for path in outside.iterdir()} == before
    assert kind != "file" or own.read_text() == "mine"


def test_a_renamed_alignment_renames_its_locus(tmp_path, parses):
    vcf, popmap = write_vcf(tmp_path)
    fasta = tmp_path / "coi.fa"
    fasta.write_text("".join(f">i{n}\n{'A' * n}{'C' * (12 - n)}{'G' * 40}\n" for n in range(12)))
    folder = diyabc.new_project(tmp_path / "p", vcf, populations=popmap, sequences=[fasta]).folder
    assert opened(folder) == uncached(folder)
    (folder / "coi.fa").rename(folder / "cytb.fa")
    (folder / "project.toml").write_text(
        (folder / "project.toml").read_text().replace("coi", "cytb")
    )
    assert opened(folder)["loci"][0][-1].name == "cytb"


def test_small_files_get_no_cache(tmp_path):
    vcf, popmap = write_vcf(tmp_path)
    folder = diyabc.new_project(tmp_path / "project", vcf, populations=popmap).folder
    assert not (folder / "cache").exists()


def test_commands_show_a_long_reading(tmp_path, parses, monkeypatch, capsys):
    monkeypatch.setattr(cache, "SLOW_BYTES", 0)
    vcf, popmap = write_vcf(tmp_path)
    for words, shown in (
        (["new", tmp_path / "p", "--data", vcf, "--populations", popmap, "--json"], True),
        (["status", tmp_path / "p"], False),
    ):
        forget()
        with pytest.raises(SystemExit, match=r"^0$"):
            main(list(map(str, words)))
        assert ("Reading" in capsys.readouterr().err) == shown


@pytest.mark.parametrize("loci", [1, 8, 10_001])
def test_packed_alleles_are_the_same_alleles(loci):
    rng = np.random.default_rng(loci)
    alleles = rng.integers(3, size=(7, loci, 2)).astype(np.int16)
    alleles[3, ::5, 1] = 300
    packed = PackedAlleles.of([AlleleView.of(alleles[:2]), AlleleView.of(alleles[2:])])
    rows = np.array([6, 3, 0])
    for source in (alleles, packed):
        for count in (0, 1, loci // 9, loci):
            places = rng.permutation(loci)[:count]
            view = AlleleView(source, rows).with_loci(places)
            assert np.array_equal(view.array, alleles[rows][:, places])
            assert np.array_equal(view.at(range(0, count, 3)), view.array[:, ::3])


def finished(positions, alleles):
    reading, zeros = GenotypesBuilder("made.vcf"), np.zeros(len(positions), np.int8)
    for number in range(len(alleles)):
        reading.add(number + 1, f"i{number}", f"p{number % 2}")
    return reading.finish(SnpLoci(["c"], zeros, positions, zeros), alleles)


def test_finishing_needs_less_memory_than_the_alleles_have():
    alleles = np.ones((200, 50_000, 2), np.int8)
    alleles[150, 7, 0] = alleles[190, 3, 1] = 0
    tracemalloc.start()
    data = finished(np.arange(50_000), alleles)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < alleles.nbytes / 2
    assert "line 151: 2 genotypes" in str(data.warnings[0])
    assert "at c:7)" in str(data.warnings[0])
    assert (data.index["c:49999"], "c:50000" in data.index) == (49_999, False)


def test_refusals(tmp_path, monkeypatch, parses):
    with pytest.raises(diyabc.UserError, match="two loci are called c:5"):
        finished(np.array([5, 9, 5]), np.ones((2, 3, 2), np.int8))
    monkeypatch.setattr(limits, "SNPS", 2)
    with pytest.raises(diyabc.UserError, match="3 loci, and at most 2"):
        finished(np.arange(3), np.ones((2, 3, 2), np.int8))
    with pytest.raises(diyabc.UserError, match=r"snps\.vcf: there is not enough memory"):
        cache.cached_genotypes(DataFiles(write_vcf(tmp_path)[0]), None, lambda _: np.ones(2**55))
