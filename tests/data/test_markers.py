"""Files of sex-linked loci, sequences and SNPs."""

import gzip

import pytest

import diyabc
from diyabc import UserError
from diyabc.data.parsing.sequences import sequence_texts
from tests.data.reading import alleles, read
from tests.support import edit

SNP = "t <MAF=0.1>\nIND SEX POP A X Y M\na F N 2 1 9 0\nb M N 9 1 0 1\nc M S 0 0 1 9\n"
SITES = """\
c1 10 . A G . PASS . GT:DP 0/1:9 1|1:3 ./.:0 0/0:1
c1 20 . A G,T . PASS . GT 0/1 0/2 0/0 0/0
c1 30 . AT A . . . GT 0/1 0/1 0/0 0/0
c1 40 . C T . q10 . GT 0/1 0/1 0/0 0/0
c1 50 . C T . . . GT 0/0 0/0 0/1 0/0
c1 900 . C T . . . GT 0/1 0/1 0/1 0/0
c2 5 . C T . . . GT 0/0 0/0 0/0 1/1
chrX 7 . C T . . . GT 0/1 1/1 0 0/0
"""
TITLES = "#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT a b c stray\n"
VCF = "##fileformat=VCFv4.2\n" + (TITLES + SITES).replace(" ", "\t")


@pytest.fixture
def popmap(tmp_path):
    (tmp_path / "map.txt").write_text("name\tpop\tsex\na\tN\tF\nb\tN\tM\nc\tS\tM\n")
    return tmp_path / "map.txt"


def said(problems, words):
    return any(words in problem.message for problem in problems)


def test_sexes_follow_from_x_and_y_loci(tmp_path):
    text = "<NM=3NF>\nX <X>\nY <Y>\nPop\nf, 100102 000\nm, 104 200\nm, 000 202\n"
    data = read(tmp_path, text)
    assert (data.samples[0].males.tolist(), data.male_share) == ([False, True, True], 0.75)
    with pytest.raises(UserError, match=r"line 5: 'f' is male .* two genes at X"):
        read(tmp_path, text.replace("100102 000", "100102 200"))


@pytest.mark.parametrize(("title", "share"), [("t", 0.5), ("<NM=1.5NF> t", 0.6)])
def test_snp_files(tmp_path, title, share):
    data = read(tmp_path, SNP.replace("t ", f"{title} ", 1))
    assert (data.names, data.male_share, data.maf) == (["N", "S"], share, 0.1)
    assert alleles(data)[0] == [[[1, 1], [1, 2], [0, 0], [2, 0]], [[0, 0], [1, 0], [2, 0], [1, 0]]]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("b M N 9 1", "b M N 9 2", "line 4: 'b' has 2 at locus 2, which is x-linked"),
        ("b M N 9 1", "b M N 1", "line 4: 'b' has 3 genotypes"),
        ("b M N 9 1", "b M N NA 1", "line 4: 'NA' is no genotype"),
        ("b M", "b 9", "line 4: .* needs a sex"),
    ],
)
def test_wrong_snp_files(tmp_path, old, new, message):
    with pytest.raises(UserError, match=message):
        read(tmp_path, SNP.replace(old, new))


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda b: b.decode().encode("utf-16")])
def test_vcf(tmp_path, popmap, pack):
    data = read(tmp_path, pack(VCF.encode()), populations=popmap)
    assert [locus.name for locus in data.loci] == ["c1:10", "c1:50", "c1:900", "c2:5", "chrX:7"]
    assert [[row[0], row[-1]] for sample in alleles(data) for row in sample] == [
        [[1, 2], [1, 2]],
        [[2, 2], [2, 0]],
        [[0, 0], [1, 0]],
    ]
    assert said(data.warnings, "left out: stray")
    assert said(data.warnings, "3 sites are left out: 1 with more than two alleles, 1 that are not")


def test_wrong_vcf(tmp_path, popmap):
    for content, options, message in (
        (VCF, {}, "Give --populations"),
        (VCF[:-9], {"populations": popmap}, "line 10: .*cut short"),
        (gzip.compress(VCF.encode())[:-30], {"populations": popmap}, "damaged or cut short"),
        (
            VCF.replace("1|1", "0/0/1/1"),
            {"populations": popmap},
            "line 3: .*their sizes with --pools",
        ),
    ):
        with pytest.raises(UserError, match=message):
            read(tmp_path, content, **options)


