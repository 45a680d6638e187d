"""Values and priors that replace a project's own, for simulating data with a known truth."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from diyabc.errors import UserError, suggest
from diyabc.model.feasibility import scenario_problems
from diyabc.model.groups import check_mutation_range
from diyabc.model.priors import Prior, check_range, parse_prior
from diyabc.model.project import Project, inbreeding_name
from diyabc.model.scenario import Kind, Scenario

#: A number or a prior's text for each name. 'SCENARIO:name' concerns that scenario alone.
Values = Mapping[str, float | str]


def with_values(project: Project, scenario: Scenario, values: Values) -> Project:
    """Return the project in which this scenario draws from `values`, checked for that scenario."""
    priors = _priors_for(project, scenario, values)
    changed = replace(
        project,
        priors=project.priors | {n: p for n, p in priors.items() if n in project.priors},
        groups=tuple(group.with_means(priors) for group in project.groups),
        inbreeding={n: priors.get(inbreeding_name(n), p) for n, p in project.inbreeding.items()},
    )
    problems = [p for p in scenario_problems(changed, scenario) if p.severity == "error"]
    if problems:
        about = "with the given values, " if priors else ""
        raise UserError(replace(problem, message=about + problem.message) for problem in problems)
    return changed


def unused_values(project: Project, scenarios: Sequence[Scenario], values: Values) -> list[str]:
    """Return the keys of `values` that concern none of these scenarios, but only others."""
    own = {s: {parameter.name for parameter in project.parameters(s)} for s in scenarios}
    return [
        key
        for key, value in values.items()
        if not any(own[s] & _priors_for(project, s, {key: value}).keys() for s in scenarios)
    ]


def _priors_for(project: Project, scenario: Scenario, values: Values) -> dict[str, Prior]:
    priors = {}
    for key in sorted(values, key=lambda key: ":" in key):  # a scenario's own values prevail
        only, _, name = key.rpartition(":")
        concerned = [project.scenario(only)] if only else project.scenarios
        kinds = {p.name: p.kind for each in concerned for p in project.parameters(each)}
        if name not in kinds:
            raise UserError(f"'{key}' is not a parameter. {suggest(name, kinds)}")
        try:
            prior = parse_prior(str(values[key]))
            check_range(prior, kinds[name])
            if kinds[name] is Kind.MUTATION:
                check_mutation_range(name, prior.min, prior.max)
        except UserError as error:
            raise UserError(f"{key}={values[key]}: {error}") from None
        if scenario in concerned:
            priors[name] = prior
    return priors
