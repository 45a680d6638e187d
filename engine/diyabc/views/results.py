"""Chooses the view for a result."""

from collections.abc import Callable
from typing import Any

from diyabc.inference.results import Result
from diyabc.views.blocks import View
from diyabc.views.comparison import comparison_view
from diyabc.views.posterior import estimate_view

_VIEWS: dict[str, Callable[[Any], View]] = {"compare": comparison_view, "estimate": estimate_view}


def result_view(result: Result) -> View:
    return _VIEWS[result.kind](result)