@pytest.mark.parametrize(
    ("setting", "used", "words"),
    [
        ("maf = 0", "c1:10 c1:50 c1:900 chrX:7", "1 of 5 SNPs are left out: 1 monomorphic"),
        ("maf = 0.2", "c1:10 c1:900 chrX:7", "1 below the MAF"),
        ('thin = "contig"', "c1:10 chrX:7", "2 near another"),
        ("thin = 500", "c1:10 c1:900 chrX:7", "1 near another"),
        ("count = 2\nstart = 2", "c1:50 c1:900", "2 not asked for"),
        ("start = 9", "", "'start' is 9, but only 4 SNPs pass"),
        ("count = 9", "", "9 SNPs are asked for, but only 4 pass"),
    ],
)
def test_choosing_snps(tmp_path, popmap, setting, used, words):
    (tmp_path / "in.vcf").write_text(VCF)
    folder = diyabc.new_project(tmp_path / "new", tmp_path / "in.vcf", populations=popmap).folder
    edit(folder, "maf = 0", setting)
    assert said(diyabc.check(folder), words)
    if used:
        assert [locus.name for locus in diyabc.load_project(folder).data.loci] == used.split()


def texts(data, locus=-1):
    known = sequence_texts(data.loci[locus].haplotypes)
    return [[known[a] for a in pair if a] for s in data.samples for pair in s.alleles[:, locus]]


def test_fasta(tmp_path, popmap):
    data = read(tmp_path, ">c a note\nAC\nGT\n>a\nacgu\n>b\nRC-T\n", populations=popmap)
    assert (data.names, data.loci[0].inheritance) == (["N", "S"], "mitochondrial")
    assert texts(data) == [["ACGT"], ["NCNT"], ["ACGT"]]
    data = read(tmp_path, ">a_1\nAC\n>a_2\nAT\n>c_1\nAC\n>c_2\nAC\n", populations=popmap)
    assert (data.loci[0].inheritance, texts(data)) == ("autosomal", [["AC", "AT"], ["AC", "AC"]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (">a\nACGT\n>b\nACG\n", "line 3: .*Align the sequences"),
        (">a\nACGT\n>b\nACQT\n", "line 3: .*'Q' at site 3 is not a base"),
        (">x\nACGT\n", "names must match"),
    ],
)
def test_wrong_fasta(tmp_path, popmap, text, message):
    with pytest.raises(UserError, match=message):
        read(tmp_path, text, populations=popmap)


def test_microsatellites_and_a_fasta_file_make_one_project(tmp_path):
    (tmp_path / "in.gen").write_text("t\nL\nPop\na, 100102\nb, 100100\nPop\nc, 104104\n")
    (tmp_path / "cytb.fa").write_text(">c\nACGT\n>a\nACGA\n")
    project = diyabc.new_project(
        tmp_path / "new", tmp_path / "in.gen", sequences=[tmp_path / "cytb.fa"]
    )
    assert texts(project.data) == [["ACGA"], [], ["ACGT"]]
    assert diyabc.observed_statistics(project)["MPB_2_1.2"] == 1
    assert diyabc.simulate(project, 5).rows == 5


def test_a_sorted_map_does_not_swap_samples(tmp_path, popmap):
    (tmp_path / "in.vcf").write_text(VCF)
    folder = diyabc.new_project(tmp_path / "new", tmp_path / "in.vcf", populations=popmap).folder
    (folder / "populations.txt").write_text("c\tS\tM\nb\tN\tM\na\tN\tF\n")
    with pytest.raises(UserError, match=r"sample N holds population 1 \(S\), but N is number 2"):
        diyabc.load_project(folder)


def test_sexes_that_the_genotypes_belie(tmp_path, popmap):
    assert not said(read(tmp_path, VCF, populations=popmap).warnings, "Check the sexes")
    popmap.write_text("a\tN\tM\nb\tN\tM\nc\tS\tF\n")
    assert said(read(tmp_path, VCF, populations=popmap).warnings, "missing: a 1, c 1. Check the")
    (tmp_path / "y.fasta").write_text(">a\nACGT\n>c\nACGA\n")
    with pytest.raises(UserError, match=r"'c' is female .* 1 y-linked sequence"):
        diyabc.new_project(
            tmp_path / "new", tmp_path / "y.fasta", populations=popmap, inheritance="y-linked"
        )


def test_a_map_whose_names_hold_spaces(tmp_path, popmap):
    popmap.write_text("a North Shore\nb North Shore\nc North Bay\n")
    assert said(read(tmp_path, VCF, populations=popmap).warnings, "(Shore, Bay) is not M or F")
