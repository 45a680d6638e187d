"""The panel of individuals in which SNPs were discovered."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from diyabc import limits
from diyabc.data.genotypes import Inheritance
from diyabc.errors import UserError, counted, joined, suggest
from diyabc.model.scenario import Action, Event, History
from diyabc.model.sums import Sum


class PanelPart(NamedTuple):
    """Some of a panel: a sample itself, or individuals who are not in the data."""

    #: The sample, counted from 1, that they are or whose population they come from; or else 0.
    sample: int = 0
    #: Without a sample, their population's number in every scenario. They were taken at time 0.
    population: int = 0
    #: How many they are, or 0 for the sample's own individuals.
    individuals: int = 0


#: A SNP was kept only if it varied among all these taken together. Empty if there was no panel.
Panel = tuple[PanelPart, ...]


def outsiders(panel: Panel) -> Panel:
    """Return the parts of a panel that are not in the data, and have to be simulated beside it."""
    return tuple(part for part in panel if part.individuals)


def with_panel(history: History, panel: Panel) -> History:
    """Return a history in which a panel's outsiders are sampled too, numbered after the samples."""
    events = list(history.events)
    samples = {event.sample: event for event in events if event.action is Action.SAMPLE}
    for number, part in enumerate(outsiders(panel), len(samples) + 1):
        # Simultaneous events happen in their written order.
        if beside := samples.get(part.sample):
            events.insert(events.index(beside), replace(beside, sample=number))
        else:
            events.insert(
                0, Event(Sum(0, (), "0"), Action.SAMPLE, (part.population,), sample=number)
            )
    return replace(history, events=tuple(events))


def outsider_genes(kind: Inheritance, individuals: int) -> int:
    """Count the genes of individuals outside the data, of which half are taken to be males."""
    return int(kind.ploidy(np.arange(individuals) % 2 == 0).sum())


def parse_panel(words: Sequence[str], samples: Sequence[str]) -> Panel:
    """Read a panel's parts: 'A' for a sample, and 'B:2' or '4:2' for two outsiders.

    '#4:2' is population 4 even if a sample is called 4.
    """
    return tuple(_parse_part(word.strip(), samples) for word in words)


def _parse_part(word: str, samples: Sequence[str]) -> PanelPart:
    if word in samples:
        return PanelPart(samples.index(word) + 1)
    origin, colon, count = (each.strip() for each in word.rpartition(":"))
    numbered = re.fullmatch("#?([1-9][0-9]{0,3})", origin if colon else word)
    if not numbered and origin not in samples:
        name = origin or word
        raise UserError(f"the panel names {name}, which is no sample. {suggest(name, samples)}")
    if not (colon and re.fullmatch("[0-9]{1,9}", count) and 1 <= int(count) <= limits.INDIVIDUALS):
        raise UserError(
            f"in the panel, '{word}' needs a number of individuals from 1 to "
            f"{limits.INDIVIDUALS:,}, as in {origin or word}:2."
        )
    if numbered and origin not in samples:
        return PanelPart(0, int(numbered[1]), int(count))
    return PanelPart(samples.index(origin) + 1, 0, int(count))


def panel_words(panel: Panel, samples: Sequence[str]) -> list[str]:
    """Write a panel as `parse_panel` reads it."""
    return [
        (samples[sample - 1] if sample else "#" * (str(population) in samples) + str(population))
        + f":{individuals}" * (individuals > 0)
        for sample, population, individuals in panel
    ]


def panel_value(panel: Panel, samples: Sequence[str]) -> list[Any]:
    """Write a panel as the project file has it."""
    return [
        {"population": samples[sample - 1] if sample else population, "individuals": individuals}
        if individuals
        else samples[sample - 1]
        for sample, population, individuals in panel
    ]


def describe_panel(panel: Panel, samples: Sequence[str]) -> str:
    """Name a panel in words, as in 'the sample A and 2 further individuals of population 4'."""

    def words(part: PanelPart) -> str:
        if not part.individuals:
            return f"the sample {samples[part.sample - 1]}"
        origin = f"population {part.population}"
        origin = f"the population of {samples[part.sample - 1]}" if part.sample else origin
        return f"{counted(part.individuals, 'further individual')} from {origin}"

    return joined(map(words, panel), len(panel))


def with_unsampled(events: str, panel: Panel, samples: int) -> str:
    """Add a panel's unsampled populations to a first scenario, in which all join at time t."""
    numbers = sorted({part.population for part in panel if part.population > samples})
    if numbers and numbers[-1] > samples + len(numbers):
        raise UserError(
            f"the panel names population {numbers[-1]}, but the samples have {samples}. Number "
            f"unsampled populations from {samples + 1} on."
        )
    sizes, _, rest = events.partition("\n")
    sizes += "".join(f" N{number}" for number in numbers)
    return f"{sizes}\n{rest}" + "".join(f"t merge 1 {number}\n" for number in numbers)
