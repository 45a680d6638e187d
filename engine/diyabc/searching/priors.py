"""The priors of a search, one for each kind of parameter."""

from dataclasses import dataclass, fields, replace
from statistics import geometric_mean

from diyabc.errors import UserError, suggest
from diyabc.model.diversity import group_diversity
from diyabc.model.overrides import Values
from diyabc.model.priors import Law, Prior, check_range, parse_prior
from diyabc.model.project import Project
from diyabc.model.scaled_priors import on_grid
from diyabc.model.scenario import Kind

#: Where nothing sets the scale, only ratios matter, and the priors lie around this size.
_USUAL_SIZE = 3000.0
_KINDS = {
    "size": Kind.SIZE,
    "time": Kind.TIME,
    "admixture": Kind.ADMIXTURE,
    "migration": Kind.MIGRATION,
    "founders": Kind.SIZE,
    "bottleneck": Kind.TIME,
    "introduction": Kind.TIME,
}


@dataclass(frozen=True)
class SearchPriors:
    size: Prior
    time: Prior
    migration: Prior
    admixture: Prior
    founders: Prior
    bottleneck: Prior
    #: The date of an introduction whose first record is not given.
    introduction: Prior

    def introduced(self, record: int) -> Prior:
        """Return the prior of an introduction's date. A population goes unnoticed at first."""
        if not record:
            return self.introduction
        return Prior(Law.UNIFORM, float(record), float(record + max(record // 2, 10)))

    def as_texts(self) -> dict[str, str]:
        return {each.name: str(getattr(self, each.name)) for each in fields(self)}


def search_priors(project: Project, given: Values) -> SearchPriors:
    """Return wide priors around the size that the data's diversity implies, or those `given`."""
    found = [group_diversity(project, group) for group in project.groups]
    sizes = [diversity.size for diversity in found if diversity] or [_USUAL_SIZE]
    size = max(on_grid(geometric_mean(sizes)), 300.0)
    priors = SearchPriors(
        size=Prior(Law.LOG_UNIFORM, size / 10, size * 10),
        time=Prior(Law.LOG_UNIFORM, max(size / 100, 10.0), size * 10),
        migration=Prior(Law.LOG_UNIFORM, float(f"{0.1 / size:.1g}"), float(f"{3 / size:.1g}")),
        # A cross with a smaller share of one parent could hardly be told from none.
        admixture=Prior(Law.UNIFORM, 0.05, 0.95),
        # From a severe bottleneck to one that leaves no trace.
        founders=Prior(Law.LOG_UNIFORM, 5.0, 1000.0),
        bottleneck=Prior(Law.UNIFORM, 1.0, 5.0),
        introduction=Prior(Law.LOG_UNIFORM, 10.0, 500.0),
    )
    for name, text in given.items():
        if name not in _KINDS:
            raise UserError(f"'{name}' is no kind of parameter. {suggest(name, _KINDS)}")
        try:
            check_range(prior := parse_prior(str(text)), _KINDS[name])
        except UserError as error:
            raise UserError(f"{name}={text}: {error}") from None
        priors = replace(priors, **{name: prior})
    if priors.time.is_fixed or priors.introduction.is_fixed:
        raise UserError("events follow one another, so the priors of their dates need a range.")
    return priors
