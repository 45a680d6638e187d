"""Tries other priors, and judges the answers under each against those under the project's."""

from dataclasses import replace

import numpy as np

from diyabc.inference.summaries import quantiles
from diyabc.methods.classical.probabilities import Probabilities
from diyabc.methods.classical.reweighted import Posterior, ReweightedChoice, ReweightedEstimate
from diyabc.model.other_priors import OtherPrior
from diyabc.results.sensitivity import ChoiceUnderPrior, QuantityUnderPrior, UnderPrior

#: A median has moved if it shifts by this share of the baseline's 90% interval, which is half a
#: standard deviation of a normal posterior, and by so many Monte Carlo errors.
LARGE_SHIFT, _ERRORS = 0.15, 3
_LARGE_PROBABILITY_SHIFT = 0.1
#: The data speak against a narrowed prior if the Bayes factor against it is above this.
_BAYES_FACTOR = 3
#: A parameter is well measured if its 90% interval holds less than this share of its prior.
_WELL_MEASURED = 0.5
_OWN = OtherPrior("your priors")


class PriorTrials:
    """The answers for one scenario under the project's priors, and a way to try others."""

    def __init__(
        self, scenario: str, estimate: ReweightedEstimate, choice: ReweightedChoice | None
    ) -> None:
        self._scenario, self._estimate, self._choice = scenario, estimate, choice
        self._posterior = estimate.under(_OWN)
        self._probabilities = choice.under(_OWN) if choice else None
        self.baseline = UnderPrior(
            name=_OWN.name,
            changes={},
            posterior_share=1.0,
            excluded=False,
            too_few_rows=False,
            effective_rows=estimate.effective_rows(_OWN),
            choice_effective_rows=choice.effective_rows(_OWN) if choice else None,
            parameters=self._shifts(_OWN, self._posterior),
            choice=self._judged(self._probabilities),
        )

    def under(self, prior: OtherPrior) -> UnderPrior:
        """Give those answers under another prior that the data and the rows allow."""
        estimate, choice = self._estimate, self._choice
        values, weights = self._posterior.values, self._posterior.weights
        share = float(weights @ replace(prior, reshaped=()).weights(values, len(weights)))
        excluded = self._excludes_the_data(prior, share)
        rows = estimate.effective_rows(prior)
        choice_rows = choice.effective_rows(prior) if choice else None
        can_estimate = not excluded and rows >= estimate.needed
        can_choose = not excluded and choice is not None and (choice_rows or 0) >= choice.needed
        return UnderPrior(
            name=prior.name,
            changes=prior.changes,
            posterior_share=min(share, 1.0),
            excluded=excluded,
            too_few_rows=not excluded and not (can_estimate and (can_choose or not choice)),
            effective_rows=rows,
            choice_effective_rows=choice_rows,
            parameters=self._shifts(prior, estimate.under(prior)) if can_estimate else {},
            choice=self._judged(choice.under(prior)) if choice and can_choose else None,
        )

    def _excludes_the_data(self, prior: OtherPrior, posterior_share: float) -> bool:
        """Say whether a narrowed prior leaves out the values that the data point to.

        The share of the posterior in its ranges, over that of the prior, is its Bayes factor.
        """
        if not prior.ranges:
            return False
        sample, posterior = self._estimate.sample, self._posterior
        if _BAYES_FACTOR * posterior_share < sample.prior_weights(prior).mean():
            return True
        for name, drawn in sample.drawn[0].items():
            if name in prior.ranges:
                low, median, high = quantiles(
                    posterior.values[name], posterior.weights, [0.05, 0.5, 0.95]
                )
                start, stop = prior.ranges[name]
                measured = np.mean((low <= drawn) & (drawn <= high)) < _WELL_MEASURED
                if measured and not start <= median <= stop:
                    return True
        return False

    def _shifts(self, prior: OtherPrior, posterior: Posterior) -> dict[str, QuantityUnderPrior]:
        """Measure how far each median lies from the baseline's, and say whether it has moved."""
        base = self._posterior
        width = base.quantiles[2] - base.quantiles[0]
        unit = np.divide(1, width, out=np.zeros(len(width)), where=width > 0)
        low, median, high = posterior.quantiles
        shift = (median - base.quantiles[1]) * unit
        # The two medians share their rows, so their difference is taken within each half.
        noise = np.std(posterior.halves - base.halves, axis=0, ddof=1) * unit
        # A regression on other weights has another bias, which can move a median on its own.
        # Reweighting the baseline posterior fits nothing anew, so it must show the shift too.
        weights = base.weights * prior.weights(base.values, len(base.weights))
        medians = np.array([quantiles(each, weights, [0.5])[0] for each in base.values.values()])
        confirmed = np.sign(shift) * (medians - base.quantiles[1]) * unit > LARGE_SHIFT / 2
        moved = confirmed & (np.abs(shift) > np.maximum(LARGE_SHIFT, _ERRORS * noise))
        error = np.std(posterior.halves, axis=0, ddof=1)
        columns = (each.tolist() for each in (median, low, high, error, shift, noise, moved))
        return dict(zip(posterior.values, map(QuantityUnderPrior, *columns), strict=True))

    def _judged(self, found: Probabilities | None) -> ChoiceUnderPrior | None:
        if not (found and self._choice and (base := self._probabilities)):
            return None
        own = self._choice.names.index(self._scenario)
        best, former = found.probability.argmax(), base.probability.argmax()
        is_far = abs(found.probability[own] - base.probability[own]) > _LARGE_PROBABILITY_SHIFT
        is_apart = found.low[own] > base.high[own] or found.high[own] < base.low[own]
        return ChoiceUnderPrior(
            probability=float(found.probability[own]),
            interval=(float(found.low[own]), float(found.high[own])),
            best=self._choice.names[best],
            changed=bool(found.low[best] > found.high[former]),
            moved=bool(is_far and is_apart),
        )
