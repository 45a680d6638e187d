"""How many histories a search will try, and how long it will take on this machine."""

import inspect
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace
from statistics import mean
from typing import Any

from diyabc.analyses.search import plan_search
from diyabc.errors import counted
from diyabc.model.project import Project
from diyabc.searching.graph import Graph
from diyabc.searching.plan import ALL_ROWS, SearchPlan
from diyabc.searching.space import placements
from diyabc.searching.strategy import NETWORKS

#: Processor seconds that the networks take for each row.
_TRAINING = 90 / 300_000


def planned(project: Project, arguments: Mapping[str, Any]) -> SearchPlan:
    """Plan the search that has these arguments, some of which do not bear on its plan."""
    known = inspect.signature(plan_search).parameters
    return plan_search(project, **{k: v for k, v in arguments.items() if k in known})


def search_seconds(
    plan: SearchPlan, threads: int, timing: Callable[[Project], Mapping[str, float]]
) -> float | None:
    """Estimate the time from a few rows of a few histories, which `timing` measures."""
    if plan.every:
        graphs, rows = plan.every, plan.rows_of(plan.every, ALL_ROWS)
    elif graphs := _some_histories(plan):
        rows = [plan.total_rows // len(graphs)] * len(graphs)
    else:
        return None
    # Gene flow is what most changes the time of a row.
    totals = Counter[bool]()
    for graph, count in zip(graphs, rows, strict=True):
        totals[bool(graph.flows)] += count
    simulating = 0.0
    for flows, total in totals.items():
        alike = [graph for graph in graphs if bool(graph.flows) == flows]
        timed = plan.candidates(list(dict.fromkeys([alike[len(alike) // 2], alike[-1]])))
        simulating += total * mean(s for each in timed for s in timing(each.project).values())
    # No more threads than there are networks can train them.
    return simulating / threads + _TRAINING * plan.total_rows / min(threads, NETWORKS)


def _some_histories(plan: SearchPlan) -> list[Graph]:
    """Build one history of all the samples, and the same with a gene flow if any is allowed."""
    # What is certain hardly changes the time, and could lead this into a dead end.
    known = replace(plan.style.known, certain=(), outgroup=0)
    graph = Graph(frozenset())
    for sample in sorted(plan.samples, key=known.introduced.__contains__):
        if not (ways := placements(known, graph, sample)):
            return []
        graph = min(ways, key=lambda each: each.order)
    pairs = sorted(known.flows, key=sorted)[:1]
    return [graph, *(replace(graph, flows=frozenset([pair])) for pair in pairs)]


def size_sentence(plan: SearchPlan) -> str:
    if plan.every:
        return f"It tries all {plan.histories:,} histories, with {plan.total_rows:,} rows."
    return (
        f"There are about {plan.histories:,} histories, so it goes step by step, with some "
        f"{plan.total_rows:,} rows."
    )


def time_sentence(seconds: float, threads: int) -> str:
    minutes = max(round(seconds / 60), 1)
    span = counted(minutes, "minute") if minutes < 120 else counted(round(minutes / 60), "hour")
    return f"That takes about {span} on {counted(threads, 'thread')}, less if rows are stored."
