"""The kernels behind a plain Python interface. numba is imported only when they are needed."""

import threading
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from diyabc.arrays import Floats, Ints
from diyabc.data.genotypes import Genotypes
from diyabc.errors import UserError
from diyabc.model.fingerprint import digest, model_digest
from diyabc.model.project import Project
from diyabc.model.scenario import Scenario
from diyabc.progress import Cancelled, Monitor
from diyabc.simulation.flatten import flatten_history
from diyabc.simulation.layout import Outcome, Workspace
from diyabc.simulation.markers import AnyMarkers, project_markers

COMPILING = "Compiling the engine (first run only)"
_CAUSES = {
    Outcome.CONDITIONS_UNMET: "its conditions are almost never met. Remove one, or change priors.",
    Outcome.IMPOSSIBLE_HISTORY: "this history cannot happen: {}. Add a condition against it.",
    Outcome.NEVER_PASSES: "almost no SNP passes when {}. Narrow the priors, or lower the MAF.",
}


class Rows(NamedTuple):
    """Rows of a reference table: each simulated data set's parameters and statistics."""

    parameters: Floats  # (rows, parameters)
    statistics: Floats  # (rows, columns), single precision


class Simulator:
    """Simulates any rows of one scenario. Several threads may use it at once.

    Row i depends only on the project's seed, the scenario's model, `stream` and i.
    """

    def __init__(
        self,
        project: Project,
        scenario: Scenario,
        stream: str = "table",
        given: Floats | None = None,
    ) -> None:
        """Lay the scenario out for the kernels.

        `given` holds the values of all parameters for each row, in place of draws.
        """
        parameters = project.parameters(scenario)
        self._scenario, self._given = scenario, given
        self._markers = project_markers(project, [parameter.name for parameter in parameters])
        self._histories = [flatten_history(project, scenario, m.panel) for m in self._markers]
        self._columns = [_columns_of(project, markers) for markers in self._markers]
        key = digest([project.seed, model_digest(project, scenario), stream])
        self._key = np.frombuffer(key[:24], "<u8").astype(np.uint64)
        self._free = np.array([not parameter.prior.is_fixed for parameter in parameters], bool)
        self._stop = np.zeros(1, np.int64)
        self._threads = threading.local()

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_threads": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _threads=threading.local())

    def prepare(self, monitor: Monitor) -> None:
        """Load or compile the kernels now, and tell the monitor which is happening."""
        from diyabc.jit import is_loaded, is_stored

        kernels = [markers.kernel() for markers in self._markers]
        if not all(map(is_loaded, kernels)):
            monitor.begin("Starting the engine" if all(map(is_stored, kernels)) else COMPILING)
        self.rows(0, 0)

    def rows(self, start: int, stop: int) -> Rows:
        """Simulate rows `start` to `stop` as the table stores them: free parameters only."""
        values, statistics = self.simulate(start, stop)
        return Rows(values[:, self._free], statistics)

    def simulate(self, start: int, stop: int) -> Rows:
        """Simulate rows `start` to `stop` with all their parameters, fixed ones too."""
        return self._simulate(start, stop, self._workspaces())

    def _simulate(self, start: int, stop: int, workspaces: list[Workspace]) -> Rows:
        from diyabc.simulation.rows import draw_rows

        history, key, rng = self._histories[0], self._key, workspaces[0].rng
        values = np.zeros((stop - start, len(self._free)))
        if self._given is None:
            self._check(values, *draw_rows(history, rng, key, start, values, self._stop))
        else:
            values[:] = self._given[start:stop]
        statistics = np.zeros((stop - start, sum(map(len, self._columns))), np.float32)
        parts = zip(self._markers, self._histories, workspaces, self._columns, strict=True)
        for markers, history, work, columns in parts:
            own = np.zeros((stop - start, len(columns)), np.float32)
            self._check(
                values,
                *markers.simulate(history, work, key, start, values, own, self._stop),
            )
            statistics[:, columns] = own
        return Rows(values, statistics)

    def data_set(self, row: int, like: Genotypes) -> tuple[Rows, Genotypes]:
        """Simulate one row, and return it with its genotypes.

        These are for the individuals of the project's `simulated_data`, `like`.
        """
        workspaces = self._new_workspaces(whole=True)
        found = self._simulate(row, row + 1, workspaces)
        rng = np.random.default_rng([*self._key, row])
        loci, alleles = list(like.loci), [sample.alleles.copy() for sample in like.samples]
        for markers, work in zip(self._markers, workspaces, strict=True):
            places = like.markers[markers.marker]
            part = markers.genotypes(like.only(markers.marker), work, rng)
            for place, locus in zip(places, part.loci, strict=True):
                loci[place] = locus
            for whole, sample in zip(alleles, part.samples, strict=True):
                whole[:, places] = sample.alleles
        samples = tuple(replace(s, alleles=a) for s, a in zip(like.samples, alleles, strict=True))
        return found, replace(like, loci=tuple(loci), samples=samples)

    def _new_workspaces(self, whole: bool) -> list[Workspace]:
        pairs = zip(self._markers, self._histories, strict=True)
        return [markers.workspace(history, whole) for markers, history in pairs]

    def _workspaces(self) -> list[Workspace]:
        if not hasattr(self._threads, "workspaces"):
            self._threads.workspaces = self._new_workspaces(whole=False)
        workspaces: list[Workspace] = self._threads.workspaces
        return workspaces

    @property
    def workspace(self) -> Workspace:
        """The calling thread's memory for the first kind of marker, with its last genealogy."""
        return self._workspaces()[0]

    def stop(self) -> None:
        """Make every running and later call to `rows` raise `Cancelled`, even within a row."""
        self._stop[0] = 1

    def _check(self, values: Floats, done: int, outcome: int) -> None:
        if outcome == Outcome.STOPPED:
            raise Cancelled
        if outcome != Outcome.DONE:
            drawn = zip(self._scenario.history.parameters, values[done], strict=False)
            cause = _CAUSES[Outcome(outcome)].format(", ".join(f"{n} = {v:g}" for n, v in drawn))
            raise UserError(f"in scenario '{self._scenario.name}', {cause}")


def _columns_of(project: Project, markers: AnyMarkers) -> Ints:
    return np.flatnonzero([column.statistic.marker is markers.marker for column in project.columns])


def observed_statistics(project: Project) -> dict[str, float]:
    """Return the statistics of the project's own data, by column name."""
    if not project.data.observed:
        raise UserError(
            "this project plans a study and has no observed data. It can simulate, generate "
            "data files, and measure confidence and accuracy.",
            project.folder,
        )
    values = np.zeros(len(project.columns))
    for markers in project_markers(project, [p.name for p in project.common_parameters]):
        values[_columns_of(project, markers)] = markers.statistics_of(
            project.data.only(markers.marker)
        )
    return dict(zip(project.statistics, values.tolist(), strict=True))
