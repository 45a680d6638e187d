"""The command that does what a form does."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from diyabc.analyses.registry import KINDS, analysis
from diyabc.display import shell_command
from diyabc.jobs.job import Job


def command(*words: object) -> str:
    """Return the command with these words, and with short paths where they start from here."""
    return shell_command(*map(_shortened, words))


def _shortened(word: object) -> object:
    if isinstance(word, Path) and word.is_relative_to(Path.cwd()):
        return word.relative_to(Path.cwd())
    return word


def job_command(folder: Path, job: Job) -> str:
    declared = analysis(job.kind).arguments if job.kind in KINDS else []
    flags = {each.name: each.flag for each in declared}
    return command(job.kind, folder, *option_words(job.arguments, flags))


def option_words(arguments: dict[str, Any], flags: Mapping[str, str] | None = None) -> list[str]:
    """Write arguments as a command's options. `flags` holds those not named after theirs."""
    return [
        word
        for name, value in arguments.items()
        for word in _option((flags or {}).get(name, f"--{name.replace('_', '-')}"), value)
    ]


def _option(flag: str, value: Any) -> Iterator[str]:
    if isinstance(value, dict):
        value = [f"{k}={'+'.join(v) if isinstance(v, list) else v}" for k, v in value.items()]
    if value is True:
        yield flag
    elif value is not False and value is not None:
        for each in value if isinstance(value, list) else [value]:
            yield from (flag, str(each))
