"""How a setting of an analysis or a method is declared.

A setting is an argument, or a dataclass field, annotated with an `Option`. Its name, type and
default are the argument's. The command's option, the form's field and the entry in a result's
provenance all follow from that one declaration.
"""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, get_type_hints


class Input(Enum):
    """What the user types, which decides how commands and forms read it."""

    #: A whole number, perhaps written as 100k.
    COUNT = auto()
    #: The most of something that is allowed, which may be 0.
    LIMIT = auto()
    SEED = auto()
    FLAG = auto()
    WORD = auto()
    METHOD = auto()
    PATH = auto()
    SCENARIO = auto()
    #: One scenario, and perhaps others to pool with it.
    POOLED = auto()
    SCENARIOS = auto()
    #: Words with commas between them.
    LIST = auto()
    EXPRESSIONS = auto()
    #: As in 'N=1000, t=uniform(5, 50)'.
    VALUES = auto()
    #: As in 'admixed=1+2'.
    GROUPS = auto()


@dataclass(frozen=True)
class Option:
    """How one setting is typed in, labelled and explained, in commands and in forms."""

    input: Input
    #: Its name in a form.
    label: str
    help: str
    #: What leaving it out means, where its default value does not say.
    usually: str = ""
    choices: Sequence[str] = ()
    #: Its name in a command, if that is not the argument's.
    flag: str = ""
    #: False for an option that only experts and scripts need.
    in_form: bool = True
    #: False for an option that cannot change the result, or that a method records itself.
    recorded: bool = True
    #: Whether it concerns only the observed data, and so not the analyses of test sets.
    observed_only: bool = False


@dataclass(frozen=True)
class Argument:
    """An argument of a function or a dataclass, with the `Option` that it is annotated with."""

    name: str
    option: Option
    #: `inspect.Parameter.empty` if it is required.
    default: Any

    @property
    def flag(self) -> str:
        return f"--{self.option.flag or self.name.replace('_', '-')}"


def arguments_of(declared: Callable[..., Any]) -> list[Argument]:
    """List the arguments of a function or a dataclass that are annotated with an `Option`."""
    hints = get_type_hints(declared, include_extras=True)
    return [
        Argument(name, option, parameter.default)
        for name, parameter in inspect.signature(declared).parameters.items()
        for option in getattr(hints.get(name), "__metadata__", ())
    ]
