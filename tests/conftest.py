import gc
import os
import shutil

import pytest
from hypothesis import settings

import diyabc
from tests.support import make_project, uniform

# Test processes already fill the cores. The workers and commands that they start inherit this.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(50_000)  # as in the program
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_state(tmp_path_factory, monkeypatch):
    """No test reads or writes the user's preferences."""
    monkeypatch.setenv("DIYABC_STATE_DIR", str(tmp_path_factory.mktemp("state")))


@pytest.fixture(scope="session")
def _small_original(tmp_path_factory):
    samples = "N N; 0 sample 1; 0 sample 2"
    project = make_project(
        tmp_path_factory.mktemp("small"),
        [f"{samples}; t merge 1 2", f"{samples}; t merge 1 2; t varNe 1 NA"],
        {"N": uniform(100, 2000), "t": uniform(1, 500), "NA": uniform(5000, 20_000)},
        samples=(8, 8),
        loci=5,
        statistics=("NAL", "HET", "VAR", "FST"),
        mutations={},
    )
    diyabc.simulate(project, 6000)
    return project.folder


@pytest.fixture
def small(_small_original, tmp_path):
    """A project of two scenarios with 6,000 rows, which a test may change."""
    return diyabc.load_project(shutil.copytree(_small_original, tmp_path / "small"))
