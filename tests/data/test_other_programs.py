"""The files of DArT, Arlequin and GENETIX, and NEXUS and PHYLIP alignments."""

from pathlib import Path

import pytest

import diyabc
from diyabc import UserError
from diyabc.data.genotypes import Inheritance, Marker
from diyabc.data.parsing.files import Alignment, DataFiles
from diyabc.data.parsing.sequences import sequence_texts
from diyabc.data.reading.read import read_data_files
from tests.data.reading import alleles
from tests.data.test_every_format import save
from tests.data.test_plink_eigenstrat import read, said
from tests.data.writers import MAP

HARD = Path(__file__).parents[1] / "hard_inputs/other-formats"
DART = """*,*,*,*,*,*,p1,p1,p2
AlleleID,SNP,SnpPosition,Chrom_v1,ChromPos_v1,Extra,a,b,c
7|F|0--3:A>G,,3,,0,1,1,1,0
7|F|0-3:A>G-3:A>G,3:A>G,3,,0,1,0,1,1
8|F|0--5:C>T,,5,chr2,100,1,-,0,1
8|F|0-5:C>T-5:C>T,5:C>T,5,chr2,100,1,-,0,0
"""
GENETIX = "2 loci\n3\nA\n2 101 103\nB\n1 090\nLake 1\n2\nvole 1     101103 090090\n"
GENETIX += "abcdefghij000000 090090\nLake 1\n2\n         c 103105 090090\n"
HAPLOTYPES = "h1 ACGT\nh2 ACGA # the rare one\n"
ARLEQUIN = f"""# A remark
[Profile]
  Title="Voles #1"
  NbSamples=2
  DataType=DNA
  GenotypicData=0
  LocusSeparator=NONE
  MissingData='?'
[Data]
[[HaplotypeDefinition]]
  HaplList={{
{HAPLOTYPES}}}
[[Samples]]
  SampleName="Lake North"
  SampleSize=3
  SampleData={{
    h1 2
    h2 1
  }}
  SampleName="South"
  SampleSize=2
  SampleData=
  {{
    h1 0
    h3 2 AC?A
  }}
[[Structure]]
  Group={{ "Lake North" "South" }}
"""
NEXUS = """#nexus [it's a [nested] remark; really]
BEGIN TAXA; DIMENSIONS NTAX=3; TAXLABELS a b c; END;
BEGIN CHARACTERS;
  DIMENSIONS NCHAR = 6;
  FORMAT DATATYPE=DNA MISSING=0 GAP=- MATCHCHAR=: INTERLEAVE=YES;
  MATRIX
  [ 123 ]
  a ACG
  'b' ::T
  c {AG}0-

  a TTA
  c ::[5]C
  b :::
  ;
END;
"""
PHYLIP = "3 6\na ACG\nb ..T\nc N?-\n\nTTA\n...\n..C\n"
POPMAP = {MAP: "a N\nb N\nc S\n"}


def texts(data, locus=0):
    known = sequence_texts(data.loci[locus].haplotypes)
    return [[known[allele] for allele in sample.alleles[:, locus, 0]] for sample in data.samples]


def test_the_hard_inputs():
    arlequin, genetix = (read_data_files(DataFiles(HARD / name)) for name in ("d.arp", "d.gtx"))
    assert arlequin.names == genetix.names == ["P1", "P2"]
    assert [s.alleles.shape for s in arlequin.samples] == [(4, 3, 2)] * 2
    assert [s.alleles.shape for s in genetix.samples] == [(4, 2, 2)] * 2
    assert alleles(arlequin)[0][0] == [[124, 130], [122, 120], [126, 120]]
    assert alleles(genetix)[1][3] == [[120, 128], [124, 128]]
    assert not arlequin.warnings + genetix.warnings


@pytest.mark.parametrize("separator", ",;\t")
def test_dart_snps_lie_on_their_tag_or_chromosome(tmp_path, separator):
    data = read(tmp_path, {"x": DART.replace(",", separator)})
    assert alleles(data) == [[[[1, 1], [0, 0]], [[1, 2], [0, 0]], [[2, 2], [1, 1]]]]
    assert [(locus.contig, locus.position) for locus in data.loci] == [("tag 7", 4), ("chr2", 105)]
    assert "--populations" in said(data, "guessed-layout")


def test_genetix_is_checked_against_what_it_declares(tmp_path):
    data = read(tmp_path, {"x": GENETIX})
    assert [sample.individuals for sample in data.samples] == [("vole 1", "abcdefghij"), ("c",)]
    for part in ("says 2 individuals, and Lake 1_2 has 1", "says 3 populations", "105 at A"):
        assert part in said(data, "count-mismatch")
    assert "called Lake 1" in said(data, "guessed-layout")


def test_genetix_loci_that_share_a_name_are_numbered(tmp_path):
    data = read(tmp_path, {"x": GENETIX.replace("\nB\n", "\nA\n")})
    assert [locus.name for locus in data.loci] == ["A_1", "A_2"]


RELATIVE = ARLEQUIN.replace("[Data]", "Frequency=REL\n[Data]").replace("h3 2", "h3 1")
RELATIVE = RELATIVE.replace("h1 2", "h1 0.667").replace("h2 1", "h2 0.333")
EXTERNAL = ARLEQUIN.replace(f"{{\n{HAPLOTYPES}}}", r'EXTERN "C:\Voles\Voles.hap"')


