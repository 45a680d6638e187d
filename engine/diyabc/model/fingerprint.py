"""Names a scenario's rows after just what they depend on.

Stored tables are found by these names, so what goes into them must never change. A new setting
may be added only where it differs from the behaviour that came before it.
"""

import hashlib
import json
from typing import Any

from diyabc.data.genotypes import MISSING
from diyabc.model.microsatellites import Hierarchy
from diyabc.model.priors import Prior
from diyabc.model.project import Project
from diyabc.model.scenario import Scenario
from diyabc.model.sums import Sum


def digest(description: object) -> bytes:
    return hashlib.sha256(json.dumps(description, sort_keys=True).encode()).digest()


def model_digest(project: Project, scenario: Scenario) -> str:
    """A digest of all that shapes the distribution of a scenario's simulated data."""
    history = scenario.history
    events = [
        [_sum(e.time), e.action, e.populations, e.value and _sum(e.value), e.sample]
        for e in history.events
    ]
    conditions = {
        json.dumps([_sum(c.larger), _sum(c.smaller), c.strict])
        for c in project.conditions_on(scenario)
    }
    groups = [
        {
            "marker": group.marker,
            "ladders": [[ladder.motif, ladder.states] for ladder in group.ladders.values()],
            "mutation": [_hierarchy(h) for h in group.mutation.hierarchies.values()],
        }
        for group in project.groups
    ]
    earlier = project.scenarios[: project.scenarios.index(scenario)]
    description = {
        "sizes": [_sum(size) for size in history.sizes],
        "events": events,
        "priors": {name: _prior(project.priors[name]) for name in history.parameters},
        "conditions": sorted(conditions),
        "groups": groups,
        "sampling": _sampling(project),
        "coalescence": project.coalescence,
        # An unedited copy of a scenario gets rows of its own.
        "copy": sum(other.history == history for other in earlier),
    }
    return digest(description).hex()


def _sampling(project: Project) -> dict[str, Any]:
    data = project.data
    typed = [(sample.alleles != MISSING).sum(axis=0).tolist() for sample in data.samples]
    linked = [index for index, locus in enumerate(data.loci) if locus.inheritance.is_linked]
    return {
        # Among linked loci it also matters which individuals lack which.
        "linked": [sorted((s.alleles[:, linked, 0] != MISSING).tolist()) for s in data.samples],
        "individuals": [len(sample.individuals) for sample in data.samples],
        "typed": typed,
        "inheritance": [locus.inheritance for locus in data.loci],
        "male_share": data.male_share,
    }


def _sum(value: Sum) -> list[Any]:
    return [value.constant, sorted(value.terms)]


def _prior(prior: Prior) -> list[Any]:
    return [prior.law, prior.min, prior.max, prior.centre, prior.spread]


def _hierarchy(hierarchy: Hierarchy) -> list[Any]:
    spread = hierarchy.locus
    varies = spread.shape > 0 and hierarchy.mean.max > 0
    return [_prior(hierarchy.mean), [spread.shape, spread.min, spread.max] if varies else None]
