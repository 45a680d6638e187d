"""The command that does what a form does."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from diyabc.display import shell_command
from diyabc.jobs.job import Job

_FLAGS = {
    "scenarios": "scenario",
    "values": "set",
    "draw": "from",
    "derived": "derive",
    "groups": "group",
}


def command(*words: object) -> str:
    """Return the command with these words, and with short paths where they start from here."""
    return shell_command(*map(_shortened, words))


def _shortened(word: object) -> object:
    if isinstance(word, Path) and word.is_relative_to(Path.cwd()):
        return word.relative_to(Path.cwd())
    return word


def job_command(folder: Path, job: Job) -> str:
    return command(job.kind, folder, *option_words(job.arguments))


def option_words(arguments: dict[str, Any]) -> list[str]:
    return [word for name, value in arguments.items() for word in _option(name, value)]


def _option(name: str, value: Any) -> Iterator[str]:
    flag = "--" + _FLAGS.get(name, name).replace("_", "-")
    if isinstance(value, dict):
        value = [f"{k}={'+'.join(v) if isinstance(v, list) else v}" for k, v in value.items()]
    if value is True:
        yield flag
    elif value is not False and value is not None:
        for each in value if isinstance(value, list) else [value]:
            yield from (flag, str(each))
