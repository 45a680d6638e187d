"""The views of the prior check and the model check."""

from diyabc.errors import counted
from diyabc.results.checks import Check, ModelCheck, PriorCheck, Tail
from diyabc.statistics.labels import statistic_label
from diyabc.views.blocks import Cell, Plot, Plots, Series, Table, View, number_cell
from diyabc.views.spectrum import spectrum_blocks, spectrum_sentence
from diyabc.views.wording import about_rows

_STARS = (0.025, 0.005, 0.0005)
_KEY = "share of simulated values below the observed (* 5%, ** 1%, *** 0.1%)"


def prior_check_view(result: PriorCheck) -> View:
    best = max(result.overall.values())
    return View(
        label="prior check",
        headline=f"{_count(result, 'under every scenario')} All together: p = {best:.2g} at best.",
        method=f"Tails {about_rows(result.provenance)}; the plot and the p-values use the first "
        "rows of each scenario.",
        blocks=[
            _components(result),
            Table(
                "All statistics together",
                ["scenario", "p"],
                [
                    [Cell(f"{i} {n}"), number_cell(p)]
                    for i, (n, p) in enumerate(result.overall.items(), 1)
                ],
            ),
            _tails(result, [f"scenario {number}" for number in range(1, len(result.overall) + 1)]),
        ],
        findings=result.findings,
        for_paper="We checked the priors by locating the observed data among the simulated.",
    )


def model_check_view(result: ModelCheck) -> View:
    overall = result.overall[result.scenario]
    outside = sum(each.is_outside for each in result.spectrum)
    spectrum = f" {spectrum_sentence(len(result.spectrum), outside)}" * bool(result.spectrum)
    return View(
        label=f"model check: {result.scenario}",
        headline=f"{_count(result, 'of the simulations')} All together: p = {overall:.2g}.",
        method=f"{result.tests:,} data sets simulated from the posterior of '{result.scenario}'. "
        "Statistics that the estimate did not use are the sterner test." + spectrum,
        blocks=[
            *spectrum_blocks(result.spectrum),
            _components(result),
            _tails(result, ["share"], with_use=True),
        ],
        findings=result.findings,
        for_paper=f"We checked the fit of '{result.scenario}' on {len(result.statistics):,} "
        f"statistics of {result.tests:,} data sets from its posterior (seed "
        f"{result.provenance.settings['seed']}; Cornuet et al. 2010).",
    )


def _least_extreme(tail: Tail) -> float:
    return max(min(share, 1 - share) for share in tail.below.values())


def _count(result: Check, where: str) -> str:
    far = sum(_least_extreme(tail) < _STARS[0] for tail in result.statistics.values())
    total = len(result.statistics)
    return (
        f"{far} of {counted(total, 'statistic')} {'lies' if far == 1 else 'lie'} in the outer 5% "
        f"{where}; chance would put about {round(0.05 * total)} there."
    )


def _components(result: Check) -> Plots:
    series = [
        Series(name, "cloud", *result.arrays[f"cloud_{number}"].T)
        for number, name in enumerate(result.clouds, 1)
    ]
    x, y = result.arrays["observed"][:, None]
    first, second = (f"PC{n} ({share:.0%})" for n, share in enumerate(result.explained, 1))
    plot = Plot(
        f"{second} against {first}", [*series, Series("observed", "mark", x, y)], first, second
    )
    return Plots("Principal components", [plot])


def _tails(result: Check, columns: list[str], with_use: bool = False) -> Table:
    """Tabulate where each observed statistic lies among the simulated, the most extreme first."""
    rows = [
        [
            Cell(name),
            Cell(statistic_label(name, result.provenance.samples)),
            *([Cell("used" if tail.used else "not used")] if with_use else []),
            *map(_starred, tail.below.values()),
            number_cell(tail.observed),
        ]
        for name, tail in sorted(
            result.statistics.items(), key=lambda item: _least_extreme(item[1])
        )
    ]
    headings = [
        "statistic",
        "meaning",
        *(["in estimate"] if with_use else []),
        *columns,
        "observed",
    ]
    return Table(f"Tails: {_KEY}", headings, rows, label_width=24)


def _starred(share: float) -> Cell:
    stars = "*" * sum(min(share, 1 - share) < limit for limit in _STARS)
    return Cell(f"{stars} {share:.4f}".strip(), share)
