"""Lays a project's SNPs out as the kernels want them, and makes their memory."""

import math

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.genotypes import Inheritance, Marker
from diyabc.model.panel import PanelPart, outsider_genes, outsiders
from diyabc.model.project import Project
from diyabc.model.snps import Genealogies, SnpGroup
from diyabc.simulation.flatten import inbreeding_parameters, ints
from diyabc.simulation.flatten_loci import MOLECULES, carriers
from diyabc.simulation.layout import (
    BLOCK,
    LANE_GROUP,
    LANES,
    MOST_ON_A_TREE,
    Events,
    Lanes,
    Snps,
    SnpScratch,
)
from diyabc.statistics.flatten import (
    flatten_snp_columns,
    new_snp_table,
    pool_sizes,
    snp_counts,
    snp_genotype_counts,
)
from diyabc.statistics.layout import SnpKernel

#: In square roots of the leaves, far more than the lanes of one step can differ by.
_SPREAD = 12


def flatten_snps(project: Project, group: SnpGroup, names: list[str]) -> Snps:
    """Return the SNP loci as the arrays that kernels read. `names` are those of the parameters."""
    data, panel = project.simulated_data.only(Marker.SNP), group.selection.panel
    tags, genes = data.locus_table.tags, snp_counts(data)[0]
    kinds = [kind for kind in Inheritance if kind.tag in tags]
    loci = [np.flatnonzero(tags == kind.tag) for kind in kinds]
    first_leaf, masks, mask_of = [], list[Ints](), np.full(len(tags), -1)
    for kind, own in zip(kinds, loci, strict=True):
        if kind.is_linked:
            leaves, typed = carriers(project.simulated_data, Marker.SNP, kind)
            mask_of[own] = len(masks) + np.arange(len(own))
            masks += list(typed)
        else:  # as in DIYABC, a genealogy has everyone's genes, typed or not
            leaves = np.cumsum([0, *(sample.gene_copies(kind) for sample in data.samples)])
        more = [outsider_genes(kind, part.individuals) for part in outsiders(panel)]
        first_leaf.append([*leaves, *(leaves[-1] + np.cumsum(more, dtype=int))])
    width = max(map(len, masks), default=0)
    padded = [np.pad(mask, (0, width - len(mask))) for mask in masks]
    samples, inbreeding = range(1, len(data.samples) + 1), inbreeding_parameters(project, names)
    with_fis = {c.samples[0] for c in group.columns if c.statistic.kernel == SnpKernel.FIS}
    paired = ints(n in with_fis or n in project.inbreeding for n in samples)
    return Snps(
        order=np.concatenate(loci),
        first_locus=np.cumsum([0, *map(len, loci)]),
        molecule=ints(MOLECULES.get(kind, 0) for kind in kinds),
        gene_copies=np.array([kind.gene_copies(data.male_share) for kind in kinds], float),
        first_leaf=np.array(first_leaf, np.int64),
        genes=genes.astype(float),
        diploids=snp_genotype_counts(data)[0].astype(float) if paired.any() else np.zeros((0, 0)),
        pool_genes=pool_sizes(data),
        first_gene=np.cumsum(np.append(0, genes.sum(axis=0))),
        least=group.selection.least_copies(genes.sum(axis=0)),
        mask_of=mask_of,
        masks=np.array(padded, np.uint8).reshape(len(masks), width),
        weighted=group.genealogies is Genealogies.WEIGHTED,
        per_tag=float(group.per_tag),
        in_panel=ints([*(PanelPart(n) in panel for n in samples), *[1] * len(outsiders(panel))]),
        inbreeding=inbreeding,
        paired=paired,
        rate=names.index(group.parameters[0].name) if group.parameters else -1,
        columns=flatten_snp_columns(group.columns, len(data.samples)),
    )


def new_snp_scratch(model: Snps, events: Events, steps: int) -> SnpScratch:
    """Allocate the memory in which one thread simulates SNPs, by plans of up to so many steps."""
    leaves, populations = int(model.first_leaf.max()), len(events.size)
    picks = MOST_ON_A_TREE * LANES + LANE_GROUP
    # A step passes each number of lineages once at most, but lanes differ little in their numbers.
    levels = min(leaves * steps, 2 * leaves + _SPREAD * steps * (math.isqrt(leaves) + 1))
    words = np.zeros(picks // 2 + BLOCK, np.uint64)
    lanes = Lanes(
        held=np.zeros((populations, LANES), np.int32),
        left=np.zeros(LANES, np.int32),
        remaining=np.zeros(LANES, np.float32),
        counts=np.zeros((steps, 4, LANES), np.int32),
        levels=np.zeros((steps, 3), np.int64),
        reach=np.zeros((levels + 1, LANES), np.float32),
        picked=np.zeros((4, picks), np.int32),
        level=np.zeros(picks, np.int32),
        point=np.zeros(picks),
        mutants=np.zeros((populations, picks), np.int32),
        words=words,
        halves=words.view(np.uint32),
        waits=np.zeros(LANES, np.float32),
    )
    return SnpScratch(
        table=new_snp_table(model.columns, model.genes, model.diploids, model.pool_genes),
        lanes=lanes,
        reach=np.zeros(2 * leaves),
        lengths=np.zeros(LANES),
        weights=np.zeros(LANES),
        picks=np.zeros(picks, np.uint32),
        mutants=np.zeros((len(model.in_panel), picks), np.int32),
    )
