"""The fields of a project's cluster."""

from collections.abc import Mapping

from diyabc.editing.document import Values
from diyabc.model.cluster import Cluster, Manager
from diyabc_tui.widgets.fields import Answers, Field

_TEXTS = (
    ("jobs", "Jobs", "How many to keep in the queue. Those that end are replaced."),
    ("cores", "Cores a job", "Rows are made on all of them."),
    ("memory", "Memory a job", "For all its cores together, with a unit. 2GB is plenty."),
    ("walltime", "Time limit", "Hours:minutes:seconds. Short jobs often start sooner."),
    ("queue", "Queue", "The partition or queue, if not the default."),
    ("account", "Account", "The project to charge, if your site asks for one."),
)


def cluster_fields(cluster: Cluster | None) -> list[Field]:
    def shown(answers: Mapping[str, str]) -> bool:
        return answers["manager"] != "none"

    usual = cluster or Cluster()
    about = "Start workers through this batch system. Run the interface on a login node."
    return [
        Field(
            "manager",
            "Batch system",
            cluster.manager if cluster else "none",
            about,
            ["none", *Manager],
        ),
        *(
            Field(name, label, str(getattr(usual, name)), text, shown=shown)
            for name, label, text in _TEXTS
        ),
        Field(
            "setup",
            "First run",
            "; ".join(usual.setup),
            "Shell commands, such as module load python.",
            shown=shown,
        ),
    ]


def set_cluster(values: Values, answers: Answers) -> None:
    if answers["manager"] == "none":
        values.pop("cluster", None)
        return
    section = values.setdefault("cluster", {})
    section |= {name: answers[name] for name in answers if name != "setup"}
    section |= {name: answers.count(name) for name in ("jobs", "cores")}
    if answers["setup"] != "; ".join(section.get("setup", ())):
        section["setup"] = [answers["setup"]] if answers["setup"] else []
