"""The view of a conclusion: one page that a reader can act on."""

from collections.abc import Iterator, Mapping
from dataclasses import astuple, replace

from diyabc.errors import joined, listing
from diyabc.findings import Code
from diyabc.inference.decision import SURE, Support
from diyabc.inference.fit import POOR_FIT
from diyabc.inference.summaries import Summary
from diyabc.model.scenario import Kind
from diyabc.results.conclusion import Conclusion, Informed, NextStep
from diyabc.views.blocks import View, number
from diyabc.views.history import history_block
from diyabc.views.page import HEIGHT, Entry, height, under
from diyabc.views.wording import probability

_LONGEST_NAME, _MOST_STEPS, _FEW_SETS = 28, 2, 10
_SPECTRUM = "The model check plots the observed against the fitted."


def conclusion_view(result: Conclusion) -> View:
    headline = _headline(result)
    top = [
        Entry("History", result.story, most_lines=2),
        *_how_sure(result),
        *_fit(result),
        *([Entry("Spectrum", _SPECTRUM)] if result.has_spectrum else []),
    ]
    bottom = [
        *_priors(result),
        *([Entry("Caveats", " ".join(result.caveats))] if result.caveats else []),
        *under("Next", map(_step, result.next_steps[:_MOST_STEPS])),
    ]
    return View(
        label=f"conclusion: {result.verdict}",
        headline=headline,
        method=f"From {result.provenance.rows:,} {result.provenance.source} rows. The results "
        "that it rests on are saved before it.",
        blocks=[history_block(result.history)] if result.history else [],
        findings=result.findings,
        page=[*top, *_estimates(result, HEIGHT - height(headline, top + bottom)), *bottom],
    )


def _name(name: str) -> str:
    return f"'{name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + '…'}'"


def _chance(support: Support) -> str:
    return probability(support.probability, (support.probability - support.low) / 2)


def _headline(result: Conclusion) -> str:
    name, (first, *others) = _name(result.scenario), result.scenarios
    if result.verdict == "rejected":
        which = f"{name}, the likeliest of {len(others) + 1} histories," if others else name
        return f"Rejected: {which} does not fit your data."
    if not others:
        return f"Open: {name} fits your data, but no other history was tried."
    if first.name != result.scenario:
        return f"Open: {_name(first.name)} comes first but does not fit. {name} does."
    if result.has(Code.UNTRIED_RIVALS) and not result.has(Code.OPEN_CHOICE):
        return f"Open: {name} is the best here, but the search found others as likely."
    if result.verdict == "open":
        return f"Open: {name} is not clearly ahead of {_name(others[0].name)}."
    chance = _chance(first)
    if chance.startswith("above") and first.low < SURE:  # the bound alone would undersell it
        chance = f"about {min(first.probability, 0.99):.2f} ({chance.replace('above', 'at least')})"
    return f"Supported: {name}, with probability {chance}."


def _how_sure(result: Conclusion) -> Iterator[Entry]:
    if not (errors := result.errors):
        return
    chances = [f"{_name(each.name)} ({_chance(each)})" for each in result.scenarios]
    text = f"Probabilities of the {len(chances)} tried: {listing(chances, 3)}."
    if result.verdict == "supported":
        text = f"Best of the {len(chances)} tried. Next is {chances[1]}."
    yield Entry("How sure", text, most_lines=2)
    sets = "data sets simulated from the priors"
    if errors.drawn_from == "posterior":
        sets = "hard cases, simulated to look like your data"
    text = f"On {errors.tests:,} {sets}, the choice was wrong in {errors.wrong:.0%}"
    if errors.as_sure >= _FEW_SETS and result.probability >= SURE:
        text += f"; when as sure as here, in {errors.wrong_when_as_sure:,} of {errors.as_sure:,}"
    elif errors.sure and result.verdict == "supported":
        text += (
            f"; when over {SURE} sure, as here, in {errors.wrong_when_sure:,} of {errors.sure:,}"
        )
    yield Entry("", f"{text}.")


