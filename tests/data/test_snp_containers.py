"""The same SNPs in every container and coding, and microsatellites that must not pass for SNPs."""

import gzip

import numpy as np
import pytest

from diyabc import UserError
from diyabc.data.genotypes import Inheritance, Marker
from diyabc.data.parsing.files import DataFiles, Role
from diyabc.data.reading.read import read_data_files


def read(folder, text, **options):
    (path := folder / "data").write_bytes(text if isinstance(text, bytes) else text.encode())
    return read_data_files(DataFiles(path, **options))


def codes(data):
    return [warning.code for warning in data.warnings]


def drawn(seed=1, individuals=16, loci=30):
    """Return bases from 0 to 3, as (individuals, loci, 2), with -1 where they are missing."""
    rng = np.random.default_rng(seed)
    bases = np.array([rng.permutation(4)[:2] for _ in range(loci)])
    which = rng.random((individuals, loci, 2)) < rng.uniform(0.2, 0.8, loci)[:, None]
    genes = np.where(which, bases[:, :1], bases[:, 1:])
    genes[rng.random((individuals, loci)) < 0.05] = -1
    return genes


def counts(genes):
    """Count each locus's greater allele, with -1 where the genotype is missing."""
    least = np.where(genes < 0, 99, genes).min(axis=(0, 2))
    return np.where(genes[:, :, 0] < 0, -1, (genes > least[:, None]).sum(axis=2))


def spelled(genes, words):
    return np.array(words.split(","))[genes]


def paired(genes, words, between=""):
    return [[between.join(pair) for pair in row] for row in spelled(genes, words)]


def table(cells, head=(), labels="{name} {pop}", sep=" ", after=""):
    """Write rows of cells under the lines `head`; two rows an individual if `cells` has pairs."""
    lines, cells = list(head), np.array(cells)
    for index, own in enumerate(cells):
        pop = 1 + 2 * index // len(cells)
        start = labels.format(name=f"i{index}", pop=pop, n=index + 1, flag=index % 2)
        start = start.split(" ") if labels else []
        lines += [sep.join([*start, *row]) for row in (own.T if own.ndim > 1 else [own])]
        lines += [after] * bool(after)
    return "\n".join(lines) + "\n"


def flat(cells):
    return cells.reshape(len(cells), -1)


