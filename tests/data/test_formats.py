"""The same genotypes in every format and layout, and refusals that name the line."""

import openpyxl
import pytest

from diyabc import UserError
from diyabc.data.quality import locus_warnings
from tests.data.reading import alleles, read

ALLELES = [[[[101, 103], [90, 90]], [[0, 0], [92, 90]]], [[[103, 103], [94, 90]]]]
GENALEX = "2,3,2,2,1\nTitle,,,N,S\nInd,Pop,A,,B,\n"
GENALEX += "x1,N,101,103,90,90\nx2,N,0,0,92,90\ny1,S,103,103,94,90\n"
TABLE = "id,site,A_1,A_2,B_1,B_2\nx1,N,101,103,90,90\nx2,N,NA,NA,92,90\ny1,S,103,103,94,90\n"
ONE_ROW = "x1 1 101 103 90 90\nx2 1 -9 -9 92 90\ny1 2 103 103 94 90\n"
TWO_ROWS = "x1 1 101 90\nx1 1 103 90\nx2 1 -9 92\nx2 1 -9 90\ny1 2 103 94\ny1 2 103 90\n"
FSTAT = "2 2 103 3\nA\nB\n1 101103 90090\n1 0 92090\n2 103103 94090\n"
SHEET = "Title,,\nA,,\nB,,\nPop,,\nx1,101103,90090\nx2,0,92090\nPOP,,\ny1,103103,94090\n"

NAMED = {
    "genalex": GENALEX,
    "genalex with semicolons": GENALEX.replace(",", ";"),
    "genalex with coordinates": GENALEX.replace("B,\n", "B,,,X,Y\n").replace(
        "90\n", "90,,4.5,50\n"
    ),
    "genalex under a title": f"Voles of 2019\n\n{GENALEX}",
    "table": TABLE,
    "table with tabs and gaps": TABLE.replace(",", "\t").replace("NA", ""),
    "table under a title": f"Voles of 2019\n\n{TABLE}",
    "table from R": TABLE.replace("A_1,A_2,B_1,B_2", '"A","A.1","B","B.1"'),
    "table of pairs": "id,pop,A,B\nx1,N,101/103,90/90\nx2,N,,92/90\ny1,S,103/103,94/90\n",
    "table with sexes": TABLE.replace("site,", "site,sex,")
    .replace("N,", "N,F,")
    .replace("S,", "S,M,"),
    "table in any order": "\n".join(TABLE.split("\n")[line] for line in (0, 1, 3, 2)),
    "structure": f"A B\n{ONE_ROW}",
    "structure in two rows": f"A\tB\n{TWO_ROWS}",
    "structure with distances": f"A B\n-1 -1\n{TWO_ROWS}",
    "structure with more columns": "A B\n"
    + TWO_ROWS.replace(" 1 ", " 1 0 7 ").replace(" 2 ", " 2 1 7 "),
    "fstat": FSTAT,
    "genepop from a spreadsheet": SHEET,
    "the same with tabs": SHEET.replace(",", "\t"),
    "the same from pandas": SHEET.replace("090\n", "090.0\n"),
    "the same with semicolons": SHEET.replace(",", ";"),
    "the same with its commas": SHEET.replace("x1", '"x1 ,"').replace("x2", '"x2,"'),
}


@pytest.mark.parametrize("name", NAMED)
def test_layouts_that_name_their_loci(tmp_path, name):
    data = read(tmp_path, NAMED[name])
    assert ([locus.name for locus in data.loci], alleles(data)) == (["A", "B"], ALLELES)
    assert data.warnings == ()


@pytest.mark.parametrize("text", [ONE_ROW, TWO_ROWS])
def test_without_titles_the_guess_is_stated_and_an_option_settles_it(tmp_path, text):
    data = read(tmp_path, text)
    assert alleles(data) == ALLELES
    assert "give --leading-columns" in data.warnings[0].message
    settled = read(tmp_path, text, leading_columns=2)
    assert (alleles(settled), settled.warnings) == (ALLELES, ())


def test_a_missing_second_allele_that_lost_its_zeros(tmp_path):
    data = read(tmp_path, SHEET.replace("x2,0", "x2,1010"))
    assert alleles(data) == ALLELES
    assert "counts as wholly missing" in data.warnings[0].message


def test_rows_of_one_population_are_not_taken_for_one_individual(tmp_path):
    data = read(tmp_path, "pop,A_1,A_2\n" + "N,101,103\n" * 4 + "S,105,105\n" * 4)
    assert (data.names, alleles(data)) == (["N", "S"], [[[[101, 103]]] * 4, [[[105, 105]]] * 4])


@pytest.mark.parametrize("text", [GENALEX, TABLE, SHEET])
def test_workbooks(tmp_path, text):
    book = openpyxl.Workbook()
    for line in text.splitlines():
        book.active.append([int(c) if c.isdecimal() else c or None for c in line.split(",")])
    book.save(tmp_path / "book.xlsx")
    assert alleles(read(tmp_path, (tmp_path / "book.xlsx").read_bytes())) == ALLELES


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (GENALEX.replace("2,3,2", "3,3,2"), 3, "says 3 loci"),
        (GENALEX.replace("92", "9x"), 5, "'9x' at locus B is not an allele"),
        (GENALEX.replace("92", "92.5"), 5, "'92.5' at locus B is not an allele"),
        (TABLE.replace("x2,N", "x2,"), 3, "'x2' has no population"),
        (TABLE.replace("B_2", "C_1"), 1, "do not name 2 loci"),
        (f"A B\n{ONE_ROW}".replace("x2", "x 2"), 3, "a space in a name"),
        (SHEET.replace("x2,0", "x2,10199"), 6, "cannot be told apart"),
        (FSTAT.replace("1 0 ", "1 "), 5, "2 genotypes"),
        (FSTAT.replace("92090", "92"), 5, "not two alleles of 3 digits"),
    ],
)
def test_refusals(tmp_path, text, line, message):
    with pytest.raises(UserError, match=f"line {line}: .*{message}"):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"PK\x03\x04junk", "Excel"),
        (b"\x01\0\0\x02" * 9, "not a text"),
        (b"Dear Ann", "not recognised"),
    ],
)
def test_files_that_hold_no_data(tmp_path, content, message):
    with pytest.raises(UserError, match=message):
        read(tmp_path, content)


@pytest.mark.parametrize(
    ("genotypes", "message"),
    [
        (["0102", "0303", "0204"], "look like labels"),
        (["0101", "0303", "0202"], "codes of haplotypes"),
        (["<[ACGT][AC--]>", "<[ACGA][ACGA]>"] * 2, "gaps or unknown: 12% at A"),
        (["120120"] * 3, "only one allele at A"),
        (["000000"] * 3, "no individual is typed at A"),
        (["120122", "124120", "122122"] * 7 + ["120210"], "210 at A"),
    ],
)
def test_loci_that_would_mislead(tmp_path, genotypes, message):
    lines = "".join(f"x, {genotype}\n" for genotype in (genotypes * 8)[:24])
    (warning,) = locus_warnings(read(tmp_path, f"t\nA\nPop\n{lines}"), {})
    assert message in warning.message
