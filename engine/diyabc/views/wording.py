"""Phrases that several views use."""

from collections.abc import Mapping
from typing import Any

from diyabc.errors import counted
from diyabc.inference.results import Provenance


def probability(value: float) -> str:
    """Never a bare 1 or 0, which simulation cannot establish."""
    if value > 0.999:
        return "above 0.999"
    return "below 0.001" if value < 0.001 else f"{value:.3f}"


def about_rows(provenance: Provenance) -> str:
    statistics = counted(len(provenance.statistics), "statistic")
    return f"of {provenance.rows:,} {provenance.source} rows, on {statistics}"


def about_truth(settings: Mapping[str, Any]) -> str:
    """Where the true values of simulated data came from."""
    given = ", ".join(f"{name} = {value}" for name, value in settings["values"].items())
    if given:
        return f"with {given}, and any other value from its prior"
    return f"with values from the {settings['draw']}"
