"""Leaving out the individuals and loci that lack too many genotypes."""

import pytest

from diyabc import UserError
from diyabc.data.parsing.files import DataFiles
from diyabc.data.reading.read import read_data_files
from tests.data.vcf_files import calls, read_sites, site, vcf, warned

GENEPOP = """t
L1
L2
Pop North
a, 100102 120120
b, 100100 000000
Pop South
c, 000000 000000
"""


def test_individuals_go_before_loci_in_any_format(tmp_path):
    def read(**options):
        return read_data_files(DataFiles(tmp_path / "in.gen", **options))

    (tmp_path / "in.gen").write_text(GENEPOP)
    data = read(max_individual_missing=0.5, max_locus_missing=0)
    assert [sample.individuals for sample in data.samples] == [("a", "b")]
    assert [locus.name for locus in data.loci] == ["L1"]
    assert "c 100%. No one is left in South" in warned(data, "individuals-left-out")
    assert "missing: L2" in warned(data, "loci-left-out")
    with pytest.raises(UserError, match=r"every locus .* the best lacks 33\.3%"):
        read(max_locus_missing=0.3)
    with pytest.raises(UserError, match="a share from 0 to 1"):
        read(max_locus_missing=20)


def test_no_one_lacks_a_chromosome_that_its_sex_does_not_have(tmp_path):
    text = vcf(site("0 . 1 .", at="Y 1"), site(". 0 . 1", at="W 1"), site("0 . . .", at="Y 2"))
    assert calls(read_sites(tmp_path, text, max_locus_missing=0.4)) == ["1 - 2 -", "- 1 - 2"]
    data = read_sites(tmp_path, text, max_individual_missing=0)
    assert [sample.individuals for sample in data.samples] == [("a", "b"), ("d",)]


def test_calls_that_fail_a_filter_count_as_missing(tmp_path):
    text = vcf(site("0/1:2 0/0:2 1/1:9 0/1:9", "GT:DP"), site(at="1 20"))
    data = read_sites(tmp_path, text, min_depth=5, max_locus_missing=0.25)
    assert [locus.name for locus in data.loci] == ["1:20"]
    filters = dict(data.understood)["filters"]
    assert filters == "depth at least 5, at most 25% missing for each locus"
