"""The bases surveyed, counted in files that hold the invariant ones."""

import pytest

from diyabc.model.snp_selection import surveyed_sites
from tests.data.vcf_files import bcf, read_sites, site, vcf

SAME = "0/0 0/0 0/0 0/0"


def invariant(count, start, calls=SAME, contig="1", **more):
    return [site(calls, at=f"{contig} {start + n}", alleles="A .", **more) for n in range(count)]


ALL_SITES = vcf(
    site(),
    site("./. ./. ./. ./.", at="1 11"),
    site(at="1 12", filters="low"),
    site(at="1 13", alleles="A AT"),
    *invariant(100, 100),
    *invariant(1, 199),
    *invariant(7, 200, filters="low"),
    *invariant(5, 300, "./. ./. ./. ./."),
    *invariant(20, 400, "0/0 ./. ./. ./."),
    *invariant(40, 500, "0/0:3 0/0:3 0/0:3 0/0:3", keys="GT:DP"),
    *invariant(9, 600, "0/0:0 0/0:0 0/0:0 0/0:0", keys="GT:DP"),
    *invariant(300, 1, contig="2"),
)


@pytest.mark.parametrize("write", [str, bcf])
@pytest.mark.parametrize(
    ("options", "sites"),
    [({}, 461), ({"min_depth": 5}, 421), ({"max_locus_missing": 0.5}, 441)],
)
def test_only_bases_that_pass_the_filters_of_the_snps_count(tmp_path, write, options, sites):
    assert surveyed_sites(read_sites(tmp_path, write(ALL_SITES), **options)) == sites


def test_contigs_whose_snps_would_be_left_out_do_not_count(tmp_path):
    text = vcf(site(), *invariant(10, 100), *invariant(30, 1, contig="chrX"))
    assert surveyed_sites(read_sites(tmp_path, text)) == 41
    assert surveyed_sites(read_sites(tmp_path, text, "a P\nb P\nc Q\nd Q\n")) == 11


def test_a_block_of_a_gvcf_counts_all_its_bases(tmp_path):
    block = f"1 11 . A <NON_REF> . . BLOCKEND=7;END=510 GT {SAME}"
    assert surveyed_sites(read_sites(tmp_path, vcf(site(), block))) == 501


def test_a_few_records_without_a_variant_are_no_survey(tmp_path):
    assert surveyed_sites(read_sites(tmp_path, vcf(site(), *invariant(2, 100)))) == 0
