"""The kernels behind a plain Python interface. numba is imported only when they are needed."""

import threading
from typing import NamedTuple

import numpy as np

from diyabc.arrays import Floats
from diyabc.errors import Problem, UserError
from diyabc.model.fingerprint import digest, model_digest
from diyabc.model.project import Project
from diyabc.model.scenario import Scenario
from diyabc.progress import Cancelled, Monitor
from diyabc.simulation.flatten import flatten_model, new_workspace, project_sampling
from diyabc.simulation.layout import Outcome, Workspace
from diyabc.statistics.flatten import flatten_columns, flatten_genes, new_allele_table

COMPILING = "Compiling the engine (first run only)"


class Rows(NamedTuple):
    parameters: Floats  # (rows, free parameters)
    statistics: Floats  # (rows, columns), single precision


class Simulator:
    """Simulates any rows of one scenario. Several threads may use it at once.

    Row i depends only on the project's seed, the scenario's model, `stream` and i.
    """

    def __init__(self, project: Project, scenario: Scenario, stream: str = "table") -> None:
        self._project, self._scenario = project, scenario
        self._model = flatten_model(project, scenario)
        key = digest([project.seed, model_digest(project, scenario), stream])
        self._key = np.frombuffer(key[:24], "<u8").astype(np.uint64)
        self._parameters = project.parameters(scenario)
        self._free = [not parameter.prior.is_fixed for parameter in self._parameters]
        self._stop = np.zeros(1, np.int64)
        self._threads = threading.local()

    def prepare(self, monitor: Monitor) -> None:
        """Load or compile the kernels now, and say so."""
        from diyabc.jit import is_compiled
        from diyabc.simulation.rows import simulate_rows

        monitor.begin("Starting the engine" if is_compiled(simulate_rows) else COMPILING)
        self.rows(0, 0)

    def rows(self, start: int, stop: int) -> Rows:
        from diyabc.simulation.rows import simulate_rows

        values = np.zeros((stop - start, len(self._parameters)))
        statistics = np.zeros((stop - start, len(self._model.columns.kernel)), np.float32)
        done, outcome = simulate_rows(
            self._model, self.workspace, self._key, start, True, values, statistics, self._stop
        )
        if outcome == Outcome.STOPPED:
            raise Cancelled
        if outcome != Outcome.DONE:
            raise self._failure(Outcome(outcome), values[done])
        return Rows(values[:, self._free], statistics)

    @property
    def workspace(self) -> Workspace:
        """The calling thread's memory, which holds the last data set that it simulated."""
        if not hasattr(self._threads, "workspace"):
            self._threads.workspace = new_workspace(self._model)
        workspace: Workspace = self._threads.workspace
        return workspace

    def stop(self) -> None:
        """Make every running and later call to `rows` raise `Cancelled`."""
        self._stop[0] = 1

    def _failure(self, outcome: Outcome, values: Floats) -> UserError:
        drawn = zip(self._scenario.history.parameters, values, strict=False)
        cause = (
            "its conditions are almost never met. Remove one, or change the priors."
            if outcome is Outcome.CONDITIONS_UNMET
            else f"this history cannot happen: {', '.join(f'{n} = {v:g}' for n, v in drawn)}. "
            "Add a condition that rules it out."
        )
        key = ("scenarios", self._project.scenarios.index(self._scenario), "events")
        problem = Problem(f"in scenario '{self._scenario.name}', {cause}")
        return UserError([self._project.locate(key, problem)])


def observed_statistics(project: Project) -> dict[str, float]:
    """The statistics of the project's own data, by column name."""
    from diyabc.statistics.microsatellites import summarise

    sampling, genes = project_sampling(project), flatten_genes(project.data)
    table = new_allele_table(sampling, int(genes.max(initial=0)))
    values = np.zeros(len(project.columns))
    summarise(sampling, flatten_columns(project.columns), genes, table, values)
    return dict(zip(project.statistics, values.tolist(), strict=True))
