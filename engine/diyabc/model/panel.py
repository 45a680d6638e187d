"""The panel of individuals in which SNPs were discovered."""

from dataclasses import replace
from typing import NamedTuple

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
