"""Phrases that several views use."""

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
