"""One screen for each step of an analysis, in a module of the step's name."""

from importlib import import_module
from typing import Any


def screen_class(step: str) -> Any:
    """Import a step's screen class on demand, so that the first screen waits for no other."""
    return getattr(import_module(f"{__name__}.{step}"), f"{step.title()}Screen")
