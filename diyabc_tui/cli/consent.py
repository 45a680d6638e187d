"""Asks before running the commands of a project's [cluster] section."""

import sys
from typing import Annotated

import typer

import diyabc
from diyabc.errors import counted
from diyabc.growing.cluster.batch_system import allow, is_allowed
from diyabc.growing.cluster.job_script import job_script
from diyabc.model.cluster import Cluster
from diyabc_tui.cli.messages import say, text_lines

Yes = Annotated[
    bool, typer.Option("--yes", help="Allow the [cluster] section's commands without asking.")
]


def require_consent(cluster: Cluster | None, yes: bool, otherwise: str) -> None:
    """Return if the commands are allowed. `otherwise` says how to do without them."""
    if not cluster or yes or is_allowed(cluster):
        return
    say(f"The project submits {counted(cluster.jobs, 'job')} that run:", "")
    say(*text_lines(job_script(cluster)))
    if not (sys.stdin.isatty() and typer.confirm("Allow this?", err=True)):
        raise diyabc.UserError(f"nothing was run. Allow it with --yes, or {otherwise}.")
    allow(cluster)
