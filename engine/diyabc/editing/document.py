"""Writes changed values into a TOML text, and leaves its comments and layout alone."""

import tomllib
from collections.abc import Iterator
from difflib import SequenceMatcher
from typing import Any

import tomlkit
from tomlkit.items import AoT, InlineTable

from diyabc.model.project import Key
from diyabc.project_file.write import project_text, value_text

Values = dict[str, Any]


def differences(old: Any, new: Any, key: Key = ()) -> Iterator[tuple[Key, Any]]:
    """Yield the settings that differ, each with its new value, or None if it was removed."""
    if _is_tables(old) and _is_tables(new) and (len(old) == len(new) or old == new[: len(old)]):
        old, new = dict(enumerate(old)), dict(enumerate(new))
    # A prior or a ladder is one setting, though it is written as a table.
    if isinstance(old, dict) and isinstance(new, dict) and not old.keys() & {"min", "motif"}:
        for name in old | new:
            yield from differences(old.get(name), new.get(name), (*key, name))
    elif old != new:
        yield key, new


def _is_tables(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, dict) for v in value)


def rewritten(text: str, values: Values) -> str:
    """Return the TOML text changed to hold `values`, with its comments kept."""
    document, old = tomlkit.parse(text), tomllib.loads(text)
    _update(document, old, values, "")
    result = tomlkit.dumps(document)
    try:
        if tomllib.loads(result) == values:
            return result
    except tomllib.TOMLDecodeError:
        pass
    # tomlkit mishandles some unusual layouts. The comments then lose their places, but not more.
    fresh = project_text(values)
    comments = [line for line in text.split("\n") if "#" in line and line not in fresh]
    return fresh + "".join(f"#{line.partition('#')[2]}\n" for line in comments)


def _update(table: Any, old: Values, new: Values, section: str) -> None:
    for name in old.keys() - new.keys():
        del table[name]
    for name, value in new.items():
        if old.get(name) == value:
            continue
        if isinstance(table.get(name), AoT) and _is_tables(value):
            _update_tables(table[name], old[name], value, name)
        elif isinstance(value, dict) and _is_section(table.get(name)):
            closing = _take_closing_comments(table[name])
            _update(table[name], old[name], value, name)
            for item in closing:
                table[name].add(item)
        elif not section and (isinstance(value, dict) or _is_tables(value)):
            table[name] = tomlkit.parse(project_text({name: value}))[name]
        else:
            table[name] = tomlkit.value(value_text(value))


def _take_closing_comments(table: Any) -> list[Any]:
    """Take out the comment above the next section, so that new keys do not come after it."""
    body = table.value.body if isinstance(table, tomlkit.items.Table) else []
    start = len(body)
    while start and body[start - 1][0] is None:
        start -= 1
    # A comment with no empty line before it belongs to this section.
    while start < len(body) and not isinstance(body[start][1], tomlkit.items.Whitespace):
        start += 1
    closing = [item for _, item in body[start:]]
    del body[start:]
    return closing


def _is_section(item: Any) -> bool:
    return isinstance(item, dict) and not isinstance(item, InlineTable)


def _update_tables(tables: Any, old: list[Values], new: list[Values], name: str) -> None:
    matcher = SequenceMatcher(None, list(map(repr, old)), list(map(repr, new)), autojunk=False)
    for _, start, stop, new_start, new_stop in reversed(matcher.get_opcodes()):
        shared = min(stop - start, new_stop - new_start)
        for index in reversed(range(start + shared, stop)):
            if index == len(tables) - 1 and index:
                _keep_closing_comments(tables[index], tables[index - 1])
            del tables[index]
        for offset in range(shared):
            _update(tables[start + offset], old[start + offset], new[new_start + offset], name)
        for index, values in enumerate(new[new_start + shared : new_stop], start + shared):
            parsed: Any = tomlkit.parse(project_text({name: [values]}) + "\n")
            table = parsed[name][0]
            if index == len(tables) and index:
                _keep_closing_comments(tables[index - 1], table)
            tables.insert(index, table)


def _keep_closing_comments(was_last: Any, now_last: Any) -> None:
    """Move the comments that end one table to the table that is now last.

    tomlkit files the comment above a section under the table before it.
    """
    tails = []
    for table in (was_last, now_last):
        while table.value.body and isinstance(table.value.body[-1][1], tomlkit.items.Table):
            table = table.value.body[-1][1]
        tails.append(table.value.body)
    source, target = tails
    start = len(source)
    while start and source[start - 1][0] is None:
        start -= 1
    while target and target[-1][0] is None and not target[-1][1].as_string().strip():
        target.pop()
    target.extend(source[start:])
    source[start:] = [(None, tomlkit.nl())]
