from dataclasses import replace

import numpy as np
import pytest

import diyabc
from diyabc.data.genotypes import Marker
from diyabc.statistics.catalogue import CATALOGUE, parse_columns
from tests.plain.microsatellites import statistic
from tests.support import make_project

THREE = "9 9 9; 0 sample 1; 0 sample 2; 0 sample 3; 5 merge 1 2; 5 merge 1 3"


@pytest.mark.parametrize("tag", ["A", "H"])
@pytest.mark.parametrize("missing", [0, 0.3, 0.8])
@pytest.mark.parametrize("sizes", [(12, 7, 20), (1, 2, 1), (200, 3, 150)])
def test_kernels_equal_the_definitions(tmp_path, tag, missing, sizes):
    codes = list(CATALOGUE["microsatellite"])
    project = make_project(tmp_path, THREE, samples=sizes, loci=4, tag=tag, statistics=codes)
    rng = np.random.default_rng([len(tag), sizes[0], int(10 * missing)])
    for alleles in (1, 2, 9, 70):
        samples = []
        for sample in project.data.samples:
            drawn = 100 + rng.integers(0, alleles, sample.alleles.shape) + rng.integers(0, 2)
            typed = (sample.alleles > 0) & (rng.random((len(drawn), 4, 1)) >= missing)
            samples.append(replace(sample, alleles=drawn * typed))
        found = diyabc.observed_statistics(
            replace(project, data=replace(project.data, samples=tuple(samples)))
        )
        plain = [
            [
                [tuple(a / 2 for a in g if a) for g in locus]
                for locus in s.alleles.swapaxes(0, 1).tolist()
            ]
            for s in samples
        ]
        for column in project.columns:
            code = column.statistic.code
            expected = statistic(code, [plain[number - 1] for number in column.samples], plain)
            # AML is reported on a grid, and a maximum may lie midway between two points of it.
            tolerance = 0.00101 if code == "AML" else 1e-9
            assert found[column.name] == pytest.approx(expected, abs=tolerance), column.name


def test_a_code_alone_stands_for_every_choice_of_samples():
    def names(text):
        return [column.name for column in parse_columns(text, Marker.MICROSATELLITE, 1, 3)]

    assert names("fst") == ["FST_1_1.2", "FST_1_1.3", "FST_1_2.3"]
    assert names("AML") == ["AML_1_1.2.3", "AML_1_2.1.3", "AML_1_3.1.2"]
    assert names("LIK 2&1") == ["LIK_1_2.1"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("FTS", "Did you mean 'FST'"),
        ("FST 1", "takes 2 sample numbers"),
        ("FST 1.1", "names a sample twice"),
        ("NAL 3", "numbered from 1 to 2"),
        ("AML", "needs 3 samples"),
    ],
)
def test_wrong_columns(text, message):
    with pytest.raises(diyabc.UserError, match=message):
        parse_columns(text, Marker.MICROSATELLITE, 1, 2)


@pytest.mark.parametrize("marker", Marker)
def test_the_example_in_a_refusal_is_itself_right(marker):
    for code, each in CATALOGUE[marker].items():
        if each.arity:
            with pytest.raises(diyabc.UserError) as refusal:
                parse_columns(f"{code} x", marker, 1, 4)
            example = str(refusal.value).split("'")[1]
            assert len(parse_columns(example, marker, 1, 4)[0].samples) == each.arity
