"""Reads how inbred each sample is."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from diyabc.data.genotypes import Genotypes
from diyabc.findings import Code
from diyabc.model.groups import Group
from diyabc.model.priors import Prior, check_range
from diyabc.model.project import inbreeding_name
from diyabc.model.scenario import Kind
from diyabc.project_file.read_priors import read_prior
from diyabc.project_file.setting import Setting
from diyabc.statistics.catalogue import FIS, Column


def read_inbreeding(samples: Setting, taken: Collection[str], data: Genotypes) -> dict[int, Prior]:
    """Return the prior of each sample that may be inbred, by its number from 1.

    `taken` are the names of the scenarios' parameters.
    """
    priors = {}
    for number, item in enumerate(samples.items(), 1):
        if (setting := item["inbreeding"]).value is None:
            continue
        with setting.reporting(f"the inbreeding of sample {number}: "):
            if isinstance(setting.value, bool):
                raise setting.error("'inbreeding' should be a number from 0 to 1, or a prior.")
            check_range(prior := read_prior(setting), Kind.INBREEDING)
            if prior.max == 0:
                continue
            if data.is_pool_seq:
                raise setting.error(
                    "pools have no inbreeding. Remove it; for inbred lines, count one gene copy "
                    "for each individual in the pool's size."
                )
            if (name := inbreeding_name(number)) in taken:
                raise setting.error(
                    f"{name} is the name of this sample's inbreeding, but a scenario uses it too. "
                    "Give the scenario's parameter another."
                )
            priors[number] = prior
    return priors


def with_fis(
    samples: Setting, groups: tuple[Group, ...], data: Genotypes, inbreeding: Mapping[int, Prior]
) -> tuple[Group, ...]:
    """Give each group of diploid loci the FIS of the samples whose inbreeding is estimated."""
    if not inbreeding:
        return groups
    loci = data.locus_table
    is_diploid = np.zeros(len(data.loci), bool)
    is_diploid[loci.inherited(*(kind for kind in loci.inheritances if kind.is_diploid))] = True
    diploid = [group.number for group in groups if is_diploid[data.places(group.loci)].any()]
    if groups and not diploid:
        samples.warn(Code.UNUSED_PRIOR, "inbreeding does nothing, as no locus is diploid.")
    free = [number for number, prior in inbreeding.items() if not prior.is_fixed]

    def extended(group: Group) -> Group:
        fis = (Column(FIS[group.marker], group.number, (number,)) for number in free)
        return replace(group, columns=tuple(dict.fromkeys((*group.columns, *fis))))

    return tuple(extended(group) if group.number in diploid else group for group in groups)
