"""What we write reads back the same."""

import csv
import tomllib

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from diyabc.data.formats.writing import data_text
from diyabc.data.genotypes import Genotypes, Inheritance, Locus, Marker, Sample
from diyabc.data.parsing.sequences import sequence_texts
from diyabc.project_file.write import project_text
from diyabc.storage.spreadsheet import write_csv
from tests.data.reading import read

NAMES = st.text(st.characters(categories=["L", "N", "P", "S", "Zs"]), max_size=6)


@st.composite
def data_sets(draw, markers):
    rng = np.random.default_rng(draw(st.integers(0, 2**30)))
    kinds = st.tuples(st.sampled_from(list(Inheritance)), st.sampled_from(markers))
    loci = [
        Locus(
            f"locus {n}", *kind, rng.integers(0, 4, (2, 7)) if kind[1] is Marker.SEQUENCE else None
        )
        for n, kind in enumerate(draw(st.lists(kinds, min_size=1, max_size=5)))
    ]
    samples = []
    for number, names in enumerate(
        draw(st.lists(st.lists(NAMES, min_size=1), min_size=1, max_size=3))
    ):
        males, columns = rng.random(len(names)) < 0.5, []
        for locus in loci:
            most = 999 if locus.marker is Marker.MICROSATELLITE else 2
            genes = locus.inheritance.ploidy(males) * (rng.random(len(names)) < 0.8)
            drawn = np.sort(rng.integers(1, most + 1, (len(names), 2)))
            columns.append(drawn * (np.arange(2) < genes[:, None]))
        samples.append(Sample(f"P{number}", tuple(names), np.stack(columns, axis=1), males))
    return Genotypes(draw(NAMES), tuple(loci), tuple(samples), draw(st.sampled_from([0.5, 0.3])))


def content(data):
    def genes(index, locus):
        texts = None if locus.haplotypes is None else sequence_texts(locus.haplotypes)
        typed = [s.alleles[:, index].tolist() for s in data.samples]
        return [[[texts[a] if texts else a for a in pair if a] for pair in s] for s in typed]

    loci = [(each.inheritance, genes(index, each)) for index, each in enumerate(data.loci)]
    return loci, round(data.male_share, 12)


@given(
    st.one_of(data_sets([Marker.MICROSATELLITE, Marker.SEQUENCE]), data_sets([Marker.SNP])),
    st.booleans(),
)
def test_genepop_and_snp_files(tmp_path_factory, data, for_diyabc):
    again = read(tmp_path_factory.mktemp("trip"), data_text(data, for_diyabc))
    assert content(again) == content(data)


PLAIN = st.one_of(
    st.text(), st.integers(-(2**62), 2**62), st.floats(allow_nan=False), st.booleans()
)
TABLES = st.dictionaries(
    st.text(), st.one_of(PLAIN, st.lists(PLAIN), st.dictionaries(st.text(), PLAIN))
)


@given(PLAIN, TABLES, st.lists(TABLES, min_size=1, max_size=2))
def test_project_files(title, priors, scenarios):
    values = {"title": title, "priors": priors, "scenarios": scenarios}
    assert tomllib.loads(project_text(values)) == values


@given(st.lists(st.tuples(st.text('=+-@ \t\n,"aé1', min_size=1), st.floats(allow_nan=False))))
def test_csv_keeps_numbers_and_makes_no_formula(tmp_path_factory, rows):
    write_csv(path := tmp_path_factory.mktemp("trip") / "out.csv", ["=name", "value"], rows)
    with path.open(encoding="utf-8", newline="") as file:
        titles, *again = csv.reader(file)
    assert titles == ["'=name", "value"]
    assert [(name.removeprefix("'"), float(value)) for name, value in again] == rows
    assert not any(name.lstrip().startswith(tuple("=+-@")) for name, _ in again)
