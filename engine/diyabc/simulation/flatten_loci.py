"""Lays a project's loci out as the kernels want them."""

from collections.abc import Sequence

import numpy as np

from diyabc.arrays import Ints
from diyabc.data.genotypes import MISSING, Genotypes, Inheritance, Marker
from diyabc.model.groups import Group
from diyabc.model.project import Project
from diyabc.simulation.flatten import inbreeding_parameters, ints
from diyabc.simulation.layout import Loci, Stream
from diyabc.statistics.layout import Sampling

#: The stream of each linked kind's genealogy. A mother passes on her W and mitochondria together.
MOLECULES = {
    Inheritance.Y: Stream.Y.value,
    Inheritance.MITOCHONDRIAL: Stream.MITOCHONDRIA.value,
    Inheritance.W: Stream.MITOCHONDRIA.value,
}


def carriers(data: Genotypes, marker: Marker, kind: Inheritance) -> tuple[Ints, Ints]:
    """Find the leaves of a linked kind's tree: the individuals typed at any locus that shares it.

    Returns each sample's first leaf, and for each locus of this marker and kind which leaves are
    typed.
    """
    sharing = [other for other, stream in MOLECULES.items() if stream == MOLECULES[kind]]
    loci = np.sort(np.concatenate([data.locus_table.inherited(each) for each in sharing]))
    typed = [sample.view.at(loci)[:, :, 0] != MISSING for sample in data.samples]
    typed = [each[each.any(axis=1)] for each in typed]
    own = np.array(
        [(data.loci[i].marker, data.loci[i].inheritance) == (marker, kind) for i in loci], bool
    )
    return np.cumsum([0, *map(len, typed)]), np.concatenate(typed).T[own]


def flatten_loci(
    project: Project, groups: Sequence[Group], sampling: Sampling, names: list[str]
) -> Loci:
    """Return the microsatellite or sequence loci as the arrays that kernels read.

    `groups` are those of one kind of marker, and `names` those of the scenario's parameters.
    """
    marker, first_gene = groups[0].marker, sampling.first_gene.astype(np.int64)
    kinds = [locus.inheritance for locus in project.data.only(marker).loci]
    first_leaf = first_gene - first_gene[:, :1]
    leaves = [np.arange(genes) for genes in first_leaf[:, -1]]
    order = [locus for locus, kind in enumerate(kinds) if not kind.is_linked]
    linked = np.zeros(len(kinds), np.int64)
    for molecule in MOLECULES:
        loci = [locus for locus, kind in enumerate(kinds) if kind is molecule]
        first_leaf[loci], typed = carriers(project.data, marker, molecule)
        for locus, mask in zip(loci, typed, strict=True):
            leaves[locus] = np.flatnonzero(mask)
        linked[loci[1:]] = True
        order += loci
    spread = np.zeros((len(groups), 3, 3))
    for own, group in zip(spread, groups, strict=True):
        for row, hierarchy in zip(own, group.mutation.hierarchies.values(), strict=False):
            # A group of one locus uses the means themselves.
            row[:] = (
                hierarchy.locus.shape * (len(group.loci) > 1),
                hierarchy.locus.min,
                hierarchy.locus.max,
            )
    return Loci(
        order=ints(order),
        linked=linked,
        molecule=ints(MOLECULES.get(kind, 0) for kind in kinds),
        group=ints(index for index, group in enumerate(groups) for _ in group.loci),
        gene_copies=np.array([kind.gene_copies(project.data.male_share) for kind in kinds], float),
        first_leaf=first_leaf,
        leaf=np.concatenate(leaves).astype(np.uint32),
        first_mean=ints(names.index(group.parameters[0].name) for group in groups),
        spread=spread,
        inbreeding=inbreeding_parameters(project, names) if project.inbreeding else ints(()),
    )
