"""The list of methods, and how an analysis picks those that the user asked for."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import Any, Generic, TypeVar

from diyabc.errors import UserError, suggest
from diyabc.inference.reference_rows import ReferenceRows
from diyabc.methods.base import Chooser, Estimator, Fitted, Method
from diyabc.options import Argument
from diyabc.table.scenario_table import ScenarioTable

#: Each is a module of this package that defines `METHOD`. The first is the default.
METHODS = ("classical", "forest", "network")

Part = TypeVar("Part", bound=Fitted)


@dataclass(frozen=True)
class MethodRegistry(Generic[Part]):
    """All the methods of one job: choosing a scenario, or estimating parameters."""

    part_of: Callable[[Method], type[Part] | None]

    @property
    def members(self) -> dict[str, type[Part]]:
        return {name: part for name in METHODS if (part := self.part_of(_method(name)))}

    def arguments(self, observed: bool) -> list[Argument]:
        """List the settings of all its methods, each once."""
        found = {a.name: a for each in self.members.values() for a in each.arguments(observed)}
        return list(found.values())

    def owners(self, setting: str) -> list[str]:
        """Name the methods that have a setting."""
        members = self.members.items()
        return [name for name, each in members if setting in (a.name for a in each.arguments(True))]

    def suitable(self, tables: Sequence[ScenarioTable], statistics: int) -> tuple[str, str]:
        """Name the method that suits these tables, and say why."""
        return list(self._suiting(tables, statistics).items())[-1]

    def _suiting(self, tables: Sequence[ScenarioTable], statistics: int) -> dict[str, str]:
        rows = min(table.rows for table in tables)
        reasons = {name: _method(name).suits(rows, statistics) for name in self.members}
        return {name: why for name, why in reasons.items() if why}

    def one(self, name: str, reference: ReferenceRows, given: Mapping[str, Any]) -> str:
        """Resolve what the user called a method, in any case or as 'auto'.

        'auto' passes over a method that lacks one of the settings `given`, if another has them.
        """
        if name.lower() != "auto":
            return self._known(name.lower(), self.members)
        suiting = list(self._suiting(reference.tables, len(reference.observed)))
        able = set(self.members).intersection(*map(self.owners, self._changed(given)))
        return next((each for each in [*suiting[::-1], *self.members] if each in able), suiting[-1])

    def _changed(self, given: Mapping[str, Any]) -> list[str]:
        settings = self.arguments(True)
        return [s.name for s in settings if given.get(s.name, s.default) not in (s.default, {})]

    def several(self, name: str) -> list[str]:
        """Resolve a method's name, or 'both' for the first two side by side."""
        both = self._known(name, [*self.members, "both"]) == "both"
        return list(self.members)[:2] if both else [name]

    @staticmethod
    def _known(name: str, names: Collection[str]) -> str:
        if name not in names:
            raise UserError(f"'{name}' is no method. {suggest(name, names)}")
        return name

    def configured(
        self, used: Sequence[str], given: Mapping[str, Any]
    ) -> list[Callable[..., Part]]:
        """Give each method its own settings, and refuse one that would silently do nothing."""
        for setting in self._changed(given):
            if not set(owners := self.owners(setting)) & set(used):
                raise UserError(
                    f"'{setting}' is a setting of the {' or the '.join(owners)} method. "
                    "Drop it, or use that."
                )
        return [
            partial(
                self.members[name], **{k: v for k, v in given.items() if name in self.owners(k)}
            )
            for name in used
        ]


def _method(name: str) -> Method:
    method: Method = import_module(f"diyabc.methods.{name}").METHOD
    return method


CHOOSERS: MethodRegistry[Chooser] = MethodRegistry(lambda method: method.chooser)
ESTIMATORS: MethodRegistry[Estimator] = MethodRegistry(lambda method: method.estimator)
