"""Tables, workbooks and packed files as pipelines and people leave them."""

import bz2
import gzip
import io
import zipfile
from pathlib import Path

import pytest

from diyabc import UserError, limits
from diyabc.data.genotypes import Marker
from diyabc.data.parsing.cells import text_rows
from diyabc.data.parsing.files import DataFiles
from diyabc.data.reading.read import read_data_files
from tests.data.reading import alleles
from tests.data.test_formats import ALLELES, GENALEX, TABLE
from tests.data.test_snp_containers import codes, read

HARD = Path(__file__).parents[1] / "hard_inputs"


def hard(name, **options):
    return read_data_files(DataFiles(HARD / name, **options))


@pytest.mark.parametrize(
    ("name", "sizes", "loci", "marker", "warned"),
    [
        ("snps-as-microsats/bases100.gen", [6, 6], 60, "snp", []),
        ("snps-as-microsats/stacks.gen", [6, 6], 60, "snp", []),
        ("snps-as-microsats/zeroone.str", [6, 6], 60, "snp", ["guessed-layout"]),
        ("structure-from-pipelines/ipyrad.ustr", [12], 60, "snp", []),
        ("structure-from-pipelines/stacks.structure", [6, 6], 60, "snp", []),
        ("structure-first-locus/d.str", [4, 4], 3, "microsatellite", []),
        ("structure-no-labels/in.str", [3], 3, "microsatellite", ["guessed-layout"]),
        ("structure-allele-zero/in.str", [2, 2], 3, "microsatellite", ["guessed-missing"]),
        ("structure-missing-999/in.str", [2, 3], 2, "microsatellite", ["guessed-missing"]),
        ("structure-numeric-markers/in.str", [1, 1], 3, "microsatellite", []),
        ("structure-recessive/in.str", [1, 1], 3, "microsatellite", []),
        ("genalex-pop-sizes/in.csv", [2, 1, 1], 2, "microsatellite", ["count-mismatch"]),
        ("genalex-workbook/d.xlsx", [4, 4], 2, "microsatellite", []),
        ("messages-without-cause/later-sheet.xlsx", [3, 3], 3, "microsatellite", []),
        ("genepop-empty-pop/d.gen", [2, 2], 2, "microsatellite", ["empty-population"]),
        ("legacy-code-pages/cp1251.gen", [3, 3], 3, "microsatellite", ["guessed-encoding"]),
    ],
)
def test_hard_inputs(name, sizes, loci, marker, warned):
    data = hard(name)
    assert [len(sample.individuals) for sample in data.samples] == sizes
    assert (len(data.loci), list(data.markers), codes(data)) == (loci, [marker], warned)


def test_no_leading_columns():
    data = hard("structure-no-labels/in.str", leading_columns=0)
    assert alleles(data)[0][0] == [[120, 122], [200, 204], [150, 152]]


@pytest.mark.parametrize(
    ("name", "missing", "genes", "stated"),
    [
        ("structure-allele-zero", None, [1, 1, 1, 1, 3, 4, 1, 1], "-9"),
        ("structure-allele-zero", "0", [2, 3], "-9, 0"),
        ("structure-missing-999", None, [120, 122, 124, 124, 120, 124], "999"),
        ("structure-missing-999", "0", [120, 122, 999, 999, 124, 124, 999, 999, 120, 124], "0"),
    ],
)
def test_the_missing_code(name, missing, genes, stated):
    data = hard(f"{name}/in.str", missing=missing)
    assert (data.genes(0).tolist(), dict(data.understood)["missing code"]) == (genes, stated)


def test_as_microsatellites_zero_stays_missing():
    data = hard("snps-as-microsats/zeroone.str", marker=Marker.MICROSATELLITE)
    assert (len(data.loci), set(data.genes(0))) == (60, {1})


@pytest.mark.parametrize(
    ("name", "names", "marker"),
    [
        ("gzipped-fasta/in.fasta.gz", ["P"], "sequence"),
        ("messages-without-cause/a.fa.gz", ["North", "South"], "sequence"),
        ("tab-map-spaces/a.vcf", ["Lake North", "Lake South"], "snp"),
    ],
)
def test_files_with_maps(name, names, marker):
    data = hard(name, populations=(HARD / name).with_name("map.txt"))
    assert (data.names, list(data.markers)) == (names, [marker])


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("a\tN\nb\t\tS\n", ["b", "S"]),
        ("a\t\tN\nb\t\tS\n", ["b", "S"]),
        ("a\tLake 1\nb c\tLake 2\n", ["b c", "Lake 2"]),
        ("a\tN, up, far\nb\tS, up, far\n", ["b", "S, up, far"]),
        ("a\tN M\nb\tS F\n", ["b", "S", "F"]),
        ("a\t1\t5 7 9\nb\t2\t5 7 8\n", ["b", "2", "5", "7", "8"]),
        ("a\tN\t1\t2\nb\tS\t\t2\n", ["b", "S", "", "2"]),
        ("Voles\na,Lake N\nb,Lake S\n", ["b", "Lake S"]),
        ('"a" "Lake N"\n"b" "Lake S"\n', ["b", "Lake S"]),
    ],
)
def test_the_separator(text, last):
    assert text_rows(Path(), text)[-1].cells == last


@pytest.mark.parametrize("text", [GENALEX, TABLE])
def test_gzipped_text_in_any_encoding(tmp_path, text):
    raw = text.encode("utf-16")
    assert alleles(read(tmp_path, gzip.compress(raw[:20]) + gzip.compress(raw[20:]))) == ALLELES


def test_the_unpacked_size_is_bounded(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "TEXT_BYTES", 1000)
    with pytest.raises(UserError, match="unpacked, the file has over 1,000 bytes"):
        read(tmp_path, gzip.compress(TABLE.encode() * 100))


def zipped():
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("voles.csv", TABLE)
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (zipped(), "zip archive, of voles.csv"),
        (bz2.compress(TABLE.encode()), "bzip2"),
        (gzip.compress(TABLE.encode())[:-12], "cut short"),
        (gzip.compress(b"BAM\x01\0\0"), "BAM"),
        (gzip.compress(b"RDX3\nX\n\0\0\0\3"), "RData"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", r"\.xls "),
        (b"\x89PNG\r\n\x1a\n\0", "image"),
        (b"@read1\nACGT\n+\nIIII\n", "FASTQ"),
        (b"\n<!DOCTYPE html>\n<html>", "web page"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_kinds_of_file_are_named(tmp_path, content, kind):
    with pytest.raises(UserError, match=f"data: .*{kind}"):
        read(tmp_path, content)
