"""The fields that say how a data file is to be read."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from diyabc.data.parsing.files import Format
from diyabc.data.reading.options import READING_OPTIONS, ReadingOption
from diyabc.data.reading.signatures import ALIGNMENTS
from diyabc_tui.parsing import parse_list
from diyabc_tui.widgets.fields import Answers, Field

FLAGS = {option.name: option.flag for option in READING_OPTIONS}


def data_fields(
    options: Mapping[str, Any],
    formats: Sequence[Format],
    understood: Mapping[str, str],
    only_filters: bool,
) -> list[Field]:
    """Make a field for each option of reading, shown while it applies.

    `formats` are those that the file may have. `understood` comes from the last reading, and
    `options` are what that was told.
    """
    fields = []
    for option in (each for each in READING_OPTIONS if each.is_filter or not only_filters):
        field = _field(option, _text(options.get(option.name, "")), formats, understood)
        topic = {"missing": "missing code"}.get(option.name, option.name.replace("_", " "))
        fields.append(replace(field, placeholder=understood.get(topic, option.usually)))
    return fields


def _field(
    option: ReadingOption, text: str, possible: Sequence[Format], understood: Mapping[str, str]
) -> Field:
    def shown(answers: Mapping[str, str]) -> bool:
        told = answers.get("format", "")
        formats = [Format(told)] if told in list(Format) else possible
        if option.name == "map_columns":
            return bool(answers["populations"])
        if option.name == "inheritance":
            return bool({*ALIGNMENTS, Format.AUTO} & {*formats}) or bool(answers["sequences"])
        if option.for_pools is not None and option.name != "pools" and not text:
            pooled = bool(answers.get("pools")) or {*formats} <= {Format.POOL, Format.SYNC}
            if option.for_pools != (pooled or "coverage" in understood):
                return False
        return any(map(option.concerns, formats)) or bool(text)

    choices = [option.usually, *option.choices] if option.choices else []
    more = " With commas between." if option.repeated else ""
    return Field(option.name, option.label, text, option.help + more, choices, shown=shown)


def _text(value: Any) -> str:
    if isinstance(value, dict):
        value = [f"{name}={each}" for name, each in value.items()]
    return ", ".join(map(str, value)) if isinstance(value, list) else str(value)


def answered_options(answers: Answers) -> dict[str, Any]:
    """Turn the form's answers into keyword arguments of `new_project`."""
    options: dict[str, Any] = {}
    for option in READING_OPTIONS:
        if (text := answers.get(option.name, "")) not in ("", option.usually):
            words = parse_list(text) if option.repeated else [text]
            values = [Path(w).expanduser() if option.metavar == "FILE" else w for w in words]
            options[option.name] = values if option.repeated else values[0]
    return options
