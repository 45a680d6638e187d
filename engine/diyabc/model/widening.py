"""Proposes a wider prior, as an assignment that the `set` command takes."""

import math
from typing import Any, cast

from diyabc.model.priors import Law, Parameter
from diyabc.model.project import Project, inbreeding_name
from diyabc.model.scenario import Kind

_FACTOR = 3
#: No prior is widened beyond these.
_LIMITS = {
    Kind.SIZE: (2.0, 1e9),
    Kind.TIME: (1.0, 1e9),
    Kind.ADMIXTURE: (0.001, 0.999),
    Kind.MIGRATION: (0.0, 0.5),
    Kind.INBREEDING: (0.0, 1.0),
}


def wider_priors(project: Project, parameter: Parameter) -> tuple[str | None, str | None]:
    """Write the changes that lower a prior's min, and that raise its max, where either can move."""
    prior, key, limits = parameter.prior, f"priors.{parameter.name}", _LIMITS.get(parameter.kind)
    for group in project.groups:
        for (name, own), mean in zip(
            group.mutation.hierarchies.items(), group.parameters, strict=True
        ):
            if mean == parameter:
                key = f"groups.{group.number}.mutation.mean_{name}"
                # A mean cannot lie beyond the values that its loci may take.
                most = math.inf if name.startswith("k") else 0.9
                limits = (own.locus.min, own.locus.max) if own.locus.shape else (0.0, most)
                if group is project.snps:
                    key, limits = f"groups.{group.number}.mutation_rate", (0.0, 1e-3)
    for sample in project.inbreeding:
        if inbreeding_name(sample) == parameter.name:
            key = f"samples.{sample}.inbreeding"
    if limits is None or not key.isascii():
        return None, None
    low = min(max(_rounded(prior.min / _FACTOR, parameter.kind), limits[0]), prior.min)
    high = max(min(_rounded(prior.max * _FACTOR, parameter.kind), limits[1]), prior.max)
    if parameter.kind in (Kind.ADMIXTURE, Kind.INBREEDING):
        low, high = min(limits[0], prior.min), max(limits[1], prior.max)

    def assignment(end: str, value: float) -> str | None:
        if value == getattr(prior, end):
            return None
        if parameter.kind is not Kind.MUTATION:
            return f"{key}.{end}={value:.12g}"
        # The file may leave a mutation prior to its default, so the whole of it is written.
        values = cast(dict[str, Any], prior.as_value()) | {end: value}
        law = [] if values.pop("law") == Law.UNIFORM else [f'law="{prior.law}"']
        return f"{key}={{{','.join([*law, *(f'{k}={v:.12g}' for k, v in values.items())])}}}"

    return assignment("min", low), assignment("max", high)


def _rounded(value: float, kind: Kind) -> float:
    return float(f"{round(value) if kind.is_whole else value:.2g}")