def _fit(result: Conclusion) -> list[Entry]:
    if result.verdict != "rejected":
        text = f"It can produce data like yours (p = {result.fit:.2f}; under {POOR_FIT} rejects)."
        return [Entry("Fit", text)]
    told = [f"{each} than this history allows." for each in result.departures]
    told = told or ["No one statistic is extreme, but they do not go together as it allows."]
    texts = [f"It hardly ever gives data like yours (p = {result.fit:.1g}).", *told]
    entries = under("Misfit", (Entry("", text, most_lines=2) for text in texts))
    if others := [_name(each.name) for each in result.scenarios if each.name != result.scenario]:
        text = f"Less likely still, or not fitting either: {listing(others, 3)}."
        entries.append(Entry("Others", text, most_lines=2))
    return entries


def _priors(result: Conclusion) -> Iterator[Entry]:
    if not (priors := result.priors):
        return
    parts = []
    if priors.choice_changes:
        parts.append("another history can come first")
    elif priors.probability_range:
        low, high = (min(max(round(each, 2), 0.01), 0.99) for each in priors.probability_range)
        parts.append(f"its probability is {low:.2f}" + f" to {high:.2f}" * (high > low))
    if priors.sensitive:
        parts.append(f"{joined(priors.sensitive)} {'move' if priors.sensitive[1:] else 'moves'}")
    elif result.informed:
        parts.append("these estimates hold")
    text = f"Under {priors.tried} other priors, {', and '.join(parts) or 'nothing more is learnt'}."
    if priors.too_few_rows == priors.tried:
        text = "Too few rows carry the weight to tell how much rests on the priors."
    elif priors.too_few_rows:
        text += f" {priors.too_few_rows} of them had too few rows to tell."
    yield Entry("Priors", text)


def _estimates(result: Conclusion, room: int) -> list[Entry]:
    """List what the data inform, as far as there is room, and then what they do not."""
    if result.verdict == "rejected":
        return [Entry("Estimates", "None is given: those of a history that does not fit mislead.")]
    rest = []
    if result.uninformed:
        rest.append(_unknown(result.uninformed))
    if not result.informed:
        return [Entry("Estimates", "The data pin down none of the parameters."), *rest]
    moving = set(result.priors.sensitive if result.priors else ()) & set(result.informed)
    entries = [_estimate(name, each, name in moving) for name, each in result.informed.items()]
    title = "Medians with 90% intervals" + " (* moves with the priors)" * bool(moving)
    for count in range(len(entries), -1, -1):
        more = f", of which {len(entries) - count} more in the estimate" * (count < len(entries))
        shown = [Entry("Estimates", f"{title}{more}:"), *entries[:count], *rest]
        if height("", shown) <= room:
            break
    return shown


def _unknown(labels: Mapping[str, str]) -> Entry:
    """Name as many in words as fit two lines, and the rest by their symbols."""
    for count in range(len(labels), -1, -1):
        names = [f"{labels[n]} ({n})" if i < count else n for i, n in enumerate(labels)]
        entry = Entry("Unknown", f"The data add little to the priors of: {', '.join(names)}.")
        if len(entry.lines()) <= 2:
            break
    return replace(entry, most_lines=2)


def _estimate(name: str, informed: Informed, moves: bool) -> Entry:
    unit = " generations ago" if informed.kind == Kind.TIME else ""
    unit = " generations" if unit and informed.label.startswith(("length", "part")) else unit
    text = _interval(informed.summary, informed.monte_carlo_error, unit)
    if years := informed.years:
        # In years the noise is the same share of the value.
        ratio = years.median / (informed.summary.median or 1)
        error = Summary(*(ratio * each for each in astuple(informed.monte_carlo_error)))
        text += f", or {_interval(years, error, ' years')}"
    label = name if informed.label.replace(" ", "") == name else f"{informed.label} ({name})"
    return Entry("", f"{label}: {text}{' *' * moves}", most_lines=2)


def _interval(summary: Summary, error: Summary, unit: str) -> str:
    median, low, high = (
        number(getattr(summary, key), getattr(error, key)) for key in ("median", "q050", "q950")
    )
    return f"{median}{unit} ({low}–{high})"


def _step(step: NextStep) -> Entry:
    adding = [word for number in step.histories or () for word in ("--add", str(number))]
    key, command = {
        "fix": ("f", ("set", str(step.fix))),
        "rows": ("m", ("analyse", "--rows", str(step.rows))),
        "scenario": ("a", ("open",)),
        "search": ("h", ("search",)),
        "histories": ("a", ("search", *adding)),
        "report": ("r", ("report",)),
    }[step.action]
    return Entry("", step.text, key, command, most_lines=2)
