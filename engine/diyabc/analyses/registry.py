"""The list of analyses. It loads none of them, so that other commands start quickly."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from diyabc.analyses.declaration import Analysis
    from diyabc.results.result import Result
    from diyabc.views.blocks import View

#: In the order of the menus. Each is a module of this package that defines `ANALYSIS`.
KINDS = (
    "analyse",
    "search",
    "prior-check",
    "compare",
    "estimate",
    "model-check",
    "sensitivity",
    "confidence",
    "accuracy",
    "generate",
)


def analysis(kind: str) -> "Analysis":
    """Import the analysis of this name, and return its declaration."""
    declared: Analysis = import_module(f"diyabc.analyses.{kind.replace('-', '_')}").ANALYSIS
    return declared


def result_view(result: "Result") -> "View":
    return analysis(result.kind).view(result)
