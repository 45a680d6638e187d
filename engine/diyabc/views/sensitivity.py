"""The view of a sensitivity analysis."""

from diyabc.errors import counted, joined
from diyabc.findings import Code
from diyabc.inference.summaries import interval_error
from diyabc.results.sensitivity import Sensitivity, UnderPrior
from diyabc.views.blocks import Cell, Plots, Table, View, count_cell, number_cell, share_cell
from diyabc.views.wording import about_rows, probability


def sensitivity_view(result: Sensitivity) -> View:
    """Show how far each median moves, then each prior, and then the numbers behind both."""
    blocks: list[Table | Plots] = [_overview(result), _priors(result)]
    blocks += [_quantity(result, name) for name in result.baseline.parameters]
    changes = [
        [Cell(each.name), Cell(", ".join(f"{name} {to}" for name, to in each.changes.items()))]
        for each in result.priors
    ]
    blocks.append(Table("What each prior changes", ["prior", "changes"], changes))
    choice = f" (posteriors) and {result.choice_kept:,} (probability)" if result.choice_kept else ""
    return View(
        label=f"other priors: {result.scenario}",
        headline=_headline(result),
        method=(
            f"Classical regressions with importance weights, on the nearest {result.kept:,}"
            f"{choice} {about_rows(result.provenance)}. A shift is a share of your 90% interval; "
            f"! marks one over {result.threshold:.0%} that neither noise nor the regression "
            "explains. A prior that is against the data is set aside; in brackets is the share of "
            "your posterior that it holds."
        ),
        blocks=blocks,
        findings=result.findings,
        for_paper=(
            f"We assessed the sensitivity of our conclusions on '{result.scenario}' to "
            f"{counted(result.tried, 'narrowed or reshaped prior')} by importance weighting of the "
            "simulated data sets in local regressions (Beaumont et al. 2002), setting aside "
            f"{result.excluded} that excluded the values supported by the data; for "
            f"{result.too_few_rows}, the effective sample was too small for some or all answers. "
            "We called an estimate sensitive if its median moved by more than "
            f"{result.threshold:.0%} of the width of its 90% interval and by more than three "
            "Monte Carlo errors, and reweighting the posterior sample confirmed the shift."
        ),
    )


def _headline(result: Sensitivity) -> str:
    if result.has(Code.MISFIT):
        return f"'{result.scenario}' does not fit the data, so other priors tell little about it."
    parts = []
    if result.choice_changes:
        parts.append("The choice of scenario changes with the priors.")
    if result.probability_range:
        choices = [each.choice for each in (result.baseline, *result.priors) if each.choice]
        choices.sort(key=lambda each: each.probability)
        low, high = (
            probability(each.probability, interval_error(*each.interval))
            for each in (choices[0], choices[-1])
        )
        span = (
            f"stays {low}" if low == high else f"is {low} at its lowest and {high} at its highest"
        )
        parts.append(f"Under other priors, the probability of '{result.scenario}' {span}.")
    if result.sensitive:
        parts.append(f"Sensitive to the priors: {joined(result.sensitive, 8)}.")
    elif answered := sum(bool(each.parameters) for each in result.priors):
        parts.append(f"No median clearly moves under {counted(answered, 'other prior')}.")
    else:
        parts.append("The rows cannot tell how much the estimates rest on the priors.")
    return " ".join(parts)


def _overview(result: Sensitivity) -> Table:
    rows = []
    for name, own in result.baseline.parameters.items():
        others = [each.parameters[name] for each in result.priors if each.parameters]
        others.sort(key=lambda each: each.median)
        ends = [number_cell(each.median, each.error) for each in others[:1] + others[-1:]]
        rows.append(
            [
                Cell(name + " !" * (name in result.sensitive)),
                Cell(result.labels.get(name, name)),
                number_cell(own.median, own.error),
                *(ends or [Cell("-")] * 2),
            ]
        )
    columns = ["parameter", "what", "yours", "lowest", "highest"]
    return Table("Medians under your priors and the others", columns, rows)


def _priors(result: Sensitivity) -> Table:
    rows = []
    for each in (result.baseline, *result.priors):
        fewest = min(r for r in (each.effective_rows, each.choice_effective_rows) if r is not None)
        row = [Cell(each.name), count_cell(round(fewest))]
        if result.baseline.choice:
            choice = each.choice
            row.append(share_cell(choice.probability, choice.interval) if choice else Cell("-"))
        rows.append([*row, Cell(_outcome(each))])
    columns = ["prior", "rows", *["probability"] * bool(result.baseline.choice), "what moves"]
    return Table("Each prior, and the effective rows that carry it", columns, rows)


def _outcome(prior: UnderPrior) -> str:
    if prior.excluded:
        return f"against the data ({prior.posterior_share:.0%})"
    moved = [name for name, each in prior.parameters.items() if each.moved]
    if prior.choice and prior.choice.changed:
        moved.insert(0, f"! '{prior.choice.best}' first")
    elif prior.choice and prior.choice.moved:
        moved.insert(0, "! probability")
    if prior.too_few_rows:
        lacking = " for medians" if prior.choice else " for a probability" * bool(prior.parameters)
        moved.append(f"too few rows{lacking}")
    return ", ".join(moved) or ("nothing" if prior.changes else "")


def _quantity(result: Sensitivity, name: str) -> Table:
    rows = [
        [
            Cell(prior.name),
            *(number_cell(value, each.error) for value in (each.median, each.q050, each.q950)),
            Cell("! " * each.moved + f"{each.shift:+z.0%} ± {each.shift_error:.0%}", each.shift)
            if prior.changes
            else Cell("-"),
        ]
        for prior in (result.baseline, *result.priors)
        if (each := prior.parameters.get(name))
    ]
    label = result.labels.get(name, name)
    title = name if label == name else f"{name}: {label}"
    return Table(title, ["prior", "median", "5%", "95%", "shift"], rows)
