"""Deletes stored rows, unless a job is at work on them."""

from diyabc.errors import UserError
from diyabc.jobs.records import read_records
from diyabc.model.project import Project
from diyabc.table.inventory import remove_table
from diyabc.table.scenario_table import SEARCH_FOLDER


def remove_idle_table(project: Project, fingerprint: str) -> None:
    records = read_records(project.location.path) if fingerprint == SEARCH_FOLDER else []
    if any(record.is_live and "search" in record.steps for record in records):
        raise UserError("a search is using these rows, so they are kept. Wait for it, or stop it.")
    remove_table(project, fingerprint)
