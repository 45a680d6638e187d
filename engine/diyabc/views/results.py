"""Chooses the view for a result."""

from collections.abc import Callable
from typing import Any

from diyabc.inference.forests.compare import ForestComparison
from diyabc.inference.results import Result
from diyabc.views.accuracy import accuracy_view
from diyabc.views.blocks import View
from diyabc.views.checks import model_check_view, prior_check_view
from diyabc.views.comparison import comparison_view
from diyabc.views.confidence import confidence_view
from diyabc.views.generated import generated_view
from diyabc.views.posterior import estimate_view
from diyabc.views.votes import votes_view

_VIEWS: dict[str, Callable[[Any], View]] = {
    "prior-check": prior_check_view,
    "compare": comparison_view,
    "estimate": estimate_view,
    "model-check": model_check_view,
    "confidence": confidence_view,
    "accuracy": accuracy_view,
    "generate": generated_view,
}


def result_view(result: Result) -> View:
    if isinstance(result, ForestComparison):
        return votes_view(result)
    return _VIEWS[result.kind](result)
