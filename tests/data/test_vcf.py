"""Sites and calls of VCF and BCF files."""

import gzip
import random
from contextlib import nullcontext
from pathlib import Path

import pytest

from diyabc import UserError
from diyabc.data.formats.vcf import reader as vcf_reader
from diyabc.data.formats.vcf import records as vcf_records
from diyabc.data.parsing.files import DataFiles
from diyabc.data.reading.read import read_data_files
from diyabc.progress import Monitor, long_step, long_steps_shown
from tests.data.vcf_files import bcf, calls, read_sites, site, vcf, warned

HARD = Path(__file__).parents[1] / "hard_inputs"
BOTH = pytest.mark.parametrize("pack", [str.encode, bcf], ids=["vcf", "bcf"])


def hard(folder, name="in.vcf"):
    return read_data_files(DataFiles(HARD / folder / name, populations=HARD / folder / "map.txt"))


def test_hard_inputs():
    data = hard("vcf-depth-zero", "d.vcf")
    assert calls(data) == calls(hard("vcf-depth-zero", "truth.vcf"))
    assert "without reads" in warned(data, "calls-left-out")
    assert calls(hard("vcf-failed-ft")) == ["12 - - 11"]
    assert calls(hard("vcf-symbolic")) == ["12 11 22 11"] * 2
    assert len(hard("vcf-messages", "nonref.vcf").loci) == 60
    assert [len(s.individuals) for s in hard("vcf-name-trailing-space", "d.vcf").samples] == [6, 6]
    data = hard("vcf-split-multiallelic")
    assert [locus.name for locus in data.loci] == ["1:20"]
    assert warned(data, "loci-left-out") == "1 site is left out: 1 with more than two alleles."
    with pytest.raises(UserError, match=r"line 10: .*'a4' at tag7:17 names allele 2, but ALT"):
        hard("vcf-messages", "allele2.vcf")
    with pytest.raises(UserError, match=r"every site is left out: 5 that failed .*LowQual"):
        hard("messages-without-cause", "filtered.vcf")


@BOTH
@pytest.mark.parametrize(
    ("line", "options", "expected"),
    [
        (site("|0|1 /0/0 |1/1 ./."), {}, "12 11 22 -"),
        (site("|0 /1 . 1"), {}, "1 2 - 2"),
        (site("0/1 ./1 1/. ./././."), {}, "12 - - -"),
        (site("0/1:5 0/0 1/1:0:9 .", "GT:DP:GQ"), {}, "12 11 - -"),
        (site("0/1:1:3,4 0/0::0 0/0::7 1/1:1:0,0", "GT:LAA:LAD"), {}, "12 - 11 -"),
        (site("0/0:0,0:. 0/0:0,2:. 0/0:.,.:. 0/0:0,0:4", "GT:AD:DP"), {}, "- 11 11 11"),
        (site("0/0:0,0,0 0/0:0,3,250 1/1:9,3,0 0/1:.", "GT:PL"), {}, "- 11 22 12"),
        (site("0/1:PASS 0/0:. 1/1:PASSED 0/1:q10;a_very_long_name", "GT:FT"), {}, "12 11 - -"),
        (site("0/1 0/2 2/2 1/1", alleles="A G,*"), {}, "12 - - 22"),
        (site("0/1 0/2 2/2 0/0", alleles="A <*>,g"), {}, "- 12 22 11"),
        (site(alleles="TAC TAT"), {}, "12 11 22 12"),
        (site(alleles="1 2"), {}, "12 11 22 12"),
        (site("0/1:9 0/0:10 1/1:300 0/1:.", "GT:DP"), {"min_depth": 10}, "- 11 22 12"),
        (site("0/1:4,5 0/0:5,5 1/1:0,200 0/1:9,.", "GT:AD"), {"min_depth": 10}, "- 11 22 -"),
        (site("0/1:19.9 0/0:20 1/1:1.6e+02 0/1:3e-05", "GT:GQ"), {"min_quality": 20}, "- 11 22 -"),
    ],
)
def test_calls(tmp_path, pack, line, options, expected):
    assert calls(read_sites(tmp_path, pack(vcf(line)), **options)) == [expected]


@BOTH
def test_a_filter_that_cannot_be_applied_is_named(tmp_path, pack):
    data = read_sites(tmp_path, pack(vcf(site())), min_quality=20)
    assert "4 calls give no quality" in warned(data, "calls-not-filtered")


@BOTH
@pytest.mark.parametrize(
    ("other", "kept"),
    [
        (site(alleles="A T"), False),
        (site(alleles="A T", filters="q10"), False),
        (site(alleles="A G,T"), False),
        (site(alleles="A *"), False),
        (site(alleles="AC GT"), False),
        (site(alleles="A AT"), True),
        (site(alleles="A <DEL>"), True),
        (site("0/0 0/0 0/0 0/0", alleles="A <NON_REF>"), True),
        (site("0/0 0/0 0/0 0/0"), True),
    ],
)
def test_records_at_one_position(tmp_path, pack, other, kept):
    data = read_sites(tmp_path, pack(vcf(site(), site("0/0 0/0 0/0 1/1", at="2 10"), other)))
    assert calls(data) == ["12 11 22 12"] * kept + ["11 11 11 22"]


