"""A methods paragraph for a paper, filled in from a project and its results."""

from collections import Counter
from collections.abc import Iterator, Sequence

from diyabc.analyses.registry import result_view
from diyabc.data.genotypes import Genotypes, Inheritance, Marker
from diyabc.errors import counted, listing
from diyabc.findings import Code
from diyabc.model.groups import Group
from diyabc.model.project import Coalescence, Project
from diyabc.model.snps import Genealogies, SnpGroup
from diyabc.observation.registry import observation_descriptions
from diyabc.results.result import Provenance, Result
from diyabc.version import __version__

_REFERENCES = {
    "Beaumont et al. 2002": "Beaumont MA, Zhang W, Balding DJ (2002) Approximate Bayesian "
    "computation in population genetics. Genetics 162:2025–2035.",
    "Cornuet et al. 2008": "Cornuet J-M, Santos F, Beaumont MA, Robert CP, Marin J-M, Balding DJ, "
    "Guillemaud T, Estoup A (2008) Inferring population history with DIY ABC: a user-friendly "
    "approach to approximate Bayesian computation. Bioinformatics 24:2713–2719.",
    "Cornuet et al. 2010": "Cornuet J-M, Ravigné V, Estoup A (2010) Inference on population "
    "history and model checking using DNA sequence and microsatellite data with the software "
    "DIYABC (v1.0). BMC Bioinformatics 11:401.",
    "Estoup et al. 2012": "Estoup A, Lombaert E, Marin J-M, Guillemaud T, Pudlo P, Robert CP, "
    "Cornuet J-M (2012) Estimation of demo-genetic model probabilities with Approximate Bayesian "
    "Computation using linear discriminant analysis on summary statistics. Molecular Ecology "
    "Resources 12:846–855.",
    "Geurts et al. 2006": "Geurts P, Ernst D, Wehenkel L (2006) Extremely randomized trees. "
    "Machine Learning 63:3–42.",
    "Guo et al. 2017": "Guo C, Pleiss G, Sun Y, Weinberger KQ (2017) On calibration of modern "
    "neural networks. Proceedings of Machine Learning Research 70:1321–1330.",
    "Hivert et al. 2018": "Hivert V, Leblois R, Petit EJ, Gautier M, Vitalis R (2018) Measuring "
    "genetic differentiation from Pool-seq data. Genetics 210:315–330.",
    "Hudson 2002": "Hudson RR (2002) Generating samples under a Wright-Fisher neutral model of "
    "genetic variation. Bioinformatics 18:337–338.",
    "Pudlo et al. 2016": "Pudlo P, Marin J-M, Estoup A, Cornuet J-M, Gautier M, Robert CP (2016) "
    "Reliable ABC model choice via random forests. Bioinformatics 32:859–866.",
    "Raynal et al. 2019": "Raynal L, Marin J-M, Pudlo P, Ribatet M, Robert CP, Estoup A (2019) ABC "
    "random forests for Bayesian parameter inference. Bioinformatics 35:1720–1728.",
}
_ALGORITHMS = {
    Coalescence.AUTO: "in continuous time, or generation by generation in very small populations",
    Coalescence.CONTINUOUS: "in continuous time",
    Coalescence.GENERATIONS: "generation by generation",
}
_MEANS = {
    "rate": "mutation rate",
    "p": "geometric parameter",
    "sni": "indel rate",
    "k1": "transition bias",
    "k2": "C–T transition bias",
}
_FIT = (
    "We tested each scenario's fit by the Mahalanobis distance of the observed statistics among "
    "those simulated from its priors."
)
_NO_SCALE = (
    "As nothing fixed the scale of sizes and times, we estimated their ratios; absolute values "
    "reflect the priors."
)


def methods_text(project: Project, results: Sequence[Result]) -> tuple[str, list[str]]:
    """Write the methods paragraph, and list the papers that it cites."""
    used = [result.provenance for result in results if result.provenance.tables]
    versions = listing(
        dict.fromkeys([result.provenance.version for result in results] or [__version__])
    )
    individuals = sum(sample.size for sample in project.data.samples)
    sentences = [
        f"We used approximate Bayesian computation (Beaumont et al. 2002) in diyabc-tui "
        f"{versions}, an independent implementation of the method of Cornuet et al. 2008, to study "
        f"{counted(len(project.scenarios), 'scenario')} for {counted(individuals, 'individual')} "
        f"in {counted(len(project.data.samples), 'sample')}.",
        *map(_loci, project.groups),
        *observation_descriptions(project),
        *_sex_linkage(project.data),
        *_simulation(project, used),
        *filter(None, (result_view(result).for_paper for result in results)),
        *(_FIT for result in results if getattr(result, "fit", None)),
        *(_NO_SCALE for result in results if result.has(Code.NO_SCALE)),
    ]
    text = " ".join(dict.fromkeys(sentences))
    return text, [full for short, full in _REFERENCES.items() if short in text]


def _loci(group: Group) -> str:
    loci = len(group.loci)
    codes = listing(dict.fromkeys(c.statistic.code for c in group.columns), 99)
    statistics = f"{counted(len(group.columns), 'statistic')}" + (f" ({codes})" if codes else "")
    if isinstance(group, SnpGroup):
        hudson, maf = group.genealogies is Genealogies.HUDSON, group.selection.maf
        how = "(Hudson 2002)" if hudson else "and genealogies weighted by their length"
        kept = (
            f"with a minor allele frequency of at least {maf:g}" if maf else "that were polymorphic"
        )
        return (
            f"For the {loci:,} SNPs, summarised by {statistics}, we simulated loci with one "
            f"mutation on each genealogy {how}, and kept those {kept}."
        )
    means = "; ".join(
        f"mean {_MEANS[name]} {each.mean}"
        + (f", gamma of shape {each.locus.shape:g} among loci" * (each.locus.shape > 0 < loci - 1))
        for name, each in group.mutation.hierarchies.items()
        if each.mean.max > 0
    )
    noun = "microsatellite" if group.marker is Marker.MICROSATELLITE else "sequence"
    return (
        f"For the {counted(loci, noun)} of group {group.number}, summarised by {statistics}, the "
        f"mutation model was {group.description} ({means or 'no mutation'})."
    )


def _sex_linkage(data: Genotypes) -> Iterator[str]:
    counts = Counter(locus.inheritance for locus in data.loci)
    if sexed := [f"{counts[k]:,} on {k.tag}" for k in Inheritance if k.is_sex_linked and counts[k]]:
        yield (
            f"Sex-linked loci ({listing(sexed)}) were simulated for the sexes of the sampled "
            f"individuals, with {100 * data.male_share:.3g}% of males among breeders."
        )
    if counts[Inheritance.W] and counts[Inheritance.MITOCHONDRIAL]:
        yield "W-linked and mitochondrial loci shared one maternal genealogy."


def _simulation(project: Project, used: Sequence[Provenance]) -> Iterator[str]:
    for source in dict.fromkeys(each.source for each in used):
        tables = [t for each in used if each.source == source for t in each.tables]
        rows = {table.scenario: table.rows for table in sorted(tables, key=lambda t: t.rows)}
        sizes = listing(
            (f"{rows[name]:,} for '{name}'" for name in dict.fromkeys(t.scenario for t in tables)),
            99,
        )
        if source == "imported":
            yield f"We imported data sets that DIYABC had simulated: {sizes}."
        else:
            gaps = "coverage" if project.data.is_pool_seq else "missing data"
            yield (
                f"We simulated data sets with the observed sample sizes and {gaps} ({sizes}; "
                f"seed {project.seed}), with coalescence {_ALGORITHMS[project.coalescence]}."
            )
