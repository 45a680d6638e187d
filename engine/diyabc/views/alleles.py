"""Allele frequencies at one locus."""

import numpy as np

from diyabc.data.genotypes import Genotypes, Marker, Sample
from diyabc.views.blocks import Plot, Series

_AXES = {Marker.MICROSATELLITE: "allele size", Marker.SEQUENCE: "haplotype", Marker.SNP: "allele"}


def allele_plot(data: Genotypes, locus: int, sample: Sample | None = None) -> Plot:
    """Plot a locus's allele frequencies in all of `data`, or in one sample over those of all.

    The sample must have the loci of `data`.
    """
    everyone, name = data.genes(locus), data.loci[locus].name
    own = sample.genes(locus) if sample else everyone
    sizes = np.unique(everyone) if len(everyone) else np.array([0])
    step = int(np.gcd.reduce(sizes - sizes[0])) or 1
    edges = np.arange(sizes[0] - 1.5 * step, sizes[-1] + 2 * step, step)
    shares = [np.histogram(genes, edges)[0] / max(len(genes), 1) for genes in (own, everyone)]
    series = [Series(sample.name if sample else "all samples", "bars", edges, shares[0])]
    series += [Series("whole file", "outline", edges, shares[1])] if sample else []
    unit = "reads" if data.is_pool_seq else "genes"
    return Plot(
        name,
        series,
        _AXES[data.loci[locus].marker],
        "frequency",
        note=f"{len(np.unique(own))} alleles in {len(own):,} {unit}",
        y_range=(0, float(np.max(shares)) or 1),
    )