@BOTH
def test_unplaced_snps_are_told_apart_by_their_ids(tmp_path, pack):
    lines = site(at="0 0", name="r1"), site(at="0 0", name="r2", alleles="C T")
    data = read_sites(tmp_path, pack(vcf(*lines, site(at="tag 0", name="r3"))))
    assert [locus.name for locus in data.loci] == ["0:r1", "0:r2", "tag:0"]


@BOTH
@pytest.mark.parametrize(
    ("text", "message"),
    [
        (vcf(), "holds no sites"),
        (vcf(site("0/1 0/0/1 0/0 0/0")), "'b' at 1:10 .*Polyploids"),
        (vcf(site("0/1 0/0 0/12 0/0")), "'c' at 1:10 names allele 12"),
        (vcf(site("0,1,9 0,1,9 0,1,9 0,1,9", "PL")), "1 without called genotypes"),
        (vcf(site("0/0:0 0/0:0 0/1:0 .", "GT:DP")), "every call is missing: 3 without reads"),
    ],
)
def test_refusals(tmp_path, pack, text, message):
    with pytest.raises(UserError, match=message):
        read_sites(tmp_path, pack(text))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (vcf(site()).replace("\t", " "), "line 2: .*parted by tabs"),
        (vcf(site()).replace("\tFORMAT\ta\tb\tc\td", ""), "no individuals or genotypes"),
        (vcf(site("0/1 A/G 0/0 0/0")), "line 3: .*'b' at 1:10 is 'A/G'"),
        (vcf(site(at="1 ten")), "line 3: 'ten' is not a position"),
        (vcf(site()) + vcf(site(), names="b a c d"), "line 5: a second file starts here"),
        (bcf(vcf(site(), site()))[:-3], "record 2 is damaged, or the file is cut short"),
        (bcf(vcf(site()))[:40], "cut short in its header"),
        (gzip.compress(b"BCF\4 and so on"), "BCF 1"),
    ],
    ids=range(8),
)
def test_damaged_files(tmp_path, content, message):
    with pytest.raises(UserError, match=message):
        read_sites(tmp_path, content)


def test_files_saved_in_other_ways(tmp_path):
    first, second = site("0/1:3,4 0/0:0,0 1/1:0,9 0/1:1,1", "GT:AD"), site(at="1 100000")
    text = vcf(first, second)
    for content in (
        text.replace("\n", "\r"),
        "\ufeff" + text.replace("\n", "\t\r\n\r\n"),
        text.replace("\t", " \t"),
        text.replace("0/1:3,4", '"0/1:3,4"').replace("100000", "1e+05"),
        text.encode("utf-16-be"),
        vcf(first) + vcf(second),
        gzip.compress(bcf(text)[:99]) + gzip.compress(bcf(text)[99:]),
    ):
        data = read_sites(tmp_path, content)
        assert [locus.name for locus in data.loci] == ["1:10", "1:100000"]
        assert calls(data) == ["12 - 22 12", "12 11 22 12"]


def test_bgzip_without_its_last_block(tmp_path):
    end = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")
    block = end[:18] + gzip.compress(vcf(site()).encode())[10:]
    assert "cut short" in warned(read_sites(tmp_path, block), "count-mismatch")
    assert not read_sites(tmp_path, block + end).warnings


def test_two_columns_of_one_name(tmp_path):
    data = read_sites(tmp_path, vcf(site(), names="a b c a"), "a P\nb P\nc P\n")
    assert "several columns are called a" in warned(data, "individuals-left-out")


@BOTH
def test_blocks_agree_with_a_call_at_a_time(tmp_path, monkeypatch, pack):
    monkeypatch.setattr(vcf_reader, "_CHUNK", 101)
    monkeypatch.setattr(vcf_records, "BLOCK", 700)
    rng, lines, expected = random.Random(1), [], []
    genotypes = {"0/0": "11", "0|1": "12", "/1/0": "12", "1/1": "22", "./.": "-", ".": "-"}
    for position in range(1, 301):
        keys, cells, words = ["GT", *rng.sample(["DP", "GQ", "FT"], rng.randrange(4))], [], []
        for _ in range(4):
            drawn = {
                "GT": rng.choice(list(genotypes)),
                "DP": rng.choice([".", "0", "4", "5", "1200"]),
                "GQ": rng.choice([".", "9.5", "10", "99"]),
                "FT": rng.choice([".", "PASS", "low"]),
            }
            values = [drawn[key] for key in keys[: rng.randint(1, 5)]]
            cells.append(":".join(values))
            words.append("-" if {"0", "4", "9.5", "low"} & {*values} else genotypes[values[0]])
        lines.append(site(" ".join(cells), ":".join(keys), f"1 {position}"))
        expected.append(" ".join([words[3], words[0], words[2]]))
    data = read_sites(tmp_path, pack(vcf(*lines)), "d P\na P\nc P\n", min_depth=5, min_quality=10)
    assert calls(data) == expected


def test_progress_is_reported_in_megabytes(tmp_path):
    seen = []
    monitor = Monitor(lambda progress: seen.append(progress.done))
    text = vcf(*(site(at=f"1 {n}", name="r" * 100_000) for n in range(1, 36)))
    with long_steps_shown(lambda: nullcontext(monitor)), long_step("Reading", len(text)):
        read_sites(tmp_path, text)
    assert {1, 2, 3} <= set(seen)
