"""Pseudo-haploid SNPs, and the microsatellites and SNPs of a species that mostly selfs."""

import shutil
from functools import partial

import msprime
import numpy as np

from validation.msprime_snps import diverged
from validation.real_data.case import Case
from validation.real_data.filters import clean_snps

SELFING, INDIVIDUALS, LOCI, RATE = 0.9, 25, 20, 5e-4


def selfed(genes, rng, selfing=SELFING):
    """Give each individual of (loci, individuals, 2) a geometric number of selfed generations.

    Each halves its heterozygotes, so that its loci are correlated, as our simulations' are not.
    """
    generations = rng.geometric(1 - selfing, genes.shape[1]) - 1
    return _copied(genes, rng, 1 - 0.5**generations)


def _copied(genes, rng, chance=1):
    copied = rng.random(genes.shape[:2]) < chance
    return np.where(copied[:, :, None], genes[:, :, :1], genes)


def _snps(change, folder, seed):
    """The clean SNPs of this seed, with their genotypes changed."""
    vcf, populations = folder / "data.vcf", folder / "populations.txt"
    if not vcf.exists():
        clean = clean_snps(folder.parents[1] / "clean" / str(seed), seed)
        first, titles, *lines = clean[0].read_text().splitlines()
        rows = [line.split("\t") for line in lines]
        genes = np.array([[call.split("/") for call in row[9:]] for row in rows])
        genes = change(genes, np.random.default_rng([seed, 1]))
        lines = [
            "\t".join(row[:9] + ["/".join(call) for call in own])
            for row, own in zip(rows, genes.tolist(), strict=True)
        ]
        # A fixed number of the SNPs that still vary lets all data sets share a table.
        lines = [line for line, own in zip(lines, genes, strict=True) if len(set(own.flat)) > 1]
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(clean[1], populations)
        vcf.write_text("\n".join([first, titles, *lines[:600]]) + "\n")
    return vcf, populations


def _two_histories(values, _):
    start = "N1 N2\n0 sample 1\n0 sample 2\n"
    values["scenarios"] = [
        {"name": "split", "events": f"{start}t merge 1 2\nt varNe 1 NA\n"},
        {"name": "founded", "events": f"{start}t-20 varNe 2 Nf\nt merge 1 2\nt varNe 1 NA\n"},
    ]
    ranges = dict.fromkeys(("N1", "N2", "NA"), (200, 3000)) | {"t": (50, 1000), "Nf": (5, 50)}
    values["priors"] = {name: {"min": low, "max": high} for name, (low, high) in ranges.items()}
    # The ladder that `new` guesses depends on the data, and would need a table for each set.
    for locus in values["groups"][0]["loci"].values():
        locus |= {"motif": 2, "range": 60}


def _truth(seed):
    rng = np.random.default_rng(seed)
    drawn = rng.integers([200, 200, 200, 50, 5], [3001, 3001, 3001, 1001, 51]).tolist()
    return ["split", "founded"][seed % 2], dict(
        zip(("N1", "N2", "NA", "t", "Nf"), drawn, strict=True)
    )


def _microsatellites(folder, seed):
    """Two samples in a Genepop file, with strictly stepwise mutation at one rate."""
    if (path := folder / "data.gen").exists():
        return path, None
    name, true = _truth(seed)
    history = diverged({"A": true["N1"], "B": true["N2"]}, [(true["t"], "B", "A", true["NA"])])
    if name == "founded":
        history.add_population_parameters_change(
            true["t"] - 20, initial_size=true["Nf"], population="B"
        )
        history.sort_events()
    rng, model = (
        np.random.default_rng([seed, 1]),
        msprime.SMM(lo=70, hi=129, root_distribution=np.eye(60)[29]),
    )
    samples, loci = dict.fromkeys("AB", INDIVIDUALS), []
    for tree in msprime.sim_ancestry(
        samples, demography=history, sequence_length=1, num_replicates=LOCI, random_seed=seed
    ):
        mutated = msprime.sim_mutations(tree, RATE, model=model, random_seed=rng.integers(1, 2**32))
        site = next(mutated.variants(), None)
        loci.append(site.states().astype(int) if site else np.full(4 * INDIVIDUALS, 99))
    genes = selfed(2 * np.reshape(loci, (LOCI, -1, 2)), rng)
    lines = ["msprime", *(f"L{locus}" for locus in range(1, LOCI + 1))]
    for index, own in enumerate(genes.transpose(1, 0, 2).tolist()):
        lines += [f"Pop {'AB'[index // INDIVIDUALS]}"] * (index % INDIVIDUALS == 0)
        lines.append(f"i{index}, " + " ".join(f"{a}{b}" for a, b in own))
    folder.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(lines) + "\n")
    return path, None


def _untreated(values, _):
    for sample in values["samples"]:
        sample.pop("inbreeding", None)


CASES = {
    "pseudo-haploid": Case(partial(_snps, _copied), _untreated),
    "selfing 0.9": Case(
        _microsatellites,
        _untreated,
        scenarios=_two_histories,
        truth=_truth,
        quantities=("N1/NA", "N2/NA", "t/N1", "t/N2"),
    ),
    "selfing 0.9, SNPs": Case(partial(_snps, selfed), _untreated),
}
