"""Names the populations of a file that lists each under a heading."""

from collections import Counter

from diyabc.data.parsing.assemble import GenotypesBuilder, distinct_names
from diyabc.errors import listing
from diyabc.findings import Code


def population_names(reading: GenotypesBuilder, headings: list[str]) -> list[str]:
    """Return a distinct name for each heading, and warn of headings that are repeated."""
    if twice := [name for name, count in Counter(headings).items() if count > 1]:
        reading.warn(
            Code.GUESSED_LAYOUT,
            f"several populations are called {listing(twice, 3)}. They are kept apart, and "
            "numbered; pool them if they are one.",
        )
    return distinct_names(headings)
