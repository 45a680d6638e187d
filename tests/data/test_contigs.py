"""How the contigs of a file of SNPs are inherited."""

import re

import pytest

from diyabc import UserError
from diyabc.data.genotypes import Inheritance
from tests.data.test_vcf import hard
from tests.data.vcf_files import calls, read_sites, site, vcf, warned

UNSEXED = "a P\nb P\nc Q\nd Q\n"


def on(contigs, header=()):
    return vcf(*(site("0/0 0/0 1/1 1/1", at=f"{c} 10") for c in contigs.split()), header=header)


def tags(data):
    return "".join(locus.inheritance.tag for locus in data.loci)


def test_hard_inputs():
    data = hard("vcf-contig-names")
    assert tags(data) == "AMMZWM"
    assert calls(data)[2:5] == ["1 1 2 2", "12 1 12 2", "- 1 - 2"]
    data = hard("vcf-roman-ten")
    assert (tags(data), data.warnings) == ("AAA", ())
    data = hard("vcf-haplodiploid")
    assert (tags(data), calls(data)) == ("X", ["2 11 1 12"])
    assert "haplodiploid" in warned(data, "guessed-inheritance")


@pytest.mark.parametrize(
    ("contigs", "header", "expected", "asked"),
    [
        ("chrM MT mito Mt_DNA mitochondrion_genome dmel_mitochondrion chrMT", "", "M" * 7, ""),
        ("X chrY Chr_Z SUPER_W LGZ chrX_random Gg_chromosome_Z", "", "XYZWZXZ", ""),
        ("1 chrUn contig_7 scaffold12 smt3 XY chrX_PAR1 c summit", "", "A" * 9, ""),
        ("I II III IV V X MtDNA", "", "AAAAAXM", ""),
        ("groupX groupXIX", "", "AA", ""),
        ("chrX", "##contig=<ID=chrXII>", "A", ""),
        ("IX X", "", "AA", "X: taken as chromosome ten"),
        ("VII X", "", "AX", "may be chromosome ten"),
        ("ChrA ChrB ChrC ChrK ChrL ChrM", "", "A" * 6, ""),
        ("Chr1 ChrC Pt chloroplast", "", "AMMM", "ChrC, Pt, chloroplast: taken as a chloroplast"),
        ("1 chrX1 XR", "", "AAA", "chrX1, XR: taken as autosomal"),
        ("NC_000001.11 NC_000023.11", "", "AX", ""),
        ("NC_044211.2", "", "A", "an accession may be a sex chromosome"),
        ("NC_099999.1", "##contig=<ID=NC_099999.1,length=16500>", "M", "whole molecule"),
        ("k1", '##contig=<ID=k1,description="A vole, mitochondrion, complete">', "M", ""),
        ("k1", '##contig=<ID=k1,description="A finch chromosome Z, whole genome">', "Z", ""),
        ("k1", "##contig=<ID=k1,URL=file:///mito/chrX.fa>", "A", ""),
        ("22 23", "##source=PLINKv1.90\n##contig=<ID=23>", "AA", "23: .*PLINK"),
    ],
)
def test_names_and_hints(tmp_path, contigs, header, expected, asked):
    data = read_sites(tmp_path, on(contigs, header.splitlines()))
    doubts = warned(data, "guessed-inheritance")
    assert (tags(data), bool(doubts)) == (expected, bool(asked))
    assert re.search(asked, doubts)


@pytest.mark.parametrize(
    ("choices", "expected"),
    [
        ({"X": "autosomal", "s2": "z-linked", "Pt": None}, "AZA"),
        ({"s1": "haploid", "s*": None, "Pt": "y-linked"}, "HXY"),
        ({"*": "z-linked", "Pt": "mitochondrial"}, "ZZXM"),
        ({"s2": "autosomal", "*": None}, "A"),
    ],
)
def test_the_user_sets_any_contig(tmp_path, choices, expected):
    contigs = tuple((name, kind and Inheritance(kind)) for name, kind in choices.items())
    data = read_sites(tmp_path, on("s1 s2 X Pt"), contigs=contigs)
    assert (tags(data), warned(data, "guessed-inheritance")) == (expected, "")


def test_sites_left_out_take_their_calls_along(tmp_path):
    text = vcf(site(at="Z 1"), site("0/0 0/0 0/0 1/1"), site(at="s 1"), site(at="2 1"))
    data = read_sites(tmp_path, text, UNSEXED, contigs=(("s", None),))
    assert [locus.name for locus in data.loci] == ["1:10", "2:1"]
    assert calls(data) == ["11 11 11 22", "12 11 22 12"]
    assert "1 site on Z left out" in warned(data, "unknown-sex")
    assert dict(data.understood)["contigs"] == "1, 2 autosomal; Z, s left out"
    with pytest.raises(UserError, match=r"no such contig\. Did you mean 'chr1'"):
        read_sites(tmp_path, on("chr1"), contigs=(("Chr1", None),))
    with pytest.raises(UserError, match=r"no SNP is left.*need M or F"):
        read_sites(tmp_path, on("X"), UNSEXED)


def test_haploid_calls_beside_diploid_ones(tmp_path):
    bees = vcf(site("1 0/0 0 0/1"), site(". 1/1 1 0/1", at="2 5"), site("0 0 1 1", at="MT 5"))
    data = read_sites(tmp_path, bees, UNSEXED)
    assert (tags(data), data.samples[0].males.tolist()) == ("XXM", [True, False])
    data = read_sites(tmp_path, bees, "a P F\nb P F\nc Q M\nd Q F\n")
    assert (tags(data), calls(data)[0]) == ("AAM", "- 11 - 12")
    assert "Haploid calls do not fit an autosome" in warned(data, "wrong-ploidy")
    data = read_sites(tmp_path, vcf(site(), site("1 0/0 0 0/1", at="s9 5")))
    assert "2 calls on s9" in warned(data, "wrong-ploidy")
    assert not warned(data, "half-missing")
