"""Whether a saved result still describes the project."""

from functools import cached_property

from diyabc.model.fingerprint import observation_digest, observed_digest
from diyabc.model.project import Project
from diyabc.results.conclusion import Conclusion
from diyabc.results.estimates import Posteriors
from diyabc.results.result import Result, TableUsed
from diyabc.results.search import Search
from diyabc.table.reference import scenario_tables
from diyabc.table.scenario_table import ScenarioTable, Source


class CurrentProject:
    """The project and its table as they are now."""

    def __init__(self, project: Project) -> None:
        self._project = project

    @cached_property
    def _tables(self) -> dict[str, ScenarioTable]:
        return {t.fingerprint: t for s in Source for t in scenario_tables(self._project, s)}

    @cached_property
    def _data(self) -> str:
        return observed_digest(self._project)

    def name_of(self, table: TableUsed) -> str:
        """Return the present name of the scenario whose table a result used."""
        return self._tables[table.fingerprint].scenario.name

    def changed_since(self, result: Result) -> str | None:
        """Say how the data or the model have changed since the result, or return None."""
        used = result.provenance.tables
        if (used or isinstance(result, Search)) and result.provenance.data != self._data:
            same = result.provenance.data.partition(" ")[0] == self._data.partition(" ")[0]
            return "the density of SNPs has changed" if same else "the data have changed"
        if isinstance(result, Search) and result.model != observation_digest(self._project):
            return "the model of the loci has changed"
        for table in used:
            if table.fingerprint not in self._tables:
                return f"the model of '{table.scenario}' has changed"
        if isinstance(result, Conclusion) and len(self._project.scenarios) > len(used):
            return "a scenario has been added"
        ratios = [t.weight / self._tables[t.fingerprint].scenario.weight for t in used]
        if ratios and max(ratios) > min(ratios) * (1 + 1e-9):
            return "the scenarios' weights have changed"
        return None

    def stale_because(self, result: Result) -> str | None:
        """Say why a result is out of date, or return None.

        Either the data or the model have changed, or the same analysis would now use other rows
        or another generation time.
        """
        if changed := self.changed_since(result):
            return changed
        if (
            isinstance(result, Posteriors | Conclusion)
            and result.generation_time != self._project.generation_time
        ):
            return "the generation time has changed"
        rows = sum(self._tables[table.fingerprint].rows for table in result.provenance.tables)
        return None if rows == result.provenance.rows else f"the table now has {rows:,} rows"
