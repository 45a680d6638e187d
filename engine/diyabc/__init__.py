"""Infer population history from genetic data by Approximate Bayesian Computation.

The names listed here are the public API, described in docs/python.md. Submodules are internal.
"""

from diyabc.errors import Problem, UserError
from diyabc.exchange.csv_export import export_table
from diyabc.exchange.diyabc_import import import_project
from diyabc.exchange.samples import copy_sample
from diyabc.inference.compare import Comparison, compare
from diyabc.inference.estimate import Estimate, estimate
from diyabc.inference.store import load_result, save_result, saved_results
from diyabc.jobs.simulate import simulate
from diyabc.model.new_project import new_project
from diyabc.model.project import Project
from diyabc.model.project_file import check, load_project
from diyabc.progress import Cancelled, Monitor, Progress
from diyabc.simulation.simulator import observed_statistics
from diyabc.version import __version__

__all__ = [
    "Cancelled",
    "Comparison",
    "Estimate",
    "Monitor",
    "Problem",
    "Progress",
    "Project",
    "UserError",
    "__version__",
    "check",
    "compare",
    "copy_sample",
    "estimate",
    "export_table",
    "import_project",
    "load_project",
    "load_result",
    "new_project",
    "observed_statistics",
    "save_result",
    "saved_results",
    "simulate",
]
