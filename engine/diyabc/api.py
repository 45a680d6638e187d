"""The public API, which the package offers under its own name."""

from diyabc.analyses.accuracy import accuracy
from diyabc.analyses.analyse import analyse
from diyabc.analyses.compare import compare
from diyabc.analyses.confidence import confidence
from diyabc.analyses.estimate import estimate
from diyabc.analyses.generate import generate
from diyabc.analyses.model_check import model_check
from diyabc.analyses.prior_check import prior_check
from diyabc.analyses.search import search
from diyabc.analyses.sensitivity import sensitivity
from diyabc.editing.found_history import add_history
from diyabc.errors import UserError
from diyabc.exchange.csv_export import export_table
from diyabc.exchange.demes_export import export_demes
from diyabc.exchange.diyabc_export import export_diyabc
from diyabc.exchange.diyabc_import import import_project
from diyabc.findings import Finding
from diyabc.growing.simulate import simulate
from diyabc.model.project import Project
from diyabc.progress import Cancelled, Monitor, Progress
from diyabc.project_file.create import new_project, plan_project
from diyabc.project_file.load import check, load_project
from diyabc.project_file.sample_projects import copy_sample
from diyabc.reporting.document import report
from diyabc.results.accuracy import Accuracy
from diyabc.results.checks import ModelCheck, PriorCheck
from diyabc.results.choices import Comparison, ForestComparison, NetworkComparison
from diyabc.results.conclusion import Conclusion
from diyabc.results.confidence import Confidence
from diyabc.results.estimates import Estimate, ForestEstimate
from diyabc.results.folders import saved_results
from diyabc.results.generated import Generated
from diyabc.results.search import Search
from diyabc.results.sensitivity import Sensitivity
from diyabc.results.store import load_result, save_result
from diyabc.simulation.simulator import observed_statistics
from diyabc.version import __version__

#: The name under which `check` and `UserError` have always given findings.
Problem = Finding

__all__ = [
    "Accuracy",
    "Cancelled",
    "Comparison",
    "Conclusion",
    "Confidence",
    "Estimate",
    "Finding",
    "ForestComparison",
    "ForestEstimate",
    "Generated",
    "ModelCheck",
    "Monitor",
    "NetworkComparison",
    "PriorCheck",
    "Problem",
    "Progress",
    "Project",
    "Search",
    "Sensitivity",
    "UserError",
    "__version__",
    "accuracy",
    "add_history",
    "analyse",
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
    "search",
    "sensitivity",
    "simulate",
]
