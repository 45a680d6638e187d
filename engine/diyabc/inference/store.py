"""Saves results in the project's folder, and reads them back."""

import json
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
from diyabc.inference.folders import next_folder
from diyabc.inference.forests.compare import ForestComparison
from diyabc.inference.forests.estimate import ForestEstimate
from diyabc.inference.generate import Generated
from diyabc.inference.migrations import from_format_1
from diyabc.inference.results import Result
from diyabc.model.project import Project
from diyabc.spreadsheet import write_csv

FORMAT = 2
_KINDS: dict[str, type[Result]] = {
    kind.kind: kind
    for kind in (Comparison, Estimate, Confidence, Accuracy, PriorCheck, ModelCheck, Generated)
}
_OF_FORESTS: dict[str, type[Result]] = {k.kind: k for k in (ForestComparison, ForestEstimate)}


def save_result(project: Project, result: Result) -> Path:
    """Save a result under the next free number, and return its folder."""
    import h5py

    results = project.folder / "results"
    folder = next_folder(results, result.kind)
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


def load_result(folder: Path | str) -> Result:
    """Read a saved result, as the class that made it."""
    import h5py
    import msgspec

    path = Path(folder) / "result.json"
    try:
        values = json.loads(read_text(path))
        require_format(values["format"], FORMAT, path)
        if values["format"] == 1:
            values = from_format_1(values)
        kinds = _OF_FORESTS if values.get("method") == "forest" else _KINDS
        result = msgspec.convert(values, kinds[values["kind"]])
        with h5py.File(path.with_name("arrays.h5"), "r", locking=False) as file:
            return replace(result, arrays={name: array[()] for name, array in file.items()})
    except (OSError, KeyError, TypeError, ValueError, msgspec.ValidationError) as error:
        raise UserError(
            "this result is damaged. Remove its folder and run the analysis again.", folder
        ) from error
