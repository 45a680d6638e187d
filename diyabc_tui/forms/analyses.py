"""Makes the form of any analysis from its declaration, and a job from the form's answers."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from diyabc.analyses.declaration import Analysis
from diyabc.jobs.job import Job
from diyabc.methods.registry import CHOOSERS, MethodRegistry
from diyabc.model.project import Project
from diyabc.options import Argument, Input
from diyabc.table.reference import scenario_tables
from diyabc_tui.parsing import PARSERS, parse_list
from diyabc_tui.widgets.fields import YES_NO, Answers, Field

#: The choice that stands for leaving a setting out, where its default is none of its choices.
_USUAL = "usual"
_Shown = Callable[[Mapping[str, str]], bool]


def method_advice(project: Project, methods: MethodRegistry[Any] = CHOOSERS) -> tuple[str, str]:
    """Name the method that suits the project's table, and say why in a sentence."""
    method, why = methods.suitable(scenario_tables(project), len(project.columns))
    return method, f"The {method} method suits this table: {why}."


def analysis_fields(declared: Analysis, project: Project, best: str) -> list[Field]:
    """Make the form's fields. `best` is the scenario that comes up first."""
    names = [scenario.name for scenario in project.scenarios]
    numbered = ", ".join(f"{number} {name}" for number, name in enumerate(names, 1))
    fields = []
    for argument in (each for each in declared.arguments if each.option.in_form):
        option, field = argument.option, _plain_field(argument)
        if option.input in (Input.SCENARIO, Input.POOLED):
            field = replace(
                field, value=best, help="The best supported comes up first.", choices=names
            )
        elif option.input in (Input.SCENARIOS, Input.GROUPS):
            field = replace(field, help=f"{option.help} With commas: {numbered}.")
        elif option.input is Input.METHOD and declared.methods:
            method, advice = method_advice(project, declared.methods)
            choices = [*declared.methods.members, *(c for c in option.choices if c != "auto")]
            field = replace(field, value=method, help=advice, choices=choices)
        fields.append(replace(field, shown=_when_shown(argument, declared, project)))
        if option.input is Input.POOLED and len(names) > 1:
            text = f"Other scenarios, for the parameters that all share: {numbered}."
            fields.append(Field("pooled", "Pool with", "", text, placeholder="none"))
    return fields


def _plain_field(argument: Argument) -> Field:
    option, usual = argument.option, _usual_text(argument)
    choices = YES_NO if option.input is Input.FLAG else list(option.choices)
    if choices and usual not in choices:
        choices = [usual, *choices]
    return Field(argument.name, option.label, usual, option.help, choices, option.usually)


def _usual_text(argument: Argument) -> str:
    """Give what the field holds when the setting is left at its default."""
    option, default = argument.option, argument.default
    if option.input is Input.FLAG:
        return YES_NO[default]
    if isinstance(default, int | str):
        return f"{default:,}" if isinstance(default, int) else default
    if option.choices:
        return option.usually if option.usually in option.choices else _USUAL
    return ""


def _when_shown(argument: Argument, declared: Analysis, project: Project) -> _Shown:
    """Hide a field while it would do nothing."""
    methods, owners = declared.methods, []
    if methods and argument.option.input is Input.SEED and not argument.option.recorded:
        owners = [name for name, each in methods.members.items() if each.random]
    elif methods:
        owners = methods.owners(argument.name)
    if methods and owners:
        return lambda answers: not set(owners).isdisjoint(methods.several(answers["method"]))
    if argument.name == "values":
        return lambda answers: answers["draw"] == "prior"
    shown = argument.name != "source" or any(t.rows for t in scenario_tables(project, "imported"))
    return lambda _: shown


def answered_job(declared: Analysis, answers: Answers) -> Job:
    """Make the job. Answers that are the defaults are left out, so that its command is short."""
    arguments: dict[str, Any] = {}
    for argument in declared.arguments:
        name, kind, text = argument.name, argument.option.input, answers.get(argument.name, "")
        if not text or text == _usual_text(argument):
            continue
        if kind in (Input.COUNT, Input.LIMIT, Input.SEED):
            arguments[name] = answers.count(name)
        elif kind is Input.FLAG:
            arguments[name] = text == "yes"
        elif kind is Input.POOLED and answers.get("pooled"):
            arguments[name] = [text, *parse_list(answers["pooled"])]
        else:
            arguments[name] = PARSERS.get(kind, str)(text)
    return Job(declared.kind, arguments)
