"""Whether the scenarios' probabilities settle the choice, whichever method gave them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from diyabc.findings import Code, Finding, warning

#: A choice is settled by this probability, if noise could not take it below the second.
SURE, _SURE_DESPITE_NOISE = 0.9, 0.75
#: And the data themselves must favour it over the next by this factor, whatever the priors say.
_LEAST_BAYES_FACTOR = 3
#: The data cannot tell two histories of a search apart unless one is this many times likelier.
CLEARLY = 10


@dataclass(frozen=True)
class Support:
    """The prior and posterior probability of one scenario, or of one group of them."""

    name: str
    prior: float
    probability: float
    #: The lower end of the 95% interval that simulation noise leaves to the probability.
    low: float


def runner_up(support: Sequence[Support], best: str) -> Support:
    return max((each for each in support if each.name != best), key=lambda s: s.probability)


def is_settled(support: Sequence[Support], best: str) -> bool:
    """Say whether `best` clearly wins: by probability, despite noise, and by Bayes factor."""
    first, second = next(s for s in support if s.name == best), runner_up(support, best)
    return (
        first.probability >= SURE
        and first.low >= _SURE_DESPITE_NOISE
        and first.probability * second.prior
        >= _LEAST_BAYES_FACTOR * second.probability * first.prior
    )


def open_choice(support: Sequence[Support], best: str, disputed: bool) -> Iterator[Finding]:
    """Warn unless the choice is settled. A choice is `disputed` if another method makes another."""
    if disputed or not is_settled(support, best):
        yield warning(
            Code.OPEN_CHOICE,
            f"The choice is open: '{best}' is not clearly ahead of "
            f"'{runner_up(support, best).name}'. Measure the confidence in the choice, to see "
            "whether data like yours can tell them apart.",
        )
