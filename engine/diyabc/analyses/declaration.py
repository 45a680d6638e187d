"""How an analysis is declared. Its command, form, job, help and provenance follow from that."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from diyabc.methods.registry import MethodRegistry
from diyabc.options import Argument, arguments_of
from diyabc.parallel import own_cores
from diyabc.results.result import Result
from diyabc.views.blocks import View

Arguments = ParamSpec("Arguments")
Made = TypeVar("Made", bound=Result)


@dataclass(frozen=True)
class Analysis:
    """The declaration of one analysis, which its module gives as `ANALYSIS`."""

    #: The name of its command, and the `kind` of its result.
    kind: str
    title: str
    #: What it answers, in a few words.
    question: str
    #: Its page of help. Indented lines keep their shape.
    explanation: str
    view: Callable[[Any], View]
    #: The methods among which its `method` argument picks, and whose settings it passes on.
    methods: MethodRegistry[Any] | None = None
    #: False if it works on test sets, and so needs no observed data.
    observed: bool = True
    #: Whether it adds rows to the table, and so takes its turn with simulations.
    simulates: bool = False
    _declared: list[Callable[..., Result]] = field(default_factory=list, repr=False)

    @property
    def run(self) -> Callable[..., Result]:
        """Its function, whose docstring's first line is the command's help."""
        return self._declared[0]

    @property
    def arguments(self) -> list[Argument]:
        """Its settings in order, with those of its methods after `method`."""
        found = []
        for own in arguments_of(inspect.unwrap(self.run)):
            found.append(own)
            if self.methods and own.name == "method":
                found += self.methods.arguments(self.observed)
        return found

    def function(self, body: Callable[Arguments, Made]) -> Callable[Arguments, Made]:
        """Make `body` the analysis's function, and have its result record the settings.

        The body's own provenance need hold only the settings that it worked out for itself.
        """

        @wraps(body)
        def run(*positional: Arguments.args, **named: Arguments.kwargs) -> Made:
            given = self._signature(body).bind(*positional, **named)
            given.apply_defaults()
            with own_cores():
                result = body(*positional, **named)
            recorded = [each.name for each in arguments_of(body) if each.option.recorded]
            settings = {name: _plain(given.arguments[name]) for name in recorded}
            for name, value in settings.items():
                result.provenance.settings.setdefault(name, value)
            return result

        self._declared.append(run)
        run.__signature__ = self._signature(body)  # type: ignore[attr-defined]
        return run

    def _signature(self, body: Callable[..., Result]) -> inspect.Signature:
        """Give the body's signature, with its methods' settings in place of `**settings`."""
        signature, keyword = inspect.signature(body), inspect.Parameter.KEYWORD_ONLY
        own = [each for each in signature.parameters.values() if each.kind != each.VAR_KEYWORD]
        passed = self.methods.arguments(self.observed) if self.methods else []
        more = [inspect.Parameter(each.name, keyword, default=each.default) for each in passed]
        return signature.replace(parameters=own + more)


def _plain(value: Any) -> Any:
    """Copy a setting as JSON holds it."""
    if isinstance(value, Mapping):
        return dict(value)
    return list(value) if isinstance(value, list | tuple) else value
