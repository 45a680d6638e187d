"""Writes SNPs that arise by real mutation in msprime, as the files that a user would have."""

from itertools import islice

import msprime
import numpy as np

#: Short tags that do not recombine, as from RAD sequencing.
BASES, RATE = 300, 2e-8


def write_snps(
    folder, demography, samples, snps, seed, *, one_a_tag=False, rate=RATE, mac=1, panel=slice(None)
):
    """Write `data.vcf` and `populations.txt`, unless an earlier run has. Returns their paths.

    A SNP must vary among the genes of `panel`.
    """
    sites = _sites(demography, samples, seed, one_a_tag, rate, panel)
    passing = (site for site in sites if mac <= site[2].sum() <= len(site[2]) - mac)
    return write_sites(folder, samples, islice(passing, snps))


def write_sites(folder, samples, sites):
    """Write `data.vcf` and `populations.txt`, unless an earlier run has. Returns their paths."""
    vcf, populations = folder / "data.vcf", folder / "populations.txt"
    if vcf.exists():
        return vcf, populations
    names = [f"{name}_{n}" for name, count in samples.items() for n in range(1, count + 1)]
    titles = "#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT"
    lines = ["##fileformat=VCFv4.2", "\t".join(titles.split() + names)]
    calls = np.array(["0/0", "0/1", "1/1"], object)
    for contig, position, genes in sites:
        row = "\t".join(calls[genes[::2] + genes[1::2]])
        lines.append(f"{contig}\t{position}\t.\tA\tG\t.\t.\t.\tGT\t{row}")
    folder.mkdir(parents=True, exist_ok=True)
    populations.write_text("".join(f"{name}\t{name.rpartition('_')[0]}\n" for name in names))
    vcf.write_text("\n".join(lines) + "\n")
    return vcf, populations


def _sites(demography, samples, seed, one_a_tag, rate, panel):
    rng, model = np.random.default_rng(seed), msprime.BinaryMutationModel()
    trees = msprime.sim_ancestry(
        samples,
        demography=demography,
        sequence_length=BASES,
        num_replicates=10**8,
        random_seed=seed,
        record_provenance=False,
    )
    for tag, tree in enumerate(trees, 1):
        mutated = msprime.sim_mutations(
            tree, rate, model=model, random_seed=rng.integers(1, 2**32), record_provenance=False
        )
        if mutated.num_sites:
            sites = zip(mutated.sites_position, mutated.genotype_matrix(), strict=True)
            varying = [
                (f"tag{tag}", int(at) + 1, genes) for at, genes in sites if np.ptp(genes[panel])
            ]
            yield from varying[:1] if one_a_tag else varying


def diverged(sizes, splits):
    """Populations of these sizes, by name. Each split is (time, from, to, size of the ancestor)."""
    demography = msprime.Demography()
    for name, size in sizes.items():
        demography.add_population(name=name, initial_size=size)
    for time, source, destination, size in splits:
        demography.add_mass_migration(time, source=source, dest=destination, proportion=1)
        demography.add_population_parameters_change(time, initial_size=size, population=destination)
    return demography
