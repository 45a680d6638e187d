"""What all results have in common: where they came from, and their findings."""

import hashlib
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, datetime
from functools import lru_cache
from typing import Any, ClassVar

from diyabc.data.genotypes import Genotypes
from diyabc.findings import Code, Finding, findings_json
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


@lru_cache(2)
def data_digest(data: Genotypes) -> str:
    digest = hashlib.sha256()
    for array in (
        *(s.alleles.astype("<i2") for s in data.samples),
        *(each.haplotypes for each in data.loci),
    ):
        digest.update(b"" if array is None else array.tobytes())
    return digest.hexdigest()[:16]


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
        data=data_digest(project.data),
        samples=project.data.names,
        statistics=list(statistics),
        settings=settings,
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class Result:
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

    def sheets(self) -> dict[str, Sheet]:
        """What is also saved as CSV, by the file's name."""
        return {}

    def to_json(self) -> dict[str, Any]:
        """Everything but `arrays`, as plain dictionaries and lists."""
        values = asdict(replace(self, arrays={}))
        del values["arrays"], values["findings"]
        last = {
            "warnings": self.warnings,
            "findings": findings_json(self.findings),
            "provenance": values.pop("provenance"),
        }
        return {"kind": self.kind, **values, **last}
