"""What estimates have in common, whichever method made them."""

from dataclasses import dataclass
from typing import ClassVar

from diyabc.inference.results import Result
from diyabc.inference.summaries import Summary


@dataclass(frozen=True, kw_only=True, eq=False)
class Posteriors(Result):
    """`arrays` holds `posterior` (values, parameters), its `weights`, and `prior`, which has
    evenly spaced quantiles of each parameter's prior from its least to its greatest value."""

    kind: ClassVar[str] = "estimate"
    scenarios: list[str]
    parameters: dict[str, Summary]
    #: The expression of each parameter that is derived from others.
    derived: dict[str, str]
