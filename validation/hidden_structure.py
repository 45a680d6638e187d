"""How often the look at the data warns of clean samples, pooled ones and swapped individuals."""

from dataclasses import replace
from itertools import product

import msprime
import numpy as np

from diyabc.data.genotypes import Genotypes, Locus, Marker, Sample
from diyabc.exploration.explore import explore
from validation.msprime_snps import diverged
from validation.page import table

SIZE, REPEATS = 1000, 3
#: The unlinked loci, and the SNPs on each: none for a microsatellite.
MARKERS = {
    "8 microsatellites": (8, 0),
    "20 microsatellites": (20, 0),
    "100 SNPs": (100, 1),
    "200 tags of 4 SNPs": (200, 4),
}
SAMPLES = (5, 10, 8), (15, 15, 15), (40, 12, 25)
#: Generations since three populations split, which make the FST of SNPs about 0.01, 0.05 and 0.2.
TIMES = 20, 100, 450


def simulated(sizes, loci, snps, time, seed, gaps=False):
    """Samples of three populations. With `gaps`, each individual lacks up to half of its loci."""
    rng, names = np.random.default_rng(seed), "ABC"
    splits = [(time, name, "A", SIZE) for name in "BC"]
    trees = msprime.sim_ancestry(
        dict(zip(names, sizes, strict=True)),
        demography=diverged(dict.fromkeys(names, SIZE), splits),
        num_replicates=loci,
        random_seed=seed,
        record_provenance=False,
    )
    genes = np.concatenate([_mutated(tree.first(), snps, rng) for tree in trees])
    alleles = genes.reshape(len(genes), -1, 2).transpose(1, 0, 2).astype(np.int16)
    lacking = rng.random((len(alleles), loci)) < gaps * rng.uniform(0, 0.5, (len(alleles), 1))
    alleles[lacking.repeat(snps or 1, axis=1)] = 0
    samples = [
        Sample(name, tuple(f"{name}{n}" for n in range(len(part))), part, np.zeros(len(part), bool))
        for name, part in zip(names, np.split(alleles, np.cumsum(sizes)[:-1]), strict=True)
    ]
    described = [
        Locus(f"L{n}", marker=Marker.SNP, contig=f"tag{n // snps}") if snps else Locus(f"L{n}")
        for n in range(len(genes))
    ]
    return Genotypes("", tuple(described), tuple(samples))


def _mutated(tree, snps, rng):
    """Return (loci, genes): SNPs that share this tree, or one stepwise microsatellite."""
    sequence = tree.tree_sequence
    child, times = sequence.edges_child, sequence.nodes_time
    lengths = times[sequence.edges_parent] - times[child]
    genes = np.full((snps or 1, sequence.num_samples), 1 if snps else 200)
    count = snps or rng.poisson(1e-3 * lengths.sum())
    for n, node in enumerate(rng.choice(child, count, p=lengths / lengths.sum())):
        genes[n if snps else 0, list(tree.samples(node))] += 1 if snps else rng.choice([-2, 2])
    return genes


def pooled(data):
    """The first two samples as one, beside the third."""
    return replace(data, samples=(data.pooled("AB", [0, 1]), data.samples[2]))


def swapped(data):
    """The first individuals of the first two samples, each with the other's genotypes."""
    a, b, *rest = data.samples
    one = replace(a, alleles=np.concatenate([b.alleles[:1], a.alleles[1:]]))
    other = replace(b, alleles=np.concatenate([a.alleles[:1], b.alleles[1:]]))
    return replace(data, samples=(one, other, *rest))


def alarms_and_power(_):
    rows, seed, alarms, sets = [], 0, 0, 0
    for (name, (loci, snps)), time in product(MARKERS.items(), TIMES):
        outcomes = []
        for sizes, gaps, _ in product(SAMPLES, (False, True), range(REPEATS)):
            data = simulated(sizes, loci, snps, time, seed := seed + 1, gaps)
            clean, splits = explore(data), explore(pooled(data)).splits
            named = {(each.individual, each.sits_with) for each in explore(swapped(data)).misplaced}
            right = named & {("A0", "B"), ("B0", "A")}
            split = any(each.sample == "AB" for each in splits)
            outcomes.append(
                (clean.fst[0, 1], bool(clean.findings), split, len(right) / 2, len(named - right))
            )
        fst, alarm, split, found, wrong = np.sum(outcomes, axis=0)
        count = len(outcomes)
        alarms, sets = alarms + alarm, sets + count
        shares = f"{split / count:.0%}", f"{found / count:.0%}"
        rows.append(
            [name, f"{fst / count:.2f}", f"{alarm:.0f} of {count}", *shares, f"{wrong:.0f}"]
        )
    columns = ["loci", "FST", "false alarms", "pools found", "swapped found", "wrongly named"]
    total = f"In all, {alarms:.0f} of {sets} clean data sets ({alarms / sets:.1%}) had a warning."
    yield "hidden structure", f"{table(columns, rows)}\n\n{total}"
