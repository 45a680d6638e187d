"""The public API, which the package offers under its own name."""

from diyabc.errors import UserError
from diyabc.exchange.csv_export import export_table
from diyabc.exchange.demes_export import export_demes
from diyabc.exchange.diyabc_export import export_diyabc
from diyabc.exchange.diyabc_import import import_project
from diyabc.exchange.report import report
from diyabc.exchange.samples import copy_sample
from diyabc.findings import Finding
from diyabc.inference.accuracy import Accuracy, accuracy
from diyabc.inference.checks import ModelCheck, PriorCheck, model_check, prior_check
from diyabc.inference.compare import Comparison, compare
from diyabc.inference.confidence import Confidence, confidence
from diyabc.inference.estimate import Estimate, estimate
from diyabc.inference.folders import saved_results
from diyabc.inference.forests.compare import ForestComparison
from diyabc.inference.forests.estimate import ForestEstimate
from diyabc.inference.generate import Generated, generate
from diyabc.inference.store import load_result, save_result
from diyabc.jobs.simulate import simulate
from diyabc.model.new_project import new_project, plan_project
from diyabc.model.project import Project
from diyabc.model.project_file import check, load_project
from diyabc.progress import Cancelled, Monitor, Progress
from diyabc.simulation.simulator import observed_statistics
from diyabc.version import __version__

#: The name under which `check` and `UserError` have always given findings.
Problem = Finding

__all__ = [
    "Accuracy",
    "Cancelled",
    "Comparison",
    "Confidence",
    "Estimate",
    "Finding",
    "ForestComparison",
    "ForestEstimate",
    "Generated",
    "ModelCheck",
    "Monitor",
    "PriorCheck",
    "Problem",
    "Progress",
    "Project",
    "UserError",
    "__version__",
    "accuracy",
    "check",
    "compare",
    "confidence",
    "copy_sample",
    "estimate",
    "export_demes",
    "export_diyabc",
    "export_table",
    "generate",
    "import_project",
    "load_project",
    "load_result",
    "model_check",
    "new_project",
    "observed_statistics",
    "plan_project",
    "prior_check",
    "report",
    "save_result",
    "saved_results",
    "simulate",
]
