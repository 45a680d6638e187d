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


def about_forest(trees: int, rows: int, provenance: Provenance) -> str:
    some = f"{rows:,} " if rows < provenance.rows else "all "
    return f"{trees:,} trees, grown from {some}{about_rows(provenance)}"


def about_methods(provenance: Provenance) -> str:
    """How an analysis by either method, or by both, used the table."""
    settings, parts = provenance.settings, []
    if "direct" in settings:
        axes = ", on discriminant axes" if settings["lda"] else ""
        direct, logistic = settings["direct"], settings["logistic"]
        parts += [f"the nearest {direct:,} (direct) and {logistic:,} (logistic{axes})"]
    if "keep" in settings:
        parts += [f"the nearest {settings['keep']:,} (transform: {settings['transform']})"]
    if "trees" in settings:
        parts += [f"forests of {settings['trees']:,} trees on samples"]
    text = ", and ".join(parts)
    return f"{text[0].upper()}{text[1:]} {about_rows(provenance)}."


def about_truth(settings: Mapping[str, Any]) -> str:
    """Where the true values of simulated data came from."""
    given = ", ".join(f"{name} = {value}" for name, value in settings["values"].items())
    if given:
        return f"with {given}, and any other value from its prior"
    return f"with values from the {settings['draw']}"
