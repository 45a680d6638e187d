"""PLINK's and EIGENSTRAT's sets of files."""

from pathlib import Path

import pytest

import diyabc
from diyabc import UserError
from diyabc.data.genotypes import Inheritance, Marker
from diyabc.data.parsing.files import DataFiles
from diyabc.data.reading.read import read_data_files
from tests.data.reading import alleles
from tests.data.test_every_format import save
from tests.data.writers import MAP, lines

#: The worked example of PLINK 1.9's description of .bed files.
FAM = "1 1 0 0 1 0\n1 2 0 0 1 0\n1 3 1 2 1 2\n2 1 0 0 1 0\n2 2 0 0 1 2\n2 3 1 2 1 2\n"
BED = {
    "x.bed": bytes.fromhex("6c1b01dc0fe70f6b01"),
    "x.bim": "1 snp1 0 1 G A\n1 snp2 0 2 1 2\n1 snp3 0 3 A C\n",
    "x.fam": FAM,
}
PED = {"x.ped": "N a 0 0 1 0 A A C T\nN b 0 0 2 0 A G 0 0\n", "x.map": "1 r 0 5\n2 s 0 9\n"}
GENO = {
    "x.geno": "012\n920\n",
    "x.snp": "r 1 0.0 5 A C\ns 2 0.0 9 G X\n",
    "x.ind": "a M N\nb F Ignore\nc U S\n",
}


def read(folder, files, **options):
    path, popmap = save(folder, files)
    return read_data_files(DataFiles(path, populations=popmap, **options))


def said(data, code):
    return " ".join(warning.message for warning in data.warnings if warning.code == code)


@pytest.mark.parametrize("name", BED)
def test_any_file_of_a_bed_set_can_be_named(tmp_path, name):
    data = read(tmp_path / "in", {name: ""} | BED)
    assert alleles(data) == [
        [[[2, 2], [1, 1], [1, 1]], [[1, 1], [0, 0], [1, 2]], [[0, 0], [1, 2], [1, 2]]],
        [[[1, 1], [1, 1], [0, 0]], [[1, 1], [1, 1], [0, 0]], [[1, 1], [1, 1], [2, 2]]],
    ]
    assert data.names == ["pop1", "pop2"]
    assert data.samples[1].individuals == ("2_1", "2_2", "2_3")
    assert "1_3, 2_3" in said(data, "relatives")
    assert {path.name for path in DataFiles(tmp_path / "in" / name).paths} == set(BED)
    project = diyabc.new_project(tmp_path / "project", tmp_path / "in" / name)
    assert {path.name for path in project.folder.glob("data.*")} == {
        "data.bed",
        "data.bim",
        "data.fam",
    }


def test_a_changed_companion_is_read_again(tmp_path):
    assert read(tmp_path, BED).names == ["pop1", "pop2"]
    (tmp_path / "x.fam").write_text(FAM.replace("\n2 ", "\nSouth "))
    assert read_data_files(DataFiles(tmp_path / "x.bed")).names == ["pop1", "South"]


@pytest.mark.parametrize("name", GENO)
def test_eigenstrat(tmp_path, name):
    data = read(tmp_path, {name: ""} | GENO)
    assert alleles(data) == [[[[2, 2], [0, 0]]], [[[1, 1], [2, 2]]]]
    assert [(each.name, each.contig, each.position) for each in data.loci] == [
        ("r", "1", 5),
        ("s", "2", 9),
    ]
    assert "marked Ignore in x.ind, and so left out: b" in said(data, "individuals-left-out")


def test_a_diyabc_file_beside_eigenstrat_files_is_still_its_own(tmp_path):
    data = read(tmp_path, {"x.snp": ""} | GENO | {"x.snp": "t\nIND SEX POP A\nz M P 1\n"})
    assert data.samples[0].individuals == ("z",)


def test_a_ped_file_alone_with_a_family_for_each_individual():
    data = read_data_files(DataFiles(Path(__file__).parents[1] / "hard_inputs/other-formats/d.ped"))
    assert [sample.alleles.shape for sample in data.samples] == [(8, 10, 2)]
    assert list(data.markers) == [Marker.SNP]
    assert alleles(data)[0][0][:4] == [[2, 2], [2, 2], [1, 1], [1, 2]]
    assert "--populations" in said(data, "guessed-layout")


def test_a_ped_file_of_microsatellites_can_be_read_as_a_table(tmp_path):
    files = {"x.ped": "a N 0 0 1 0 101 103 90 92\nb N 0 0 2 0 105 103 94 92\n"}
    data = read(tmp_path, files, leading_columns=6)
    assert alleles(data) == [[[[101, 103], [90, 92]], [[105, 103], [94, 92]]]]


