"""Holds a conclusion against the search that proposed its scenario."""

from contextlib import suppress

from diyabc.errors import UserError, counted
from diyabc.findings import Code, Finding, warning
from diyabc.inference.decision import CLEARLY, SURE
from diyabc.model.project import Project
from diyabc.model.shape import shape
from diyabc.results.latest import latest_search
from diyabc.results.search import Search
from diyabc.results.staleness import CurrentProject

#: Less likely histories than this are not looked at.
_NEGLIGIBLE = 0.005


def untried_rivals(project: Project, best: str) -> list[int]:
    """Number the histories that the latest search could not tell from `best`, and that are no
    scenario of the project. Without them, `best` looks surer than it is."""
    with suppress(UserError):  # there is no search, or none that can be read
        search = latest_search(project)
        same_samples = sorted(search.provenance.samples) == sorted(project.data.names)
        current = same_samples and not CurrentProject(project).changed_since(search)
        if current and search.verdict != "rejected":
            return _untried(project, search, best)
    return []


def _untried(project: Project, search: Search, best: str) -> list[int]:
    tried = {each.name: shape(project, each) for each in project.scenarios}
    likely = [each for each in search.histories if each.probability >= _NEGLIGIBLE]
    alone = (each.alone_in(project) for each in likely)
    found = [(shape(p, p.scenarios[0]), h.probability) for p, h in zip(alone, likely, strict=True)]
    own = sum(probability for each, probability in found if each == tried[best])
    return [
        number
        for number, (each, probability) in enumerate(found, 1)
        if 0 < own < min(SURE, CLEARLY * probability) and each not in tried.values()
    ]


def untried_finding(best: str, numbers: list[int]) -> Finding:
    return warning(
        Code.UNTRIED_RIVALS,
        f"The search could not tell '{best}' from {counted(len(numbers), 'history', 'histories')} "
        "that this comparison lacks. Add them, or report the search's features instead.",
    )
