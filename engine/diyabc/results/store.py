"""Saves results in the project's folder, and reads them back."""

import inspect
import json
import pkgutil
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import diyabc.results
from diyabc.errors import UserError
from diyabc.findings import Code, Finding
from diyabc.model.project import Project
from diyabc.results.arrays_file import arrays_bytes, checksum, csv_disagreements, read_arrays
from diyabc.results.folders import next_folder
from diyabc.results.migrations import from_format_1
from diyabc.results.result import Result
from diyabc.storage.files import new_folder, read_text, require_format
from diyabc.storage.links import make_folder, require_no_escape
from diyabc.storage.spreadsheet import write_csv

FORMAT = 2
_CHECKSUM = "arrays_crc32"


def save_result(project: Project, result: Result) -> Path:
    """Save a result under the next free number, and return its folder."""
    for part in result.parts:
        save_result(project, part)
    location = project.location
    return location.attempt(lambda folder: _save(make_folder(folder, "results"), result))


def _save(results: Path, result: Result) -> Path:
    arrays = arrays_bytes(result.arrays, FORMAT)
    folder = next_folder(results, result.kind)
    try:
        with new_folder(folder) as temporary:
            (temporary / "arrays.h5").write_bytes(arrays)
            for name, sheet in result.sheets().items():
                write_csv(temporary / f"{name}.csv", *sheet)
            values = {"format": FORMAT, **result.to_json(), _CHECKSUM: checksum(arrays)}
            text = json.dumps(values, indent=1, allow_nan=False)
            (temporary / "result.json").write_text(text + "\n", encoding="utf-8")
    except BaseException:
        with suppress(OSError):
            folder.rmdir()
        raise
    return folder


def load_result(folder: Path | str) -> Result:
    """Read a saved result, as the class that made it."""
    import msgspec

    folder = Path(folder)
    path, arrays = _own_file(folder, "result.json"), _own_file(folder, "arrays.h5")
    at_fault = path
    try:
        values = json.loads(read_text(path))
        require_format(values["format"], FORMAT, path)
        expected = values.pop(_CHECKSUM, None)
        if values["format"] == 1:
            values = from_format_1(values)
        result = msgspec.convert(values, _class_of(values["kind"], values.get("method")))
        at_fault = arrays
        result = replace(result, arrays=read_arrays(arrays.read_bytes(), expected))
        if expected is None:
            result = replace(result, findings=result.findings + csv_disagreements(result, folder))
    except OSError as error:
        raise UserError(f"the file cannot be read ({error.strerror}).", at_fault) from None
    except (LookupError, TypeError, ValueError, RecursionError, msgspec.ValidationError) as error:
        raise _damaged(folder, f"{at_fault.name} is not as it was saved") from error
    return result


def _class_of(kind: str, method: object) -> type[Result]:
    """Find the class of a kind of result: the method's own, or else the one for any method."""
    for module in pkgutil.iter_modules(diyabc.results.__path__):
        import_module(f"diyabc.results.{module.name}")
    classes = {
        getattr(each, "method", None): each
        for each in _subclasses(Result)
        if getattr(each, "kind", None) == kind and not inspect.isabstract(each)
    }
    return classes.get(method) or classes[None]


def _subclasses(base: type[Result]) -> Iterator[type[Result]]:
    for each in base.__subclasses__():
        yield each
        yield from _subclasses(each)


def _own_file(folder: Path, name: str) -> Path:
    require_no_escape(path := folder / name)
    if not folder.is_dir():
        raise UserError("there is no such folder. Check its name.", folder)
    if not path.is_file():
        raise _damaged(folder, f"{name} is missing, or is no ordinary file")
    return path


def _damaged(folder: Path, cause: str) -> UserError:
    message = f"this result is damaged: {cause}. Remove its folder and run the analysis again."
    return UserError([Finding(message, str(folder), code=Code.DAMAGED_RESULT)])
