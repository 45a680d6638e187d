"""The sample projects that come with the program."""

import shutil
import tomllib
from pathlib import Path

from diyabc.errors import UserError, suggest
from diyabc.model.project import Project
from diyabc.project_file.load import FILE_NAME, load_project
from diyabc.storage.files import new_folder, read_text


def sample_folders() -> dict[str, Path]:
    package = Path(__file__).parents[1]
    # A clone keeps them at its root; a wheel puts them beside the package.
    root = package.parents[1] / "sample_projects"
    if package.parent.name != "engine":
        root = package.parent / "diyabc_tui_samples"
    return {file.parent.name: file.parent for file in sorted(root.glob(f"*/{FILE_NAME}"))}


def sample_title(name: str) -> str:
    return str(tomllib.loads(read_text(sample_folders()[name] / FILE_NAME))["title"])


def copy_sample(name: str, folder: Path | str) -> Project:
    """Copy a sample project into a new or empty folder."""
    samples = sample_folders()
    if name not in samples:
        raise UserError(f"there is no sample project '{name}'. {suggest(name, samples)}")
    with new_folder(Path(folder)) as temporary:
        for file in filter(Path.is_file, samples[name].iterdir()):
            shutil.copyfile(file, temporary / file.name)
    return load_project(folder)
