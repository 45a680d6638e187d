"""Makes the data of the `gene_flow` and `invasion` samples with msprime, not with our engine."""

from pathlib import Path

import msprime

SAMPLES = Path(__file__).parents[1] / "sample_projects"


def gene_flow(individuals=25, loci=60):
    demography = msprime.Demography()
    for name, size in (("Lake", 2000), ("River", 800), ("ancestor", 3000)):
        demography.add_population(name=name, initial_size=size)
    demography.set_symmetric_migration_rate(["Lake", "River"], 2e-4)
    demography.add_population_split(15_000, derived=["Lake", "River"], ancestral="ancestor")
    samples, columns = dict.fromkeys(["Lake", "River"], individuals), []
    model = msprime.TPM(p=0.01, m=0.8, lo=80, hi=120, root_distribution=[0] * 20 + [1] + [0] * 20)
    trees = msprime.sim_ancestry(samples, demography=demography, num_replicates=loci, random_seed=1)
    for seed, tree in enumerate(trees, 1):
        (site,) = msprime.sim_mutations(tree, 5e-4, model=model, random_seed=seed).variants()
        sizes = [str(2 * int(site.alleles[gene])) for gene in site.genotypes]
        columns.append([a + b for a, b in zip(sizes[::2], sizes[1::2], strict=True)])
    lines = ["Simulated with msprime", *(f"Loc{number:02d}" for number in range(1, loci + 1))]
    for index, row in enumerate(zip(*columns, strict=True)):
        name, number = list(samples)[index // individuals], index % individuals + 1
        lines += ["Pop"] * (number == 1) + [f"{name}_{number}, {' '.join(row)}"]
    (SAMPLES / "gene_flow" / "data.gen").write_text("\n".join(lines) + "\n")


def invasion(individuals=8, loci=600):
    """One mutation on each genealogy that gets any at a low rate."""
    demography = msprime.Demography()
    for name, size in (("North", 5000), ("South", 3000), ("Invasive", 500), ("ancestor", 5000)):
        demography.add_population(name=name, initial_size=size)
    demography.add_admixture(
        60, derived="Invasive", ancestral=["North", "South"], proportions=[0.7, 0.3]
    )
    demography.add_population_split(2500, derived=["North", "South"], ancestral="ancestor")
    samples = dict.fromkeys(["North", "South", "Invasive"], individuals)
    names = [f"{name}_{number}" for name in samples for number in range(1, individuals + 1)]
    titles = "#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT"
    lines = [
        "##fileformat=VCFv4.2",
        "##source=simulated with msprime",
        "\t".join(titles.split() + names),
    ]
    trees = msprime.sim_ancestry(
        samples, demography=demography, num_replicates=10**6, random_seed=1
    )
    for seed, tree in enumerate(trees, 1):
        mutated = msprime.sim_mutations(tree, 3e-7, model="binary", random_seed=seed)
        if mutated.num_mutations == 1:
            calls = [f"{a}/{b}" for a, b in mutated.genotype_matrix().reshape(-1, 2)]
            lines.append("\t".join([f"tag{seed}", "1", ".", "A", "G", ".", ".", ".", "GT", *calls]))
        if len(lines) == loci + 3:
            break
    (SAMPLES / "invasion" / "data.vcf").write_text("\n".join(lines) + "\n")
    populations = "".join(f"{name}\t{name.partition('_')[0]}\n" for name in names)
    (SAMPLES / "invasion" / "populations.txt").write_text(populations)


if __name__ == "__main__":
    gene_flow()
    invasion()
