"""One version of a project file, read as far as it can be."""

from copy import deepcopy
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from diyabc.data.genotypes import Genotypes
from diyabc.data.parsing.files import DataFiles
from diyabc.data.reading.read import read_data_files
from diyabc.editing.document import Values
from diyabc.errors import UserError
from diyabc.findings import Finding
from diyabc.model.feasibility import impossible_draws
from diyabc.model.project import Key, Project
from diyabc.project_file.load import FILE_NAME, open_source
from diyabc.project_file.read_data import data_files, read_data
from diyabc.project_file.read_project import read_partly
from diyabc.project_file.setting import Setting
from diyabc.table.reference import scenario_tables


class State:
    """One version of the project file: its text, its values and its problems.

    A problem's `key` says which setting it concerns, and its `line` is within that setting.
    """

    def __init__(self, folder: Path, text: str) -> None:
        self.folder, self.text = folder, text
        self.values: Values = {}
        #: All that could be read, for showing and editing; None if the file's outline is wrong.
        self.partial: Project | None = None
        try:
            self.values = open_source(text, folder).values
        except UserError as error:
            self.problems = list(error.problems)
            return
        root = Setting(self.values, _by_key)
        partial = read_partly(root, folder)
        self.problems = list(dict.fromkeys(root.problems))
        if partial and _has_outline(self.values, partial):
            self.partial = partial

    @property
    def errors(self) -> list[Finding]:
        return [problem for problem in self.problems if problem.severity == "error"]

    @property
    def project(self) -> Project | None:
        return None if self.errors else self.partial

    @cached_property
    def impossible(self) -> list[Finding]:
        """The histories that cannot happen. This takes a moment."""
        return impossible_draws(self.partial) if self.partial else []

    @cached_property
    def file_data(self) -> Genotypes:
        """Every population and locus of the data file. Needs `partial`."""
        assert self.partial
        if not self.partial.data.observed:
            return self.typed_data
        return read_data_files(self.files, self.folder)

    @property
    def files(self) -> DataFiles:
        """The data files, and how they are read. Needs observed data."""
        return data_files(Setting(self.values, _by_key), self.folder)

    @cached_property
    def typed_data(self) -> Genotypes:
        """The project's samples at every locus of the file, dropped or not."""
        return read_data(Setting(self.values, _by_key), self.folder)

    def copy_of_values(self) -> Values:
        return deepcopy(self.values)

    def rows_set_aside_by(self, later: "State") -> dict[str, int]:
        """The stored rows, by scenario, that this version uses and the later one would not."""
        if not self.project:
            return {}
        lost: dict[str, int] = {}
        for source in ("simulated", "imported"):
            tables = [table for table in scenario_tables(self.project, source) if table.rows]
            kept = scenario_tables(later.project, source) if tables and later.project else []
            for table in tables:
                if all(table.fingerprint != other.fingerprint for other in kept):
                    lost[table.scenario.name] = lost.get(table.scenario.name, 0) + table.rows
        return lost


def _by_key(key: Key, problem: Finding) -> Finding:
    return replace(problem, file=FILE_NAME, key=key)


def _has_outline(values: dict[str, Any], project: Project) -> bool:
    return len(project.groups) == len(values["groups"]) and all(
        isinstance(entry, dict) and isinstance(entry.get("events"), str)
        for entry in values["scenarios"]
    )
