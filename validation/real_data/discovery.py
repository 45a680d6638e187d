"""SNPs that were chosen for varying in the first of three samples, as those of an array are."""

import math

from validation.msprime_snps import RATE, write_snps
from validation.outside_data import THREE, one_of_the_three
from validation.real_data.case import Case, truth_of_the_three


def _write(folder, seed):
    # Where A has little diversity, a faster clock spares most of the tags that would be invariant.
    truth = truth_of_the_three(seed)[1]
    deep = math.exp(-truth["t"] / (2 * truth["N1"]))
    size = (1 - deep) * truth["N1"] + deep * truth["NA"]
    rate, history = RATE * min(max(4000 / size, 1), 10), one_of_the_three(seed)[0]
    panel = slice(2 * THREE["A"])
    return write_snps(folder, history, THREE, 1000, seed, one_a_tag=True, rate=rate, panel=panel)


def _untreated(values, _):
    del values["groups"][0]["discovery"]


CASES = {"discovery in one sample": Case(_write, _untreated, lambda _: {"discovery": ["A"]})}
