import shutil

import pytest

import diyabc
from tests.cli.conftest import run  # noqa: F401
from tests.support import make_project, uniform


def star_project(folder, samples=3, dates=None, **settings):
    """Samples A, B, C... that all split at once. N1 and NA are also names of the search's."""
    numbers = range(1, samples + 1)
    lines = ["N1 " * samples, *(f"{(dates or {}).get(n, 0)} sample {n}" for n in numbers)]
    lines += [*(f"t merge 1 {n}" for n in numbers[1:]), "t varNe 1 NA"]
    priors = {"N1": uniform(100, 2000), "NA": uniform(100, 2000), "t": uniform(100, 500)}
    usual = {"loci": 3, "statistics": ("NAL", "HET", "FST"), "mutations": {}}
    return make_project(
        folder, "; ".join(lines), priors, samples=(5,) * samples, **usual | settings
    )


@pytest.fixture(scope="session")
def _searched_original(tmp_path_factory):
    project = star_project(tmp_path_factory.mktemp("searched"))
    diyabc.save_result(project, diyabc.search(project, rows=40, threads=1))
    return project.folder


@pytest.fixture
def searched(_searched_original, tmp_path):
    """A project of three samples and its saved search, which a test may change."""
    project = diyabc.load_project(shutil.copytree(_searched_original, tmp_path / "searched"))
    return project, diyabc.load_result(diyabc.saved_results(project)[0])
