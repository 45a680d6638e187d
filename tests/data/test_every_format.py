"""The same genotypes, written in every format that can hold them, are read as the same data."""

import gzip

import numpy as np
import pytest

import diyabc
from diyabc.data.genotypes import Genotypes, Inheritance, Locus, Marker, Sample
from diyabc.data.parsing.files import DataFiles
from diyabc.data.parsing.sequences import sequence_texts
from diyabc.data.reading.read import read_data_files
from tests.data.writers import MAP, WRITERS

EVERY_WRITER = pytest.mark.parametrize("writer", WRITERS, ids=lambda writer: writer.name)


def random_data(marker, seed):
    """Two to four samples with missing genotypes. Sequences are diploid for odd seeds."""
    rng = np.random.default_rng(seed)
    loci = [Locus(f"L{n}", marker=marker) for n in range(rng.integers(5, 30))]
    choices = np.arange(90, 260, 2) if marker is Marker.MICROSATELLITE else [1, 2]
    haploid = marker is Marker.SEQUENCE and seed % 2 == 0
    if marker is Marker.SEQUENCE:
        haplotypes = np.tile(rng.integers(0, 4, rng.integers(30, 90), np.uint8), (5, 1))
        haplotypes[np.arange(5), np.arange(5) * 6] ^= 1
        haplotypes[0, 3] = 4
        kind = Inheritance.MITOCHONDRIAL if haploid else Inheritance.AUTOSOMAL
        loci, choices = [Locus("d", kind, marker, haplotypes)], np.arange(1, 6)
    samples = []
    for name in ["North", "East", "South", "West"][: rng.integers(2, 5)]:
        size = rng.integers(3, 10)
        alleles = rng.choice(choices, (size, len(loci), 2))
        alleles[1:][rng.random((size - 1, len(loci))) < 0.1] = 0
        alleles[:, :, 1] *= not haploid
        # The longest of these fill the ten places of a strict PHYLIP name.
        names = tuple(f"{name}{n:03}" for n in range(size))
        samples.append(Sample(name, names, alleles, np.zeros(size, bool)))
    return Genotypes("t", tuple(loci), tuple(samples))


def save(folder, files, packed=False):
    """Write the files, and return the one to open and the map."""
    folder.mkdir(exist_ok=True)
    paths = {name: folder / (name + ".gz" * packed) for name in files}
    for name, content in files.items():
        raw = content.encode() if isinstance(content, str) else content
        paths[name].write_bytes(gzip.compress(raw) if packed else raw)
    return next(iter(paths.values())), paths.get(MAP)


def content(data):
    """All that statistics depend on: not names, the order of genes, or which SNP allele is 1."""
    loci = []
    for index, locus in enumerate(data.loci):
        labels = [[0, 1, 2], [0, 2, 1]] if locus.marker is Marker.SNP else [range(1000)]
        if locus.haplotypes is not None:
            labels = [sequence_texts(locus.haplotypes)]
        genotypes = min(
            [[sorted(label[a] for a in pair) for pair in s.alleles[:, index]] for s in data.samples]
            for label in labels
        )
        loci.append((locus.marker, locus.inheritance, genotypes))
    return loci


@EVERY_WRITER
def test_the_same_data(tmp_path, writer):
    for seed in range(6):
        data = random_data(writer.marker, seed)
        path, popmap = save(tmp_path / str(seed), writer.write(data), packed=seed > 3)
        again = read_data_files(DataFiles(path, populations=popmap))
        assert content(again) == content(data), f"seed {seed}"
        assert "count-mismatch" not in [warning.code for warning in again.warnings]


@pytest.mark.parametrize("marker", Marker)
def test_the_same_statistics_in_a_project(tmp_path, marker):
    """The originals are removed, so that each project must have copied all that it needs."""
    data, found = random_data(marker, 7), {}
    for number, writer in enumerate(each for each in WRITERS if each.marker is marker):
        path, popmap = save(source := tmp_path / writer.name, writer.write(data), number % 2 == 1)
        diyabc.new_project(tmp_path / str(number), path, populations=popmap)
        for file in source.iterdir():
            file.unlink()
        found[writer.name] = list(
            diyabc.observed_statistics(diyabc.load_project(tmp_path / str(number))).values()
        )
    expected = next(iter(found.values()))
    assert len(set(expected)) > 5
    for name, values in found.items():
        np.testing.assert_allclose(values, expected, rtol=1e-9, atol=1e-12, err_msg=name)
