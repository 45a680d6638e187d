"""Monte Carlo error: how much a result would change with another table of the same size."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import astuple

import numpy as np

from diyabc.arrays import Bools
from diyabc.errors import listing
from diyabc.findings import Code, Finding, warning
from diyabc.inference.summaries import Summary

#: With so many halves, an error is itself known to about a seventh.
_HALVES = 24
#: A median is noisy if its error is more than this share of the posterior's standard deviation.
_NOISY_MEDIAN = 0.25
_NOISY_PROBABILITY = 0.05
#: Noise shrinks with the root of the number of rows.
_REMEDY = "Four times the rows halve that: simulate more, or keep more if you chose the number."


def random_halves(rows: int) -> Iterator[Bools]:
    """Draw halves of some rows. A half differs from the whole as the whole does from another."""
    rng = np.random.default_rng(0)
    for _ in range(_HALVES):
        yield rng.permutation(rows) % 2 == 0


def summary_error(halves: Iterable[Summary]) -> Summary:
    """Give the standard deviation of each summary over the halves."""
    values = np.array(list(map(astuple, halves)))
    # About the first half, so that a summary that never moves gets exactly 0.
    return Summary(*np.std(values - values[0], axis=0, ddof=1).tolist())


def noisy_medians(
    summaries: Mapping[str, Summary], errors: Mapping[str, Summary]
) -> Iterator[Finding]:
    """Warn of medians whose Monte Carlo error is large beside the posterior's spread."""
    shares = {name: errors[name].median / each.sd for name, each in summaries.items() if each.sd}
    if noisy := [name for name, share in shares.items() if share > _NOISY_MEDIAN]:
        yield warning(
            Code.NOISY,
            f"Another seed would move the median of {listing(noisy, 8)} by up to "
            f"{max(shares.values()):.1f} of the posterior's standard deviation. {_REMEDY}",
        )


def noisy_probabilities(errors: Mapping[str, float]) -> Iterator[Finding]:
    if (most := max(errors.values(), default=0)) > _NOISY_PROBABILITY:
        yield warning(
            Code.NOISY, f"Another seed would move the probabilities by about {most:.1g}. {_REMEDY}"
        )