def test_sites_that_are_not_biallelic_snps_are_left_out(tmp_path):
    genotypes = ["A A", "A C", "I D", "AT A", "A G", "A T", "C C", "C G", "G G", "T T", "T T"]
    places = [1, 2, 3, 4, 5, 5, -1, 8, 9, 10, 11]
    files = {
        "x.ped": f"N a 0 0 0 0 {' '.join(genotypes)}\nN b 0 0 0 0 A G T T{' 0 0' * 9}\n",
        "x.map": lines([1, ".", 0, place] for place in places),
    }
    data = read(tmp_path, files)
    assert [locus.name for locus in data.loci] == ["1:1", "1:8", "1:9", "1:10", "1:11"]
    assert said(data, "loci-left-out") == (
        "6 sites are left out: 2 that are not SNPs, 1 switched off by a negative position, 2 at a "
        "repeated position, 1 with more than two alleles."
    )


def with_chromosomes(codes, male="A A", sexes="12"):
    """Thirty males and thirty females, who are heterozygous on the first chromosome."""
    rows = [
        ["N", f"i{n}", 0, 0, sexes[n % 2], 0, "A G" if n % 2 else male, *["G G"] * len(codes[1:])]
        for n in range(60)
    ]
    return {"x.ped": lines(rows), "x.map": lines([code, f"s{code}", 0, 1] for code in codes)}


@pytest.mark.parametrize(
    ("files", "tags", "message"),
    [
        (with_chromosomes([23, 1, 25, 26]), "XAAM", "read as in humans"),
        (with_chromosomes([23, 1, 26], male="A G"), "AAA", "--contig 23=x-linked"),
        (with_chromosomes([23, 1, 26], sexes="00"), "AAA", "--contig 26=mitochondrial"),
        (with_chromosomes([23, 26, 29], male="A G"), "AAA", ""),
        (with_chromosomes([30, 23, 29]), "AAA", "--contig 30=x-linked"),
        (with_chromosomes(["X", 1]), "XA", ""),
    ],
)
def test_chromosome_codes(tmp_path, files, tags, message):
    data = read(tmp_path, files)
    assert "".join(locus.inheritance.tag for locus in data.loci) == tags
    assert message in (warning := said(data, "guessed-inheritance"))
    assert bool(warning) == bool(message)


def test_the_users_word_on_a_chromosome_is_final(tmp_path):
    data = read(tmp_path, with_chromosomes([23, 1]), contigs=(("23", Inheritance.AUTOSOMAL),))
    assert data.loci[0].inheritance is Inheritance.AUTOSOMAL
    assert not data.warnings


def test_a_map_gives_the_sexes_that_a_file_lacks(tmp_path):
    popmap = {MAP: lines([f"i{n}", "N", "MF"[n % 2]] for n in range(60))}
    data = read(tmp_path, with_chromosomes(["X", 1], sexes="00") | popmap)
    assert data.samples[0].alleles[:2, 0].tolist() == [[1, 0], [1, 2]]


def test_zero_as_an_allele(tmp_path):
    files = {"x.ped": f"N a 0 0 0 0{' 0 1' * 6}\nN b 0 0 0 0{' 0 0' * 5} 9 9\n"}
    with pytest.raises(UserError, match="--missing 9"):
        read(tmp_path, files)
    assert alleles(read(tmp_path, files, missing="9")) == [[[[1, 2]] * 6, [[1, 1]] * 5 + [[0, 0]]]]


def test_pseudo_haploid_calls_are_pointed_out(tmp_path):
    snps = lines([f"s{n}", 1, 0, n] for n in range(2000))
    data = read(tmp_path, GENO | {"x.geno": "001\n222\n" * 1000, "x.snp": snps})
    assert "1 individual has no heterozygous call: a." in said(data, "no-heterozygotes")


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"x.bed": BED["x.bed"]}, "without x.bim and x.fam"),
        ({"x.map": PED["x.map"]}, "without x.ped"),
        ({"x.geno": GENO["x.geno"]}, "without x.snp and x.ind"),
        ({"x": BED["x.bed"]}, "PLINK's packed genotypes"),
        (BED | {"x.bed": BED["x.bed"][:-1]}, "too short for the 6 individuals"),
        (BED | {"x.bed": "chr1\t5\t9\n"}, "does not start as PLINK's"),
        (BED | {"x.bim": "1 a 0 1 G A\n"}, "too long"),
        (BED | {"x.fam": FAM.partition("\n")[2]}, "more genotypes than x.fam has lines"),
        (BED | {"x.bim": "1 a 0 1 G A\n1 b 0 here G A\n"}, r"x.bim\D+2: expected a SNP's"),
        (PED | {"x.map": "1 r 0 5\n"}, "the 1 SNP of x.map, but found 4 alleles"),
        (GENO | {"x.geno": "012\n"}, "1 line, but the .snp file lists 2"),
        (GENO | {"x.geno": "012\n92\n"}, "each of the 3 individuals"),
        (GENO | {"x.geno": b"GENO 4 2 0 0".ljust(144, b"\0")}, "declares 4 individuals"),
        (GENO | {"x.geno": b"GENO 3 2 0 0".ljust(100, b"\0")}, "cut short"),
    ],
)
def test_refusals_name_the_cause(tmp_path, files, message):
    with pytest.raises(UserError, match=message):
        read(tmp_path, files)
