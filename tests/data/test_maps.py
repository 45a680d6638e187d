"""Maps of populations: their layouts, their names, and their agreement with the data."""

from pathlib import Path

import pytest

from diyabc.data.parsing.names import alike_names
from diyabc.data.reading.options import named_files
from diyabc.data.reading.read import read_data_files
from diyabc.errors import UserError

HARD = Path(__file__).parents[1] / "hard_inputs"
VCF = HARD / "popmap-layouts" / "d.vcf"
PEOPLE = [(f"{p}{n}", pop, n % 2) for p, pop in zip("ab", "NS", strict=True) for n in range(1, 7)]
GENEPOP = "t\nL1\nL2\nPop\na, 100102 200200\nb, 102102 200202\nc, 104104 202202\nd, 100104 204204\n"


def read(data, popmap, **options):
    return read_data_files(named_files(data, populations=popmap, **options))


def sizes(data):
    return {sample.name: len(sample.individuals) for sample in data.samples}


def mapped(tmp_path, text, data=VCF, **options):
    (tmp_path / "map").write_text(text, encoding="utf-8")
    if isinstance(data, str):
        (tmp_path / "data").write_text(data, encoding="utf-8")
        data = tmp_path / "data"
    return read(data, tmp_path / "map", **options)


def lines(pattern):
    return "".join(
        pattern.format(id=id, up=id.upper(), pop=pop, n=n, sex="FM"[male], plink=2 - male) + "\n"
        for n, (id, pop, male) in enumerate(PEOPLE, 1)
    )


def messages(data, code):
    return " ".join(each.message for each in data.warnings if each.code == code)


@pytest.mark.parametrize(
    ("data", "popmap", "expected"),
    [
        ("tab-map-spaces/a.vcf", "map.txt", {"Lake North": 3, "Lake South": 3}),
        ("popmap-layouts/d.vcf", "fid_iid_pop.txt", {"north": 6, "south": 6}),
        ("popmap-layouts/d.vcf", "id_sex_pop.txt", {"north": 6, "south": 6}),
        ("popmap-layouts/d.vcf", "two_tabs.txt", {"north": 6, "south": 6}),
        ("vcf-name-trailing-space/d.vcf", "map.txt", {"north": 6, "south": 6}),
    ],
)
def test_hard_maps(data, popmap, expected):
    found = read(HARD / data, (HARD / data).with_name(popmap))
    assert (sizes(found), found.warnings) == (expected, ())


@pytest.mark.parametrize(
    ("titles", "pattern"),
    [
        ("id,pop,lat,lon,sex,maturity\n", "{id},{pop},-33.{n},148.1,{sex},Adult"),
        ("Sex;Year;Locality;Sample ID\n", "{sex};2019;{pop};{id}"),
        ('"ind" "pop" "sex"\n', '"{n}" "{id}" "{pop}" "{sex}"'),
        (",sample,population,sex\n", "{n},{id},{pop},{sex}"),
        ("#FID\tIID\tSEX\n", "{pop}\t{id}\t{plink}"),
        ("name\tnote\tpop\tsex\n", "{id}\t\t{pop}\t{sex}"),
        ("Tier\tOrt\tGeschlecht\n", "{id}\t{pop}\t{sex}"),
        ("", "{pop} {id} 0 0 {plink} -9"),
        ("", "{pop}\t{id}\t{sex}"),
        ("", "tube{n} {id} 4.{n} {sex} {pop}"),
        ("", "{id}\t\t{pop}\t\t{sex}"),
        ("", "{id}\t{pop} {sex}"),
        ("# made by hand\n", "'{id}'\u00a0, {pop} ,{sex}"),
    ],
)
def test_columns_are_recognised(tmp_path, titles, pattern):
    data = mapped(tmp_path, titles + lines(pattern))
    assert (sizes(data), data.warnings) == ({"N": 6, "S": 6}, ())
    assert data.samples[1].individuals[0] == "b1"
    assert data.samples[0].males.tolist() == [True, False] * 3


@pytest.mark.parametrize("data", [VCF, lines(">{id}\nACGT")])
def test_columns_can_be_named(tmp_path, data):
    text = lines("{id} vole {pop}")
    assert "--map-columns" in messages(mapped(tmp_path, text, data), "unknown-sex")
    found = mapped(tmp_path, text, data, map_columns="individual,other,population")
    assert sizes(found) == {"N": 6, "S": 6}


def test_absent_individuals_and_populations_are_named():
    data = read(HARD / "map-individuals-absent/a.vcf", HARD / "map-individuals-absent/map.txt")
    assert "nobody in East" in messages(data, "individuals-absent")
    assert "ind7, ind8" in messages(data, "individuals-absent")


@pytest.mark.parametrize(
    ("pattern", "cause"),
    [("{up} {pop}", "only in case"), ("{id}. {pop}", "punctuation"), ("{id}.bam {pop}", "suffix")],
)
def test_a_near_miss_is_named(tmp_path, pattern, cause):
    with pytest.raises(UserError, match=cause):
        mapped(tmp_path, lines(pattern))


def test_a_map_replaces_the_populations_of_any_file(tmp_path):
    text = "d S M\ne\u0301 S F\na N F\nb N M\n"
    data = mapped(tmp_path, text, GENEPOP.replace("c,", "\u00e9,"))
    assert [(s.name, s.individuals) for s in data.samples] == [("S", ("d", "é")), ("N", ("a", "b"))]
    assert data.samples[0].alleles[:, 0].tolist() == [[100, 104], [104, 104]]
    assert data.samples[0].males.tolist() == [True, False]


def test_a_map_cannot_belie_sex_linked_loci(tmp_path):
    text = "t\nL1 <X>\nPop\na, 100102\nb, 000000\nc, 104\n"
    assert mapped(tmp_path, "a N F\nb N M\nc N M\n", text).samples[0].males.sum() == 2
    with pytest.raises(UserError, match="'a' is male in the map"):
        mapped(tmp_path, "a N M\nb N M\nc N M\n", text)


def test_a_map_cannot_place_namesakes(tmp_path):
    with pytest.raises(UserError, match="several populations have an individual called 'a'"):
        mapped(tmp_path, "a N\nb S\n", GENEPOP.replace("c,", "Pop\na,"))


@pytest.mark.parametrize(
    ("names", "counts", "alike"),
    [
        ("Lake_N lake-n Sea", [5, 9, 9], [[1, 0]]),
        ("Uppsala Upsala Upp", [9, 1, 1], [[0, 1, 2]]),
        ("North Northeast", [8, 9], []),
        ("CA_2006 CT_2006", [12, 1], []),
        ("pop1 pop11 pop1_1 SiteA SiteB", [1, 9, 9, 9, 1], []),
    ],
)
def test_alike_names(names, counts, alike):
    assert alike_names(names.split(), counts) == alike
