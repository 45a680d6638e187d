"""Real users' files."""

import numpy as np
import pytest

import diyabc
from diyabc.data.parsing.files import DataFiles
from diyabc.data.quality import locus_warnings
from diyabc.data.reading.read import read_data_files
from tests.support import SHARED, needs_shared, slow

pytestmark = needs_shared
FIELD = SHARED / "field_files"


def read(name):
    return read_data_files(DataFiles(FIELD / name))


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("buffalo.gen", (16, 1459, 11)),
        ("cats.dat", (17, 237, 9)),
        ("cats.gen", (17, 237, 9)),
        ("cats.str", (17, 237, 9)),
        ("cisco.gen", (14, 362, 14)),
        ("cisco_haplotypes.txt", (14, 335, 1)),
        ("corvina_fstat.dat", (1, 187, 11)),
        ("corvina_structure.txt", (1, 187, 11)),
        ("field_mouse.str", (2, 340, 9)),
        ("flounder_genalex.csv", (17, 375, 20)),
        ("flounder_genepop", (5, 375, 20)),
        ("flounder_genepop.csv", (5, 375, 20)),
        ("mouse.txt", (8, 160, 24)),
        ("mussel.gen", (40, 356, 10)),
        ("oak.genepop", (5, 172, 15)),
        ("platypus.gen", (3, 60, 12)),
        ("salmon.GENEPOP", (153, 9142, 15)),
    ],
)
def test_each_file_starts_a_project(tmp_path, name, counts):
    project = diyabc.new_project(tmp_path / "new", FIELD / name)
    samples, loci = project.data.samples, project.data.loci
    assert (len(samples), sum(len(s.individuals) for s in samples), len(loci)) == counts
    assert diyabc.simulate(project, 2).rows == 2


def genotypes(name, ranked=False):
    data = read(name)
    alleles = np.sort(np.concatenate([sample.alleles for sample in data.samples]))
    for locus in range(len(data.loci)) if ranked else ():
        alleles[:, locus] = np.unique([0, *data.genes(locus)]).searchsorted(alleles[:, locus])
    return alleles.tolist()


def test_one_study_in_several_formats():
    assert genotypes("cats.gen") == genotypes("cats.dat")
    # This one has the sizes of the alleles that the others number.
    assert genotypes("cats.str", ranked=True) == genotypes("cats.gen", ranked=True)
    assert genotypes("flounder_genepop") == genotypes("flounder_genepop.csv")
    corvina = genotypes("corvina/01_Curvina_Nulls10-GENEPOP.txt")
    assert corvina == genotypes("corvina_fstat.dat") == genotypes("corvina_structure.txt")


@pytest.mark.parametrize(
    ("name", "words"), [("cats.gen", "labels"), ("cisco_haplotypes.txt", "haplotypes")]
)
def test_codes_that_are_not_sizes(name, words):
    assert any(words in warning.message for warning in locus_warnings(read(name), {}))


@pytest.mark.parametrize("name", ["leptoglossus", slow("pseudorasbora")])
def test_users_projects_run_through_compare(tmp_path, name):
    project = diyabc.import_project(FIELD / name, tmp_path / "new").project
    diyabc.simulate(project, 6000)
    assert sum(s.direct for s in diyabc.compare(project, lda=True).scenarios) == pytest.approx(1)
