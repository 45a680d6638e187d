"""The form of each analysis. Fields are named after the engine's arguments."""

from dataclasses import dataclass, replace
from typing import Any

from diyabc.inference.methods import Method, suitable_method
from diyabc.inference.transforms import Transform
from diyabc.jobs.job import Job
from diyabc.model.project import Project
from diyabc.table.reference import scenario_tables
from diyabc_tui.parsing import parse_assignments, parse_groups, parse_list
from diyabc_tui.widgets.fields import YES_NO, Answers, Field


@dataclass(frozen=True)
class AnalysisForm:
    kind: str
    title: str
    question: str
    fields: str
    tests: int = 500


ANALYSIS_FORMS = (
    AnalysisForm(
        "prior-check",
        "Prior check",
        "Can the scenarios produce data like mine?",
        "scenarios statistics source",
    ),
    AnalysisForm(
        "compare",
        "Compare scenarios",
        "Which scenario fits?",
        "method direct logistic lda trees groups scenarios statistics seed source",
    ),
    AnalysisForm(
        "estimate",
        "Estimate parameters",
        "What are its sizes, times and rates?",
        "scenario pooled method keep transform trees composites derived statistics seed source",
    ),
    AnalysisForm(
        "model-check",
        "Model check",
        "Does the fitted scenario reproduce my data?",
        "scenario tests keep check statistics seed source",
        2000,
    ),
    AnalysisForm(
        "confidence",
        "Confidence in the choice",
        "How often is the wrong scenario chosen?",
        "tests draw values method direct logistic lda trees scenarios statistics seed source",
    ),
    AnalysisForm(
        "accuracy",
        "Bias and precision",
        "How far off are the estimates?",
        "scenario tests draw values method keep transform trees composites derived statistics "
        "seed source",
    ),
    AnalysisForm(
        "generate",
        "Generate data files",
        "Simulate whole data sets with a known truth.",
        "scenario count draw values out seed",
    ),
)
_COUNTS = ("direct", "logistic", "keep", "tests", "count", "seed", "trees")
_LISTS = ("scenarios", "statistics", "check", "derived")
#: Answers that are the engine's defaults, and so need not be in the command.
_USUAL = {
    "draw": "prior",
    "transform": "logit",
    "seed": "1",
    "source": "usual",
    "method": "classical",
}


#: The fields that only one method has.
_OF_ONE_METHOD = dict.fromkeys(("direct", "logistic", "lda", "keep", "transform"), Method.CLASSICAL)
_OF_ONE_METHOD |= dict.fromkeys(("trees", "groups"), Method.FOREST)


def method_advice(project: Project) -> tuple[Method, str]:
    method, why = suitable_method(scenario_tables(project), len(project.columns))
    return method, f"The {method} method suits this table: {why}."


def analysis_fields(form: AnalysisForm, project: Project, best: str) -> list[Field]:
    imported = any(table.rows for table in scenario_tables(project, "imported"))
    (method, advice), tested = method_advice(project), "draw" in form.fields
    names = [scenario.name for scenario in project.scenarios]
    numbered = ", ".join(f"{number} {name}" for number, name in enumerate(names, 1))
    kept = "More rows give steadier numbers; fewer are more like your data."
    fields = (
        Field("scenario", "Scenario", best, "The best supported comes up first.", names),
        Field(
            "scenarios", "Scenarios", "", f"Numbers, with commas: {numbered}.", placeholder="all"
        ),
        Field(
            "pooled",
            "Pool with",
            "",
            f"Other scenarios, for the parameters that all share: {numbered}.",
            placeholder="none",
            shown=lambda _: len(names) > 1,
        ),
        Field("method", "Method", method, advice, [*Method, *["both"] * tested]),
        Field(
            "trees", "Trees", "", "Enough once the error has stopped falling.", placeholder="500"
        ),
        Field(
            "groups",
            "Groups",
            "",
            f"Scenarios that count as one, as in admixed=1+2, split=3: {numbered}.",
            placeholder="none",
        ),
        Field("direct", "Rows, direct", "", kept, placeholder="0.01%, and about 500 at least"),
        Field("logistic", "Rows, logistic", "", kept, placeholder="1%, or more of a small table"),
        Field("keep", "Rows kept", "", kept, placeholder="1%, or more of a small table"),
        Field(
            "lda",
            "Discriminant axes",
            "no",
            "Regress on the few axes that best separate the scenarios. Much faster.",
            YES_NO,
        ),
        Field(
            "transform",
            "Transform",
            "logit",
            "Logit and log-tangent keep estimates inside their priors.",
            list(Transform),
        ),
        Field(
            "composites",
            "Composites",
            "no",
            "θ = 4Nµ, τ = tµ and 4Nm, which the data often pin down better than N, t or µ alone.",
            YES_NO,
        ),
        Field(
            "derived",
            "Also estimate",
            "",
            "Expressions of parameters, with commas, as in severity=db*N1/Nb.",
            placeholder="nothing more",
        ),
        Field(
            "statistics",
            "Statistics",
            "",
            "Codes or columns, with commas, as in NAL, HET, FST_1_1.2.",
            placeholder="all in the table",
        ),
        Field(
            "check",
            "Check on",
            "",
            "Codes or columns, in the table or not. Those that the estimate lacks test it harder.",
            placeholder="all statistics",
        ),
        Field(
            "tests",
            "Test data sets",
            f"{form.tests:,}",
            "Each is simulated anew, for each scenario.",
        ),
        Field("count", "Files", "1", "Each has the samples, loci and missing data of yours."),
        Field(
            "draw",
            "True values from",
            "prior",
            "The prior tests the method in general; the posterior, on data like yours.",
            ("prior", "posterior"),
        ),
        Field(
            "values",
            "Except",
            "",
            "Fixed values or other priors, as in N1=1000, t=uniform(10, 500).",
            placeholder="none",
            shown=lambda answers: answers["draw"] == "prior",
        ),
        Field("out", "Folder", "", "A new or empty one.", placeholder="generated/, in the project"),
        Field(
            "seed",
            "Seed",
            "1",
            "Another seed gives other data sets or trees.",
            shown=lambda answers: tested or answers.get("method") != Method.CLASSICAL,
        ),
        Field(
            "source",
            "Table",
            "usual",
            "Our rows, or those imported from DIYABC. The two are never mixed.",
            ("usual", "simulated", "imported"),
            shown=lambda _: imported,
        ),
    )
    by_name = {field.name: field for field in fields}
    return [_for_its_method(by_name[name]) for name in form.fields.split()]


def _for_its_method(field: Field) -> Field:
    if own := _OF_ONE_METHOD.get(field.name):
        return replace(field, shown=lambda answers: answers.get("method", own) in (own, "both"))
    return field


def answered_job(form: AnalysisForm, answers: Answers) -> Job:
    arguments: dict[str, Any] = {}
    for name, text in answers.items():
        if not text or text == _USUAL.get(name) or (text == "no" and name != "scenario"):
            continue
        if name in _COUNTS:
            arguments[name] = answers.count(name)
        elif name in _LISTS:
            arguments[name] = parse_list(text)
        elif name in ("values", "groups"):
            arguments[name] = (parse_assignments if name == "values" else parse_groups)(text)
        elif name == "pooled":
            arguments["scenario"] = [answers["scenario"], *parse_list(text)]
        else:
            arguments[name] = True if name in ("lda", "composites") else text
    return Job(form.kind, arguments)
