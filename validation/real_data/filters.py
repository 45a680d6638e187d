"""Clean SNPs, and SNPs whose rare alleles were filtered out."""

from functools import partial

from validation.msprime_snps import write_snps
from validation.outside_data import THREE, one_of_the_three
from validation.real_data.case import Case


def clean_snps(folder, seed, mac=1):
    history = one_of_the_three(seed)[0]
    return write_snps(folder, history, THREE, 1000, seed, one_a_tag=True, mac=mac)


def _untreated(values, _):
    values["groups"][0].pop("mac", None)


CASES = {
    "clean": Case(clean_snps),
    "no singletons": Case(partial(clean_snps, mac=2), _untreated),
    # Among 48 genes, a frequency of 0.05 takes three copies.
    "MAF 0.05": Case(partial(clean_snps, mac=3), _untreated),
}
