"""The two families of inference, and which of them suits a table."""

from collections.abc import Sequence
from enum import StrEnum

from diyabc.errors import UserError, counted, named_choice, suggest
from diyabc.table.scenario_table import ScenarioTable

#: A regression is local if 20 rows for each coefficient are a tenth of a scenario's, or less.
_ROWS_A_COEFFICIENT = 200
_MOST_FOR_DISTANCES = 100


class Method(StrEnum):
    #: The nearest rows, and regressions on them.
    CLASSICAL = "classical"
    FOREST = "forest"


def suitable_method(tables: Sequence[ScenarioTable], statistics: int) -> tuple[Method, str]:
    """The method, and why."""
    rows, some = min(table.rows for table in tables), counted(statistics, "statistic")
    if statistics > _MOST_FOR_DISTANCES:
        return Method.FOREST, f"with {some} no row is near the data, and forests pick their own"
    if rows < _ROWS_A_COEFFICIENT * (statistics + 1):
        return Method.FOREST, f"{rows:,} rows a scenario are few for a regression on {some}"
    return Method.CLASSICAL, f"{rows:,} rows a scenario are ample for a regression on {some}"


def chosen_method(name: str, tables: Sequence[ScenarioTable], statistics: int) -> Method:
    if name == "auto":
        return suitable_method(tables, statistics)[0]
    return named_choice(Method, name, "method")


def compared_methods(name: str) -> list[Method]:
    if name not in (names := [*Method, "both"]):
        raise UserError(f"'{name}' is no method. {suggest(name, names)}")
    return list(Method) if name == "both" else [Method(name)]


def require_method(needed: Method, used: Sequence[Method], **settings: object) -> None:
    """A setting that would silently do nothing is refused."""
    for name, value in settings.items():
        if needed not in used and value is not None and value is not False:
            raise UserError(f"'{name}' is a setting of the {needed} method. Drop it, or use that.")
