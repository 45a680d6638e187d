import pytest

from diyabc import UserError
from tests.data.reading import alleles, read

PLAIN = "Title\nA\nB\nPop\nx1, 101103 090090\nx2, 000000 092090\nPop\ny1, 103103 094000\n"
ALLELES = [[[[101, 103], [90, 90]], [[0, 0], [92, 90]]], [[[103, 103], [0, 0]]]]


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        PLAIN.replace("A\nB", "A, B"),
        PLAIN.replace("Pop", "  POP\t"),
        PLAIN.replace("Title", "Pop structure of Pop 3"),
        PLAIN.replace("Title", ""),
        PLAIN.replace(" ", "\t"),
        PLAIN.replace("\n", "\r\n"),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace("\n", "\n\n"),
        PLAIN.replace("\n", "\r\n", 3).replace("\n", "\r", 1),
        PLAIN.rstrip(),
        PLAIN.replace("101103 ", "101103\n"),
        PLAIN.replace("000000", "0NA0NA"),
        PLAIN.replace("x2", "x1"),
    ],
)
def test_the_same_genotypes_however_they_are_laid_out(tmp_path, text):
    data = read(tmp_path, text)
    assert [locus.name for locus in data.loci] == ["A", "B"]
    assert alleles(data) == ALLELES


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "latin-1"])
def test_encodings(tmp_path, encoding):
    data = read(tmp_path, PLAIN.replace("x", "Laloë").encode(encoding))
    assert (data.samples[0].name, alleles(data)) == ("Laloë", ALLELES)


@pytest.mark.parametrize("names", ["Oc 8\nPop1", "Oc 8, Pop1,"])
def test_names_of_loci_may_hold_spaces_and_pop(tmp_path, names):
    data = read(tmp_path, PLAIN.replace("A\nB", names))
    assert ([locus.name for locus in data.loci], alleles(data)) == (["Oc 8", "Pop1"], ALLELES)


def test_two_digit_and_haploid_loci(tmp_path):
    data = read(tmp_path, "t\nA\nB <M>\nPop\na, 1012 150\nb, 0000 000\n")
    assert alleles(data) == [[[[10, 12], [150, 0]], [[0, 0], [0, 0]]]]


def test_half_missing_genotypes_are_reported(tmp_path):
    (warning,) = read(tmp_path, PLAIN).warnings
    assert (warning.line, warning.severity) == (8, "warning")
    assert "counts as wholly missing" in warning.message


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("101103 090090", "101103", 5, "has 1 genotype, but the file names 2 loci"),
        ("090090", "090090 090090", 5, "has 3 genotypes"),
        ("092090", "92090", 6, "leading zeros"),
        ("092090", "09209O", 6, "digits only"),
        ("x2,", "x2", 6, "comma after the name"),
        ("B\n", "A\n", 3, "two loci are called A"),
        ("B\n", "B <Q>\n", 3, "tagged <Q>"),
        ("B\nPop", "B", 4, "before any 'Pop'"),
        ("Title", "<NM=0NF>", 1, "needs a number above 0"),
    ],
)
def test_errors_name_the_line_and_the_cause(tmp_path, old, new, line, message):
    with pytest.raises(UserError, match=f"data, line {line}: .*{message}"):
        read(tmp_path, PLAIN.replace(old, new))
