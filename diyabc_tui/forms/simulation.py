"""The fields of a simulation, and what it would take."""

from collections.abc import Mapping

from diyabc.data.genotypes import Marker
from diyabc.errors import counted
from diyabc.growing.simulate import wanted_rows
from diyabc.jobs.job import Job
from diyabc.jobs.status import duration
from diyabc.machine import thread_count
from diyabc.model.cluster import Cluster
from diyabc.model.project import Project
from diyabc.table.reference import scenario_tables
from diyabc_tui.widgets.fields import Answers, Field

HERE, _CLUSTER, _DASK = "this machine", "the cluster", "Dask"


def simulation_fields(project: Project) -> list[Field]:
    have = min(table.rows for table in scenario_tables(project, "simulated"))
    first, advice = 100_000, "100,000 gives a first answer, and a million is usual for a paper."
    if Marker.SNP in project.data.markers:
        first, advice = 10_000, "With SNPs and forests, 10,000 is often enough."
    return [
        Field(
            "rows",
            "Rows a scenario",
            f"{first if have < first else 2 * have:,}",
            f"{advice} Rows that exist are kept. Scenarios of more weight get more.",
        ),
        Field(
            "where",
            "On",
            help="To start a cluster through Slurm, PBS or SGE, first set it up with c.",
            choices=[*([_CLUSTER] if project.cluster else []), HERE, _DASK],
        ),
        Field(
            "threads",
            "Threads",
            help="Fewer leave room for other users.",
            placeholder=f"all {thread_count()}",
            shown=lambda answers: answers["where"] == HERE,
        ),
        Field(
            "scheduler",
            "Scheduler",
            help="The address of a running Dask scheduler, such as tls://node1:8786.",
            shown=lambda answers: answers["where"] == _DASK,
        ),
    ]


def answered_simulation(project: Project, answers: Answers) -> tuple[Job, Cluster | None]:
    """Turn the form's answers into a job, and the cluster that it would start."""
    cluster = project.cluster if answers["where"] == _CLUSTER else None
    arguments = {
        "rows": answers.count("rows") * len(project.scenarios),
        "threads": thread_count(answers.count("threads")) if answers["threads"] else None,
        "scheduler": answers["scheduler"] or None,
        "cluster": bool(cluster),
    }
    return Job("simulate", arguments), cluster


def forecast(
    project: Project, job: Job, cluster: Cluster | None, speed: Mapping[str, float] | None
) -> str:
    """Say how many rows the job would add, and how much time and disk they would take.

    `speed` has the seconds that a row of each scenario takes, once that is known.
    """
    tables = scenario_tables(project, "simulated")
    wanted = zip(tables, wanted_rows(project, job.arguments["rows"]), strict=True)
    missing = {table.scenario.name: sum(map(len, table.missing([own]))) for table, own in wanted}
    count, time = sum(missing.values()), "time not known yet"
    if speed:
        seconds = sum(speed.get(name, 0) * rows for name, rows in missing.items())
        here = min(thread_count(job.arguments["threads"]), thread_count())
        cores = cluster.jobs * cluster.cores if cluster else here
        time = f"about {duration(seconds / cores + 2)}{' once jobs run' if cluster else ''}"
    size = count * (4 * len(project.columns) + 8 * len(tables[0].parameters)) / 1e6
    return f"{counted(count, 'row')} to add: {time}, {size:,.0f} MB."
