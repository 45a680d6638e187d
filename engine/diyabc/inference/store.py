"""Saves results in the project's folder, and reads them back."""

import json
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from diyabc.errors import UserError
from diyabc.files import new_folder, read_text, require_format
from diyabc.inference.accuracy import Accuracy
from diyabc.inference.checks import ModelCheck, PriorCheck
from diyabc.inference.compare import Comparison
from diyabc.inference.confidence import Confidence
from diyabc.inference.estimate import Estimate
from diyabc.inference.forests.compare import ForestComparison
from diyabc.inference.forests.estimate import ForestEstimate
from diyabc.inference.generate import Generated
from diyabc.inference.results import Result
from diyabc.model.project import Project
from diyabc.spreadsheet import write_csv

FORMAT = 1
_KINDS: dict[str, type[Result]] = {
    kind.kind: kind
    for kind in (Comparison, Estimate, Confidence, Accuracy, PriorCheck, ModelCheck, Generated)
}
_OF_FORESTS: dict[str, type[Result]] = {k.kind: k for k in (ForestComparison, ForestEstimate)}
_NAME = re.compile(r"([0-9]+)-.*")


def saved_results(project: Project) -> list[Path]:
    """The folders of the project's results, oldest first."""
    folders = [file.parent for file in (project.folder / "results").glob("[!.]*/result.json")]
    return sorted(folders, key=lambda folder: (_number(folder), folder.name))


def _number(folder: Path) -> int:
    return int(match[1]) if (match := _NAME.fullmatch(folder.name)) else 0


def save_result(project: Project, result: Result) -> Path:
    """Save a result under the next free number, and return its folder."""
    import h5py

    results = project.folder / "results"
    folder = _next_folder(results, result.kind)
    try:
        with new_folder(folder) as temporary:
            with h5py.File(temporary / "arrays.h5", "w", locking=False) as file:
                file.attrs["format"] = FORMAT
                file.update(result.arrays)
            for name, sheet in result.sheets().items():
                write_csv(temporary / f"{name}.csv", *sheet)
            values = {"format": FORMAT, **result.to_json()}
            text = json.dumps(values, indent=1, allow_nan=False)
            (temporary / "result.json").write_text(text + "\n", encoding="utf-8")
    except BaseException:
        with suppress(OSError):
            folder.rmdir()
        raise
    return folder


def _next_folder(results: Path, kind: str) -> Path:
    """Made at once, so that two analyses that finish together cannot both take it."""
    results.mkdir(exist_ok=True)
    while True:
        folder = results / f"{max(map(_number, results.glob('*')), default=0) + 1:03d}-{kind}"
        with suppress(FileExistsError):
            folder.mkdir()
            return folder


def load_result(folder: Path | str) -> Result:
    """Read a saved result, as the class that made it."""
    import h5py
    import msgspec

    path = Path(folder) / "result.json"
    try:
        values = json.loads(read_text(path))
        require_format(values["format"], FORMAT, path)
        kinds = _OF_FORESTS if values.get("method") == "forest" else _KINDS
        result = msgspec.convert(values, kinds[values["kind"]])
        with h5py.File(path.with_name("arrays.h5"), "r", locking=False) as file:
            return replace(result, arrays={name: array[()] for name, array in file.items()})
    except (OSError, KeyError, TypeError, ValueError, msgspec.ValidationError) as error:
        raise UserError(
            "this result is damaged. Remove its folder and run the analysis again.", folder
        ) from error
