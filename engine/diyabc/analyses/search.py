"""Which history do the data support, when the user has not written any?"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

from diyabc.analyses import settings as s
from diyabc.analyses.declaration import Analysis
from diyabc.errors import UserError, suggest
from diyabc.growing.cluster.dask_pool import dask_pool
from diyabc.growing.pools import thread_pool
from diyabc.machine import thread_count
from diyabc.model.overrides import Values
from diyabc.model.project import Project
from diyabc.options import Input, Option
from diyabc.progress import Monitor
from diyabc.results.search import Search
from diyabc.searching.contest import Workers
from diyabc.searching.knowledge import read_knowledge
from diyabc.searching.outcome import search_result
from diyabc.searching.plan import MOST_TRIED, SearchPlan, sampling_dates
from diyabc.searching.priors import search_priors
from diyabc.searching.space import every_history
from diyabc.searching.strategy import Searcher
from diyabc.searching.writing import BOTTLENECKS, Style
from diyabc.simulation.simulator import observed_statistics
from diyabc.storage.links import make_folder
from diyabc.table.scenario_table import SEARCH_FOLDER
from diyabc.views.search import search_view

_EXPLANATION = """\
Tries the histories that could relate your samples, so that you need not write them: every tree,
and each sample as a cross of two others. Say only what you know; every field may stay empty.

With up to five samples or so, it tries them all. With more, it adds a sample at a time, keeps
several histories, and then revisits each choice.

Trust the features more than the single best history, which often has near twins. A feature's
support is the summed probability of the histories that have it. Support counts only among the
histories tried, so read the test of fit too. Add the best to the project, and analyse them there.
"""
ANALYSIS = Analysis(
    "search",
    "Search for the history",
    "Which history, if I have none in mind?",
    _EXPLANATION,
    search_view,
    simulates=True,
)
_INTRODUCED = Option(
    Input.LIST,
    "Introduced",
    "Samples founded lately from others, with the generations since each was first recorded if "
    "known, as in Hawaii=40,Peru.",
    "all are native",
)
_OUTGROUP = Option(Input.WORD, "Outgroup", "A sample that split off before all others.", "none")
_CERTAIN = Option(
    Input.LIST,
    "Certain",
    "As in sisters=A+B, admixed=C, unadmixed=D, or source=C+A for 'C came from A'.",
    "nothing",
)
_ADMIXTURES = Option(
    Input.LIMIT, "Admixtures", "The most samples that may be a cross of two others."
)
_UNSAMPLED = Option(
    Input.LIMIT,
    "Unsampled sources",
    "The most parents that may be unsampled kin of a native sample.",
)
_BOTTLENECKS = Option(
    Input.WORD, "Bottlenecks", "Which samples may have had few founders.", choices=BOTTLENECKS
)
_GENE_FLOW = Option(
    Input.LIST,
    "Gene flow",
    "Samples that may exchange migrants, as in A+B,B+C; or all. It takes much longer.",
    "none, unless there are only two",
)
_PRIORS = Option(
    Input.VALUES,
    "Priors",
    "By kind, as in size=log-uniform(100, 1e5). The kinds are size, time, admixture, migration, "
    "founders, bottleneck and introduction.",
    "wide",
)
_ROWS = Option(Input.COUNT, "Rows", "The rows of each history.", "500 to 6,000")
_CLUSTER = Option(
    Input.FLAG,
    "Cluster",
    "Simulate on a cluster, as [cluster] says.",
    in_form=False,
    recorded=False,
)
_SCHEDULER = Option(
    Input.WORD,
    "Scheduler",
    "Simulate on this running Dask scheduler.",
    in_form=False,
    recorded=False,
)


def plan_search(
    project: Project,
    *,
    introduced: Sequence[str] = (),
    outgroup: str | None = None,
    certain: Sequence[str] = (),
    admixtures: int = 1,
    unsampled: int = 0,
    bottlenecks: str = "introduced",
    gene_flow: Sequence[str] = (),
    priors: Values | None = None,
    rows: int | None = None,
) -> SearchPlan:
    """Check the settings of `search`, and work out what it will try."""
    if not project.data.observed:
        observed_statistics(project)  # which says why there is nothing to search for
    if bottlenecks not in BOTTLENECKS:
        raise UserError(
            f"'bottlenecks' cannot be '{bottlenecks}'. {suggest(bottlenecks, BOTTLENECKS)}"
        )
    introduced, certain, gene_flow = (
        [each] if isinstance(each, str) else each for each in (introduced, certain, gene_flow)
    )
    names = project.data.names
    known = read_knowledge(names, introduced, outgroup, certain, admixtures, unsampled, gene_flow)
    if len(names) == 2 and len(every_history(known, [1, 2], MOST_TRIED) or ()) == 1:
        # With one tree, the question left is whether they exchange migrants.
        known = replace(known, flows=frozenset([frozenset([1, 2])]))
    chosen = search_priors(project, priors or {})
    return SearchPlan(
        project, Style(names, sampling_dates(project), known, chosen, bottlenecks), rows
    )


@ANALYSIS.function
def search(
    project: Project,
    *,
    introduced: Annotated[Sequence[str], _INTRODUCED] = (),
    outgroup: Annotated[str | None, _OUTGROUP] = None,
    certain: Annotated[Sequence[str], _CERTAIN] = (),
    admixtures: Annotated[int, _ADMIXTURES] = 1,
    unsampled: Annotated[int, _UNSAMPLED] = 0,
    bottlenecks: Annotated[str, _BOTTLENECKS] = "introduced",
    gene_flow: Annotated[Sequence[str], _GENE_FLOW] = (),
    priors: Annotated[Values | None, _PRIORS] = None,
    rows: Annotated[int | None, _ROWS] = None,
    seed: s.Seed = 1,
    threads: s.Threads = None,
    cluster: Annotated[bool, _CLUSTER] = False,
    scheduler: Annotated[str | None, _SCHEDULER] = None,
    monitor: Monitor | None = None,
) -> Search:
    """Find the histories that the data support, without scenarios of your own.

    Its rows are kept, so a search that was stopped goes on where it was.
    """
    if seed < 0:
        raise UserError("the seed cannot be negative.")
    plan = plan_search(
        project,
        introduced=introduced,
        outgroup=outgroup,
        certain=certain,
        admixtures=admixtures,
        unsampled=unsampled,
        bottlenecks=bottlenecks,
        gene_flow=gene_flow,
        priors=priors,
        rows=rows,
    )
    monitor, threads, remote = monitor or Monitor(), thread_count(threads), scheduler or cluster
    with project.location.held():
        project.location.attempt(lambda folder: make_folder(folder, SEARCH_FOLDER))
        with dask_pool(project, scheduler, monitor) if remote else thread_pool(threads) as pool:
            searcher = Searcher(plan, seed, Workers(pool, threads, monitor))
            result = search_result(searcher, searcher.run())
    if plan.style.known.flows and not gene_flow:
        result.provenance.settings["gene_flow"] = ["all"]
    return replace(result, findings=result.findings + pool.findings())