@pytest.mark.parametrize(
    "files", [{"x": ARLEQUIN}, {"x": RELATIVE}, {"x": EXTERNAL, "Voles.hap": HAPLOTYPES}]
)
def test_arlequin_haplotypes_with_frequencies(tmp_path, files):
    data = diyabc.new_project(tmp_path / "project", save(tmp_path / "in", files)[0]).data
    assert texts(data) == [["ACGT", "ACGT", "ACGA"], ["ACNA", "ACNA"]]
    assert data.names == ["Lake North", "South"]
    assert data.loci[0].inheritance is Inheritance.MITOCHONDRIAL
    assert not said(data, "count-mismatch")


@pytest.mark.parametrize("marker", [None, Marker.SNP])
def test_an_undeclared_zero_in_arlequin_is_missing(tmp_path, marker):
    text = (
        "[Profile]\nDataType=STANDARD GenotypicData=1\nSampleData={\na 1 1 0\n3 0\nb 1 0 2\n0 4\n}"
    )
    data = read(tmp_path, {"x": text}, marker=marker)
    assert alleles(data) == [[[[1, 2], [0, 0]], [[0, 0], [1, 2]]]]
    assert "0 is read as missing" in said(data, "guessed-layout")


def test_arlequin_obeys_options_and_checks_its_counts(tmp_path):
    text = ARLEQUIN.replace("NbSamples=2", "NbSamples=3").replace("Size=3", "Size=4")
    data = read(tmp_path, {"x": text}, marker=Marker.SNP, inheritance=Inheritance.Y)
    assert [(each.marker, each.inheritance) for each in data.loci] == [("snp", "y-linked")] * 4
    assert data.samples[0].alleles[:, 3].tolist() == [[2, 0], [2, 0], [1, 0]]
    assert "declares 4 individuals in Lake North, and holds 3" in said(data, "count-mismatch")
    assert "declares 3 samples, and holds 2" in said(data, "count-mismatch")


@pytest.mark.parametrize("text", [NEXUS, PHYLIP, "3 6\na\nACGTTA\nb\nACT TTA\nc\nNNNTTC\n"])
def test_alignments_alone_and_as_further_loci(tmp_path, text):
    expected = [["ACGTTA", "ACTTTA"], ["NNNTTC"]]
    assert texts(read(tmp_path, {"cytb.aln": text} | POPMAP)) == expected
    first = {"x": "t\nA\nPop\na, 101103\nb, 101101\nPop\nc, 103103\n"}
    data = read(tmp_path, first, sequences=(Alignment(tmp_path / "cytb.aln"),))
    assert (data.loci[1].name, texts(data, 1)) == ("cytb", expected)


def test_names_with_spaces_in_alignments(tmp_path):
    popmap = {MAP: "B. virgini\tN\nvole 2\tS\n"}
    data = read(tmp_path, {"x": "2 4\nB. virginiACGT\nvole_2    AC GA\n"} | popmap)
    assert texts(data) == [["ACGT"], ["ACGA"]]


def test_alignments_that_are_not_one_whole_locus(tmp_path):
    sets = "begin sets; charset cytb = 1-3; charset rag1 = 4-6; charset third = 3-6\\3; end;"
    data = read(tmp_path, {"x": NEXUS + sets} | POPMAP)
    assert "sets cytb, rag1 are read as one locus" in said(data, "guessed-layout")
    data = read(tmp_path, {"y": f"2 20\na {'AC' * 10}\nb {'GT' * 10}\n"} | POPMAP)
    assert "20 of the 20 sites vary" in said(data, "only-variable-sites")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("CloneID,CallRate,OneRatio,Reproducibility,a,b\n1,1,1,1,0,1\n", "SilicoDArT.*Dominant"),
        (DART.replace(",-,0,1", ",-,14,1"), "'14' under b .* read counts"),
        (DART.rstrip().rpartition("\n")[0], "8 needs two rows"),
        (DART.replace("AlleleID", "Name"), "no AlleleID"),
        (DART[:-5], "the row has 7 cells"),
        (GENETIX.replace("101103", "10113"), "9: expected an individual's name and 2 genotypes"),
        (ARLEQUIN.replace("=DNA", "=FREQUENCY"), "without genotypes"),
        (ARLEQUIN.replace("=DNA", "=RFLP"), "presence and absence"),
        (ARLEQUIN.replace("h2 1", "h9 1"), "20: 'h9' needs"),
        (ARLEQUIN.replace("h2 1", "h2 0.5"), "not a number of individuals"),
        (ARLEQUIN.partition("h3")[0], "never closed"),
        (EXTERNAL, "the haplotypes are in Voles.hap"),
        (
            "[Profile]\nDataType=STANDARD GenotypicData=1 RecessiveData=1\n"
            "SampleData={\na 1 A\nnull\n}",
            "Dominant markers",
        ),
        (NEXUS.replace("=DNA", "=protein"), "only DNA"),
        (NEXUS.replace("TTA", "TT"), "8: 'a' has 5 sites, but NCHAR is 6"),
        (NEXUS.partition("  b :::")[0], "cut short"),
        (PHYLIP.replace("3 6", "3 7"), "has 6 sites, but the file declares 7"),
        ("3 2\na AC\nb AC\n", "declares 3 sequences, and holds 2"),
        (PHYLIP * 2, "second alignment"),
    ],
)
def test_refusals_name_the_cause(tmp_path, text, message):
    popmap = POPMAP if text.startswith(("#nexus", "3 ")) else {}
    with pytest.raises(UserError, match=message):
        read(tmp_path, {"x": text} | popmap)