def genepop(cells):
    rows = table(cells, labels="{name},").splitlines()
    loci = [f"L{n}" for n in range(len(cells[0]))]
    return "\n".join(["t", *loci, "pop", *rows[: len(rows) // 2], "pop", *rows[len(rows) // 2 :]])


def containers(genes):
    n, count = genes.shape[:2]
    loci = [f"L{locus}" for locus in range(count)]
    names, titles = " ".join(loci), ",".join(["id", "pop", *loci])
    twice = ",".join(["id", "pop", *(f"{locus}.{a}" for locus in loci for a in "12")])
    genalex = [f"{count},{n},2,{n // 2},{n // 2}", "t", "Ind,Pop," + ",,".join(loci)]
    tags = [f"{locus + 1}_{20 + locus}" for locus in range(count)]
    numbers = spelled(genes, "1,2,3,4,-9")
    iupac = dict(zip(["AG", "CT", "CG", "AT", "GT", "AC"], "RYSWKM", strict=True))
    ambiguous = [
        [iupac.get("".join(sorted(p)), p[0]) for p in r] for r in paired(genes, "A,C,G,T,N")
    ]
    binary = np.where(
        genes < 0, -1, genes > np.where(genes < 0, 9, genes).min(axis=(0, 2))[:, None]
    )
    each = {word: " ".join([word] * count) for word in ("-9", "0.5", "1")}
    return {
        "genepop 01": genepop(paired(genes, "01,02,03,04,00")),
        "genepop 001": genepop(paired(genes, "001,002,003,004,000")),
        "genepop 100": genepop(paired(genes, "100,110,120,130,000")),
        "genepop bases": genepop(paired(genes, "A,C,G,T,0")),
        "fstat": table(paired(genes, "1,2,3,4,0"), [f"2 {count} 4 1", *loci], "{pop}"),
        "genalex": table(flat(spelled(genes, "1,2,3,4,0")), genalex, sep=","),
        "genalex bases": table(flat(spelled(genes, "A,C,G,T,0")), genalex, sep=","),
        "structure": table(numbers, [names]),
        "structure untitled": table(numbers),
        "structure numbered": table(numbers, labels="{n} {pop}"),
        "structure in one row": table(flat(numbers), [names]),
        "structure in one row untitled": table(flat(numbers)),
        "structure in one row, all titled": table(flat(numbers), [f"Label Pop {names}"]),
        "structure from 0": table(spelled(genes, "0,1,2,3,-9")),
        "structure 0 and 1": table(spelled(binary, "0,1,-9")),
        "structure 0 and 1 in one row": table(flat(spelled(binary, "0,1,-9"))),
        "structure missing 9": table(spelled(binary, "1,2,9"), [names]),
        "structure bases": table(spelled(genes, "A,C,G,T,N")),
        "structure with all": table(
            numbers,
            [names, each["-9"], "-1" + " 0.3" * (count - 1)],
            "{name} {pop} {flag} 3 1 x",
            after=each["0.5"],
        ),
        "structure with phases in one row": table(flat(numbers), [names], after=each["1"]),
        "plink's structure": table(
            flat(spelled(binary, "1,2,0")), [names, "-1" + " 120" * (count - 1)]
        ),
        "stacks": table(
            spelled(genes, "1,2,3,4,0"),
            ["# Stacks v2;  x; May 1, 2024", "\t\t" + "\t".join(tags)],
            sep="\t",
        ),
        "stacks with spaces": table(spelled(genes, "1,2,3,4,0"), [" ".join(tags)]),
        "ipyrad": table(spelled(genes, "0,1,2,3,-9"), labels="{name} {pop}   ", sep="\t"),
        "faststructure": table(spelled(binary, "1,2,-9"), labels="# # # # {pop} {name}"),
        "faststructure with zeros": table(spelled(binary, "1,2,-9"), labels="{name} {pop} 0 0 0 0"),
        "table A,C": table(flat(spelled(genes, "A,C,G,T,NA")), [twice], sep=","),
        "table A C": table(paired(genes, "A,C,G,T,0", " "), [titles.replace(",", "\t")], sep="\t"),
        "table A/C": table(paired(genes, "A,C,G,T,-", "/"), [titles], sep=","),
        "table ac": table(paired(genes, "a,c,g,t,n"), [titles], sep=","),
        "table AC untitled": table(paired(genes, "A,C,G,T,-")),
        "table AB": table(paired(binary, "A,B,-"), [titles], sep=","),
        "table IUPAC": table(ambiguous, [titles], sep=","),
        "table 0/1": table(paired(binary, "0,1,.", "/"), [titles], sep=","),
        "table 0103": table(paired(genes, "01,02,03,04,00"), [titles], sep=","),
        "counts": table(spelled(counts(genes), "0,1,2,NA"), [titles], sep=","),
        "counts with gaps": table(spelled(counts(genes), "0.0,1.0,2.0,"), [titles], sep=","),
        "counts from R": table(
            spelled(counts(genes), "0,1,2,NA"), [f'"pop" {names}'], '"{name}" {pop}'
        ),
        "counts untitled": table(spelled(counts(genes), "0,1,2,9")),
        "counts from plink": table(
            spelled(counts(genes), "0,1,2,NA"),
            [f"FID IID PAT MAT SEX PHENOTYPE {names}"],
            "{pop} {name} 0 0 1 -9",
        ),
    }


GENES = drawn()
FILES = containers(GENES)
SMALL_FILES = list(containers(drawn(individuals=4, loci=6)).values())[::3]


def assert_holds(data, genes, sizes=(8, 8)):
    assert list(data.markers) == [Marker.SNP]
    assert tuple(len(sample.individuals) for sample in data.samples) == sizes
    found = np.concatenate([sample.alleles for sample in data.samples])
    assert np.array_equal(np.where(found[:, :, 0], (found == 2).sum(axis=2), -1), counts(genes))


@pytest.mark.parametrize("name", FILES)
def test_every_container_gives_the_same_snps(tmp_path, name):
    for seed in (1, 2, 3):
        text = containers(genes := drawn(seed))[name]
        data = read(tmp_path, gzip.compress(text.encode()) if seed == 3 else text)
        assert_holds(data, genes)
        assert set(codes(data)) <= {"guessed-layout", "guessed-missing"}


@pytest.mark.parametrize("shape", [flat, np.array])
@pytest.mark.parametrize("head", [[], [" ".join(f"L{n}" for n in range(30))]])
@pytest.mark.parametrize("leading", [None, 0])
def test_snps_without_labels(tmp_path, shape, head, leading):
    text = table(shape(spelled(GENES, "1,2,3,4,-9")), head, "")
    assert_holds(read(tmp_path, text, leading_columns=leading), GENES, (16,))


def test_the_user_gives_the_roles_and_the_missing_code(tmp_path):
    text = table(spelled(GENES, "1,2,3,4,X"), labels="{flag} M {pop} {name}")
    roles = (Role.OTHER, Role.SEX, Role.POPULATION, Role.INDIVIDUAL)
    data = read(tmp_path, text, columns=roles, missing="X")
    assert_holds(data, GENES)
    assert (data.samples[1].individuals[0], data.warnings) == ("i8", ())
    assert data.samples[0].males.all()
    assert_holds(read(tmp_path, genepop(paired(GENES, "01,02,03,04,99")), missing="99"), GENES)


def test_the_user_gives_the_marker(tmp_path):
    data = read(tmp_path, FILES["genepop 100"], marker=Marker.MICROSATELLITE)
    assert (list(data.markers), data.warnings) == ([Marker.MICROSATELLITE], ())
    assert set(data.genes(0)) <= {100, 110, 120, 130}
    text = genepop(paired(GENES, "150,152,154,156,000"))
    data = read(tmp_path, text)
    assert (list(data.markers), codes(data)) == ([Marker.MICROSATELLITE], ["guessed-marker"])
    assert_holds(read(tmp_path, text, marker=Marker.SNP), GENES)


@pytest.mark.parametrize(
    ("alleles", "marker", "warned"),
    [
        ([2, 3, 4, 3] * 8, Marker.MICROSATELLITE, False),
        ([2, 2, 2, 9] * 3, Marker.MICROSATELLITE, False),
        ([2, 2, 2, 3] * 8, Marker.MICROSATELLITE, True),
        ([2] * 6, Marker.MICROSATELLITE, True),
        ([2] * 12, Marker.SNP, True),
    ],
)
def test_labelled_alleles_and_close_calls(tmp_path, alleles, marker, warned):
    genes = 1 + np.random.default_rng(1).integers(
        0, np.array(alleles)[:, None], (20, len(alleles), 2)
    )
    data = read(tmp_path, genepop([[f"{a:02}{b:02}" for a, b in row] for row in genes]))
    assert (list(data.markers), codes(data)) == ([marker], ["guessed-marker"] * warned)


def test_a_snp_with_three_alleles_is_left_out(tmp_path):
    genes = GENES.copy()
    genes[:2, 4] = [[0, 1], [2, 2]]
    data = read(tmp_path, genepop(paired(genes, "01,02,03,04,00")))
    assert_holds(data, np.delete(genes, 4, axis=1))
    assert "left out: L4" in data.warnings[0].message


BANDS = (counts(GENES) > 0).astype(int).astype(str)
NAMES = [f"L{n}" for n in range(30)]
FOUR = np.random.default_rng(1).integers(100, 110, (6, 3, 4)).astype(str)


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (table(BANDS, [" ".join(["id", "pop", *NAMES])]), "Dominant"),
        (table((counts(drawn(individuals=80)) > 0).astype(int).astype(str)), "Dominant"),
        (table(BANDS, ["30,16,2,8,8", "t", ",".join(["Ind", "Pop", *NAMES])], sep=","), "Dominant"),
        (table(np.stack([BANDS] * 2, 2), [" ".join(NAMES), "0 " * 30]), "Dominant"),
        (table(FOUR, ["A B C"]), "Polyploid"),
        (table(FOUR[:, :, :3]), "Polyploid"),
        (table(flat(FOUR), ["A B C"]), "Polyploid"),
        (
            table(flat(FOUR), ["id pop " + " ".join(f"{a}_{n}" for a in "ABC" for n in "1234")]),
            "Polyploid",
        ),
        (table(flat(FOUR), ["3,6,2,3,3", "t", "Ind,Pop,A,,,,B,,,,C"], sep=","), "Polyploid"),
        (table([["/".join(g) for g in row] for row in FOUR], ["id pop A B C"]), "Polyploid"),
        (genepop([["".join(g) for g in row] for row in FOUR]), "Polyploid"),
        (table([["AACC", "GGGT"]] * 4, ["id pop L1 L2"]), "Polyploid"),
        (table(spelled(counts(GENES), "0,1,2,9"), [" ".join(["SNP", "chr", *NAMES])]), "Transpose"),
        (FILES["structure"].replace(FILES["structure"].splitlines(True)[5], ""), "'i2' has 1 row"),
    ],
    ids=lambda value: value[:12],
)
def test_what_cannot_be_read_is_named(tmp_path, text, kind):
    with pytest.raises(UserError, match=kind):
        read(tmp_path, text)


def test_zeros_and_ones_are_haploid_snps_if_the_user_says_so(tmp_path):
    data = read(tmp_path, table(BANDS, [" ".join(["id", "pop", *NAMES])]), marker=Marker.SNP)
    assert {locus.inheritance for locus in data.loci} == {Inheritance.HAPLOID}
    bands = BANDS.astype(int)
    assert np.array_equal(data.samples[0].alleles[:, :, 0], (1 + bands - bands.min(axis=0))[:8])


def test_stacks_writes_snps_however_few(tmp_path):
    genes = drawn(loci=2)
    assert_holds(read(tmp_path, containers(genes)["stacks"]), genes)


def test_an_untyped_last_locus_moves_no_column(tmp_path):
    genes = GENES.copy()
    genes[:, -1] = -1
    assert_holds(read(tmp_path, containers(genes)["counts with gaps"]), genes)


def test_two_rows_that_name_different_populations(tmp_path):
    data = read(tmp_path, FILES["structure"].replace("i3 1", "i3 2", 1))
    assert [(w.line, "different populations" in w.message) for w in data.warnings] == [(8, True)]
