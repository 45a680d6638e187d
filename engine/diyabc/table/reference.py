"""The reference table of a project: the tables of its scenarios, from one source."""

from collections.abc import Sequence

from diyabc.display import shell_command
from diyabc.errors import UserError, listing, suggest
from diyabc.model.project import Project
from diyabc.model.scenario import Scenario
from diyabc.table.scenario_table import ScenarioTable, Source
from diyabc.table.shards import require_own_table


def scenario_tables(
    project: Project, source: str | None = None, scenarios: Sequence[Scenario] | None = None
) -> list[ScenarioTable]:
    """Return the tables of these scenarios (all by default), empty or not.

    With no `source`, our own rows are used, unless only the imported table has every scenario.
    """
    if source is not None and source not in list(Source):
        raise UserError(f"'{source}' is not a source of rows. {suggest(source, Source)}")
    candidates = [
        [ScenarioTable(project, scenario, each) for scenario in scenarios or project.scenarios]
        for each in (Source if source is None else [Source(source)])
    ]
    return next((tables for tables in candidates if all(t.rows for t in tables)), candidates[0])


def filled_tables(
    project: Project, source: str | None = None, scenarios: Sequence[Scenario] | None = None
) -> list[ScenarioTable]:
    """Return the tables that `scenario_tables` gives, or raise `UserError` if any is empty."""
    tables = scenario_tables(project, source, scenarios)
    if empty := [f"'{table.scenario.name}'" for table in tables if not table.rows]:
        project.location.require()
        for table in tables:
            require_own_table(table.folder)
        stored = any((project.folder / "tables").glob("*/*.h5"))
        raise UserError(
            f"there are no {tables[0].source} rows for {listing(empty)}"
            + (" with the present settings" if stored else "")
            + f". Simulate some: {shell_command('simulate', project.folder, '--rows', 100000)}",
            project.folder,
        )
    return tables
