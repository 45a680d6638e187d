"""Computes fingerprints, which name a scenario's rows after just what they depend on.

Stored tables are found by these names, so what goes into them must never change. A new setting may
be added only where it differs from the behaviour that came before it.
"""

import hashlib
import json
from functools import lru_cache
from typing import Any

from diyabc.data.derived import derived
from diyabc.data.genotypes import MISSING, Genotypes, Marker
from diyabc.model.groups import MutationPrior
from diyabc.model.priors import Prior
from diyabc.model.project import Project
from diyabc.model.scenario import Scenario
from diyabc.model.sums import Sum
from diyabc.statistics.flatten import sample_snp_counts


def digest(description: object) -> bytes:
    return hashlib.sha256(json.dumps(description, sort_keys=True).encode()).digest()


def table_fingerprint(project: Project, scenario: Scenario, seed: int | None) -> str:
    """Return the name of a scenario's table. An imported table has no seed."""
    return digest([model_digest(project, scenario), sorted(project.statistics), seed]).hex()[:16]


def model_digest(project: Project, scenario: Scenario) -> str:
    """Return a digest of all that shapes the distribution of a scenario's simulated data."""
    history = scenario.history
    events = [
        [_sum(e.time), e.action, e.populations, e.value and _sum(e.value), e.sample]
        for e in history.events
    ]
    conditions = {
        json.dumps([_sum(c.larger), _sum(c.smaller), c.strict])
        for c in project.conditions_on(scenario)
    }
    earlier = project.scenarios[: project.scenarios.index(scenario)]
    description = {
        "sizes": [_sum(size) for size in history.sizes],
        "events": events,
        "priors": {name: _prior(project.priors[name]) for name in history.parameters},
        "conditions": sorted(conditions),
        # An unedited copy of a scenario gets rows of its own.
        "copy": sum(other.history == history for other in earlier),
    }
    return digest(description | _observation(project)).hex()


def observation_digest(project: Project) -> str:
    """Return a digest of how the project simulates its data, whatever the scenario."""
    return digest(_observation(project)).hex()[:16]


def _observation(project: Project) -> dict[str, Any]:
    groups = [
        {
            "marker": group.marker,
            **group.fingerprint(),
            "mutation": [_hierarchy(h) for h in group.mutation.hierarchies.values()],
        }
        for group in project.groups
    ]
    description: dict[str, Any] = {
        "groups": groups,
        "sampling": _sampling(project.simulated_data),
        "coalescence": project.coalescence,
    }
    if inbred := {n: _prior(prior) for n, prior in project.inbreeding.items()}:
        description["inbreeding"] = inbred
    return description


@lru_cache(2)
def _sampling(whole: Genotypes) -> dict[str, Any]:
    return derived(_describe_sampling, whole)


def _describe_sampling(whole: Genotypes) -> dict[str, Any]:
    table = whole.locus_table
    data = whole.with_loci(list(table.others))
    linked = table.linked()
    description = {
        # Among linked loci it also matters which individuals lack which.
        "linked": [sorted((s.view.at(linked)[:, :, 0] != MISSING).tolist()) for s in whole.samples],
        "individuals": [len(sample.individuals) for sample in data.samples],
        "typed": [(sample.alleles != MISSING).sum(axis=0).tolist() for sample in data.samples],
        "inheritance": [locus.inheritance for locus in data.loci],
        "male_share": data.male_share,
    }
    if any(kind.is_sex_linked for kind in table.inheritances):
        description["males"] = [int(sample.males.sum()) for sample in data.samples]
    if whole.is_pool_seq:
        description["pools"] = [sample.pool_genes for sample in whole.samples]
    if (snps := whole.only(Marker.SNP)).loci:
        counts = hashlib.sha256(snps.locus_table.tags.astype("S1").tobytes())
        for sample in snps.samples:
            counts.update(sample_snp_counts(sample)[0].astype("<u4").tobytes())
        description["snps"] = counts.hexdigest()
    return description


def _sum(value: Sum) -> list[Any]:
    return [value.constant, sorted(value.terms)]


def _prior(prior: Prior) -> list[Any]:
    return [prior.law, prior.min, prior.max, prior.centre, prior.spread]


def _hierarchy(hierarchy: MutationPrior) -> list[Any]:
    spread = hierarchy.locus
    varies = spread.shape > 0 and hierarchy.mean.max > 0
    return [_prior(hierarchy.mean), [spread.shape, spread.min, spread.max] if varies else None]


def observed_digest(project: Project) -> str:
    """Return `data_digest`, and after a space the density of SNPs, where that is a statistic.

    The sites are in no table's fingerprint, so that correcting them keeps the rows.
    """
    snps = project.snps
    density = f" {snps.found}/{snps.sites}" if snps and snps.sites else ""
    return data_digest(project.data) + density


@lru_cache(2)
def data_digest(data: Genotypes) -> str:
    """Return a short digest of a data set's alleles and haplotypes."""
    return derived(_digest_data, data)


def _digest_data(data: Genotypes) -> str:
    digest = hashlib.sha256()
    for part in (part for sample in data.samples for part in sample.view.parts()):
        digest.update(part.astype("<i4" if data.is_pool_seq else "<i2").tobytes())
    for locus in data.locus_table.others.values():
        digest.update(b"" if locus.haplotypes is None else locus.haplotypes.tobytes())
    return digest.hexdigest()[:16]
