"""The kernels behind a plain Python interface. numba is imported only when they are needed."""

import threading
from typing import Any, NamedTuple

import numpy as np

from diyabc.arrays import Floats
from diyabc.data.genotypes import Genotypes
from diyabc.errors import UserError
from diyabc.model.fingerprint import digest, model_digest
from diyabc.model.project import Project
from diyabc.model.scenario import Scenario
from diyabc.progress import Cancelled, Monitor
from diyabc.simulation.flatten import flatten_model, new_workspace, project_sampling
from diyabc.simulation.layout import Outcome, Workspace
from diyabc.statistics.flatten import (
    flatten_columns,
    flatten_genes,
    new_allele_table,
    unflatten_genes,
)

COMPILING = "Compiling the engine (first run only)"


class Rows(NamedTuple):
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
        """`given` holds the values of all parameters for each row, in place of draws."""
        self._given = given
        self._scenario = scenario
        self._model = flatten_model(project, scenario)
        key = digest([project.seed, model_digest(project, scenario), stream])
        self._key = np.frombuffer(key[:24], "<u8").astype(np.uint64)
        self._parameters = project.parameters(scenario)
        self._free = [not parameter.prior.is_fixed for parameter in self._parameters]
        self._stop = np.zeros(1, np.int64)
        self._threads = threading.local()

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_threads": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _threads=threading.local())

    def prepare(self, monitor: Monitor) -> None:
        """Load or compile the kernels now, and say so."""
        from diyabc.jit import is_loaded, is_stored
        from diyabc.simulation.rows import simulate_rows

        if not is_loaded(simulate_rows):
            monitor.begin("Starting the engine" if is_stored(simulate_rows) else COMPILING)
        self.rows(0, 0)

    def rows(self, start: int, stop: int) -> Rows:
        """As the table stores them, with the free parameters only."""
        values, statistics = self.simulate(start, stop)
        return Rows(values[:, self._free], statistics)

    def simulate(self, start: int, stop: int) -> Rows:
        from diyabc.simulation.rows import simulate_rows

        values, draw = np.zeros((stop - start, len(self._parameters))), self._given is None
        if self._given is not None:
            values[:] = self._given[start:stop]
        statistics = np.zeros((stop - start, len(self._model.columns.kernel)), np.float32)
        done, outcome = simulate_rows(
            self._model, self.workspace, self._key, start, draw, values, statistics, self._stop
        )
        if outcome == Outcome.STOPPED:
            raise Cancelled
        if outcome != Outcome.DONE:
            raise self._failure(Outcome(outcome), values[done])
        return Rows(values, statistics)

    def last_data_set(self, like: Genotypes) -> Genotypes:
        """What this thread simulated last. The smallest size that a locus allows is 1."""
        return unflatten_genes(like, self.workspace.genes + 1)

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
        return UserError(f"in scenario '{self._scenario.name}', {cause}")


def observed_statistics(project: Project) -> dict[str, float]:
    """The statistics of the project's own data, by column name."""
    if not project.data.observed:
        raise UserError(
            "this project plans a study and has no observed data. It can simulate, generate "
            "data files, and measure confidence and accuracy.",
            project.folder,
        )
    from diyabc.statistics.microsatellites import summarise

    sampling, genes = project_sampling(project), flatten_genes(project.data)
    table = new_allele_table(sampling, int(genes.max(initial=0)))
    values = np.zeros(len(project.columns))
    summarise(
        sampling, flatten_columns(project.columns, len(project.data.samples)), genes, table, values
    )
    return dict(zip(project.statistics, values.tolist(), strict=True))
