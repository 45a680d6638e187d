"""What all results have in common: where they came from, and their findings."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, datetime
from typing import Any, ClassVar

from diyabc.findings import Code, Finding, findings_json
from diyabc.inference.reference_rows import ReferenceRows
from diyabc.model.fingerprint import observed_digest
from diyabc.model.project import Project
from diyabc.table.scenario_table import ScenarioTable, Source
from diyabc.version import __version__

#: The names of columns, and rows.
Sheet = tuple[list[str], list[list[Any]]]


@dataclass(frozen=True)
class TableUsed:
    scenario: str
    weight: float
    fingerprint: str
    rows: int


@dataclass(frozen=True)
class Provenance:
    """What it takes to make a result again."""

    version: str
    created: str
    seed: int
    #: "simulated" or "imported".
    source: str
    tables: list[TableUsed]
    #: A digest of the observed genotypes.
    data: str
    samples: list[str]
    statistics: list[str]
    #: The arguments that give the same result again, with the same table.
    settings: dict[str, Any]

    @property
    def rows(self) -> int:
        return sum(table.rows for table in self.tables)


def provenance(
    project: Project,
    tables: Sequence[ScenarioTable],
    statistics: Sequence[str],
    settings: dict[str, Any],
) -> Provenance:
    return Provenance(
        version=__version__,
        created=datetime.now(UTC).isoformat(timespec="seconds"),
        seed=project.seed,
        source=(tables[0].source if tables else Source.SIMULATED).value,
        tables=[
            TableUsed(t.scenario.name, t.scenario.weight, t.fingerprint, t.rows) for t in tables
        ],
        data=observed_digest(project),
        samples=project.data.names,
        statistics=list(statistics),
        settings=settings,
    )


def provenance_of(reference: ReferenceRows, **settings: Any) -> Provenance:
    """Record an analysis of these rows, with the settings that it worked out for itself."""
    project, statistics = reference.project, reference.search.statistics
    return provenance(project, reference.tables, statistics, settings | reference.settings)


@dataclass(frozen=True, kw_only=True, eq=False)
class Result:
    """What an analysis returns. A subclass in this package is found again by its `kind`."""

    #: The name of the command that makes this kind of result.
    kind: ClassVar[str]

    findings: list[Finding]
    provenance: Provenance
    #: Numbers too many for JSON, as numpy arrays.
    arrays: dict[str, Any] = field(default_factory=dict, repr=False)

    @property
    def warnings(self) -> list[str]:
        """The sentences of `findings`."""
        return [finding.message for finding in self.findings]

    def has(self, code: Code) -> bool:
        return any(finding.code == code for finding in self.findings)

    @property
    def parts(self) -> Sequence["Result"]:
        """The results of other analyses that it was drawn from, which are saved before it."""
        return ()

    def sheets(self) -> dict[str, Sheet]:
        """Return the tables that are also saved as CSV, by the file's name."""
        return {}

    def to_json(self) -> dict[str, Any]:
        """Return everything but `arrays`, as plain dictionaries and lists."""
        values = asdict(replace(self, arrays={}))
        del values["arrays"], values["findings"]
        last = {
            "warnings": self.warnings,
            "findings": findings_json(self.findings),
            "provenance": values.pop("provenance"),
        }
        return {"kind": self.kind, **values, **last}
