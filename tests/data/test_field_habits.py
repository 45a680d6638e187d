"""What real pipelines and spreadsheets add to their files, and which is easily misread."""

from pathlib import Path

import numpy as np
import pytest

import diyabc
from diyabc import UserError
from diyabc.data.genotypes import Inheritance
from tests.data.reading import alleles, read
from tests.data.test_plink_eigenstrat import said

HARD = Path(__file__).parents[1] / "hard_inputs"
TITLES = "id,pop,A,,B,\n"
BODY = "a,N,120,122,200,204\nb,N,120,120,200,202\nc,S,122,124,202,202\nd,S,124,124,200,204\n"
SIZES = 100 + 30 * np.arange(6) + 2 * np.random.default_rng(1).integers(4, size=(12, 6))


def haploids(loci):
    rows = enumerate(SIZES[:, :loci].tolist())
    return "".join(f"i{n} {1 + n // 6} {' '.join(map(str, row))}\n" for n, row in rows)


@pytest.mark.parametrize("above", ["", "2,4,2,2,2\nvoles,,,N,S\n"])
@pytest.mark.parametrize("label", ["Total,4", ",Grand Total", "mean,S", "Sum:,"])
def test_a_row_of_totals_is_no_individual(tmp_path, above, label):
    data = read(tmp_path, f"{above}{TITLES}{BODY}{label},486,490,802,812\n")
    assert alleles(data) == alleles(read(tmp_path, TITLES + BODY))
    assert "taken for a summary" in said(data, "individuals-left-out")
    assert not said(data, "count-mismatch")


def test_a_population_may_be_called_as_a_total_is(tmp_path):
    data = read(tmp_path, TITLES + BODY.replace(",S,", ",Sum,"))
    assert [sample.individuals for sample in data.samples] == [("a", "b"), ("c", "d")]


def test_genalex_may_declare_its_populations_in_another_order(tmp_path):
    text = "2,4,2,1,3\nvoles,,,S,N\n" + TITLES + BODY.replace("c,S", "c,N")
    assert not said(read(tmp_path, text), "count-mismatch")


@pytest.mark.parametrize("leading", ["", "id pop "])
@pytest.mark.parametrize("loci", [5, 6])
def test_haploid_microsatellites_under_the_names_of_their_loci(tmp_path, leading, loci):
    names = " ".join(f"L{n + 1}" for n in range(loci))
    data = read(tmp_path, f"{leading}{names}\n{haploids(loci)}")
    assert [locus.inheritance for locus in data.loci] == [Inheritance.HAPLOID] * loci
    assert (np.concatenate(alleles(data))[:, :, 0] == SIZES[:, :loci]).all()
    assert "read as haploid" in said(data, "guessed-inheritance")


def test_haploid_microsatellites_without_titles_are_named_as_the_cause(tmp_path):
    assert "Haploids" in said(read(tmp_path, haploids(6)), "guessed-layout")
    with pytest.raises(UserError, match="Haploids"):
        read(tmp_path, haploids(5))


def test_a_table_without_populations_says_so(tmp_path):
    data = read(tmp_path, (HARD / "structure-from-pipelines/ipyrad.ustr").read_text())
    assert "--populations" in dict(data.understood)["populations"]


@pytest.mark.parametrize("name", ["structure-numeric-markers", "structure-recessive"])
def test_two_individuals_may_be_two_populations(tmp_path, name):
    assert diyabc.new_project(tmp_path / "p", HARD / name / "in.str").data.names == ["pop1", "pop2"]


@pytest.mark.parametrize("family", ["Lake North", "Upper Lake North", "Lake no 12 by 7"])
def test_stacks_leaves_spaces_in_the_families_of_a_ped_file(tmp_path, family):
    rows = ("a\t0\t0\t0\t0\tA\tA\tC\tT", "b\t0\t0\t0\t0\tA\tG\t0\t0")
    data = read(tmp_path, "# Stacks\n" + "".join(f"{family}\t{row}\n" for row in rows), "x.ped")
    assert (data.names, data.samples[0].individuals) == ([family], ("a", "b"))
    assert alleles(data) == [[[[1, 1], [1, 2]], [[1, 2], [0, 0]]]]


def test_an_alignment_of_snps_may_vary_only_in_its_heterozygotes(tmp_path):
    (tmp_path / "map").write_text("a N\nb N\n")
    text = f"2 20\na   {'ACGT' * 5}\nb   {'RYKW' * 5}\n"
    data = read(tmp_path, text, populations=tmp_path / "map")
    assert "20 of the 20 sites vary" in said(data, "only-variable-sites")


DART = "AlleleID,SNP,SnpPosition,FreqHets,a,b,c\n{}7|F,3:A>G,3,0.667,{}\n8|F,5:C>T,5,0,{}\n"


@pytest.mark.parametrize(
    ("parts", "names"),
    [
        (("", "2,0,2", "1,-,0"), ["pop"]),
        (("", "1,0,1", "2,NA,0"), ["pop"]),
        (("*,*,*,*,N,N,S\n", "1,0,1", "2,NA,0"), ["N", "S"]),
    ],
)
def test_dartr_writes_heterozygotes_as_one_and_dart_as_two(tmp_path, parts, names):
    data = read(tmp_path, DART.format(*parts))
    assert data.names == names
    genes = [individual for sample in alleles(data) for individual in sample]
    assert genes == [[[1, 2], [2, 2]], [[1, 1], [0, 0]], [[1, 2], [1, 1]]]


def test_a_dart_snp_on_the_minus_strand_lies_before_its_tag(tmp_path):
    titles = "AlleleID,Chrom_v3,ChromPosTag_v3,ChromPosSnp_v3,SNP,SnpPosition,a,b\n"
    data = read(tmp_path, titles + "7|F,chr2,534,522,10:T>C,10,0,2\n")
    assert data.loci[0].position == 522
