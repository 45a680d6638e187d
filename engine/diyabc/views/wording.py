"""Phrases that several views use."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from diyabc.errors import counted
from diyabc.findings import Code
from diyabc.inference.decision import Support, is_settled, runner_up
from diyabc.inference.fit import POOR_FIT
from diyabc.results.choices import Choice
from diyabc.results.result import Provenance, Result
from diyabc.views.blocks import Cell, decimals


def probability(value: float, error: float = 0.0) -> str:
    """Write the digits that are not noise, and never a bare 1 or 0, which no simulation shows."""
    places = decimals(error)
    if 10**-places <= value <= 1 - 10**-places:
        return f"{value:.{places}f}"
    reach = min(min(value, 1 - value) + 2 * error, 0.9)
    places = max(places, 2)  # a bound is no estimate, and one decimal would overstate the doubt
    gap = max(math.ceil(round(reach * 10**places, 6)), 1) / 10**places
    return f"above {1 - gap:.{places}f}" if value > 0.5 else f"below {gap:.{places}f}"


def choice_headline(result: Choice) -> str:
    """Say first what is most important: a misfit, then an open choice, and else the winner."""
    support, best = result.support, result.best.name
    first, second = next(s for s in support if s.name == best), runner_up(support, best)

    def chance(each: Support) -> str:
        error = result.monte_carlo_error.get(each.name, (each.probability - each.low) / 2)
        return probability(each.probability, error)

    is_open = result.has(Code.OPEN_CHOICE) or not is_settled(support, best)
    if result.has(Code.MISFIT):
        text = f"'{best}' comes first, but does not fit the data, so no scenario is supported."
        if (highest := max(result.fit.values())) < POOR_FIT:
            text = f"No scenario fits the data (p = {highest:.1g} at best)."
            text += "" if is_open else f" '{best}' is only the least bad."
        return text + " The choice is open as well." * is_open
    if is_open:
        return (
            f"The choice is open: '{best}' ({chance(first)}) is not clearly ahead of "
            f"'{second.name}' ({chance(second)})."
        )
    return f"Best supported: '{best}', with probability {chance(first)}."


def fit_cell(fit: Mapping[str, float], scenarios: Sequence[str]) -> Cell:
    """Show the best p-value of these scenarios. A result of format 1 has none."""
    if not fit:
        return Cell("-")
    best = max(fit[name] for name in scenarios)
    return Cell(f"{best:.2f}" if best >= POOR_FIT else f"! {best:.1g}", best)


def about_rows(provenance: Provenance) -> str:
    statistics = counted(len(provenance.statistics), "statistic")
    return f"of {provenance.rows:,} {provenance.source} rows, on {statistics}"


def about_forest(trees: int, rows: int, provenance: Provenance) -> str:
    some = f"{rows:,} " if rows < provenance.rows else "all "
    return f"{trees:,} trees, grown from {some}{about_rows(provenance)}"


def about_methods(provenance: Provenance) -> str:
    """Say how an analysis by either method, or by both, used the table."""
    settings, parts = provenance.settings, []
    if settings.keys() >= {"direct", "logistic", "lda"}:
        axes = ", on discriminant axes" if settings["lda"] else ""
        direct, logistic = settings["direct"], settings["logistic"]
        parts += [f"the nearest {direct:,} (direct) and {logistic:,} (logistic{axes})"]
    if settings.keys() >= {"keep", "transform"}:
        parts += [f"the nearest {settings['keep']:,} (transform: {settings['transform']})"]
    if parts and "components" in settings:
        parts[-1] += f", regressed on {counted(settings['components'], 'principal component')},"
    if "trees" in settings:
        parts += [f"forests of {settings['trees']:,} trees on samples"]
    text = ", and ".join(parts).replace(",,", ",") or f"the {settings['method']} method, on all"
    return f"{text[0].upper()}{text[1:]} {about_rows(provenance)}."


def about_truth(settings: Mapping[str, Any]) -> str:
    """Say where the true values of simulated data came from."""
    given = ", ".join(f"{name} = {value}" for name, value in settings["values"].items())
    if given:
        return f"with {given}, and any other value from its prior"
    return f"with values from the {settings['draw']}"


def outdated(result: Result) -> str:
    """Give the sentence that ends the headline of a result whose forests could see the answer."""
    return " Possibly affected by a fault: run it again." * result.has(Code.OUTDATED_FOREST)


def quoted_names(names: Iterable[str]) -> str:
    *others, last = (f"'{name}'" for name in names)
    return f"{', '.join(others)} and {last}" if others else last


def about_data_sets(result: Result, rows: int | None = None) -> str:
    statistics = counted(len(result.provenance.statistics), "statistic")
    return f"{rows or result.provenance.rows:,} data sets ({statistics})"


def about_components(result: Result) -> str:
    count = result.provenance.settings.get("components")
    return f" on {counted(count, 'principal component')}" if count else ""


def about_measuring(what: str, result: Result) -> str:
    """Write the sentence of a paper for an analysis of test sets."""
    settings, how = result.provenance.settings, about_methods(result.provenance)
    return (
        f"We measured {what}, {about_truth(settings)} (seed {settings['seed']}), using "
        f"{how[0].lower()}{how[1:]}"
    )
