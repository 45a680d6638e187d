"""The parts that the views of a forest's choice and of networks' share."""

import math
from collections.abc import Mapping, Sequence

from diyabc.results.choices import Choice
from diyabc.statistics.labels import statistic_label
from diyabc.views.blocks import Cell, Table, decimals, share_cell


def probability_cell(result: Choice, name: str, value: float) -> Cell:
    if (error := result.monte_carlo_error.get(name)) is None:
        return share_cell(value)
    return share_cell(value, (max(value - 1.96 * error, 0), min(value + 1.96 * error, 1)))


def error_share(error: float, confusion: Sequence[Sequence[int]]) -> str:
    """Write an error as a percentage, to the digits that so many rows support."""
    places = decimals(math.sqrt(error * (1 - error) / sum(map(sum, confusion))))
    return f"{error:.{max(places - 2, 0)}%}"


def about_groups(result: Choice) -> str:
    members = {each.name: result.members_of(each.name) for each in result.support}
    return "".join(f" '{n}' is {', '.join(own)}." for n, own in members.items() if own != [n])


def importance_table(shares: Mapping[str, float], samples: Sequence[str], measure: str) -> Table:
    rows = [
        [
            Cell(name),
            Cell(statistic_label(name, samples) if "_" in name else "discriminant axis"),
            share_cell(share),
        ]
        for name, share in shares.items()
    ]
    columns = ["statistic", "meaning", measure]
    return Table("Most informative statistics", columns, rows, label_width=24)
