"""A damaged or unwritable cache costs only time."""

import json
import os
import shutil
import subprocess
import sys

import pytest

import diyabc
from diyabc import jit
from diyabc.inference import observed


def flip(path, place):
    content = bytearray(path.read_bytes())
    content[place] ^= 1
    path.write_bytes(content)


def replaced(path, make):
    shutil.rmtree(path) if path.is_dir() else path.unlink()
    make(path)


DAMAGE = {
    "empty": lambda path: path.write_bytes(b""),
    "truncated": lambda path: path.write_bytes(path.read_bytes()[:-20]),
    "garbage": lambda path: path.write_bytes(bytes(range(256)) * 9),
    "first bit": lambda path: flip(path, 0),
    "middle bit": lambda path: flip(path, path.stat().st_size // 2),
    "late bit": lambda path: flip(path, -8),
    "folder": lambda path: replaced(path, lambda path: (path / "inner").mkdir(parents=True)),
    "pipe": lambda path: replaced(path, os.mkfifo),
    "link to itself": lambda path: replaced(path, lambda path: path.symlink_to(path)),
    "file for its folder": lambda path: replaced(path.parent, lambda path: path.touch()),
    "no folder": lambda path: shutil.rmtree(path.parent),
}


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("DIYABC_CACHE_DIR", str(tmp_path / "cache"))
    jit._cache_folder.cache_clear()
    yield tmp_path / "cache"
    jit._cache_folder.cache_clear()


def files(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def triple(number):
    return 3 * number


def is_compiled_anew(kernel=None):
    kernel = kernel or jit.entry_kernel(triple)
    assert kernel(14) == 42
    return not kernel.stats.cache_hits


@pytest.mark.parametrize("damage", DAMAGE)
def test_damaged_code_is_compiled_again_and_replaced(cache, damage):
    assert is_compiled_anew()
    for path in files(cache):
        DAMAGE[damage](path)
    assert not jit.is_stored(triple)
    assert is_compiled_anew()
    assert jit.is_stored(triple)
    assert not is_compiled_anew()


def test_code_in_the_place_of_other_code_is_not_run(cache):
    assert is_compiled_anew()
    (whole,) = files(cache)
    assert jit.entry_kernel(triple)(0.5) == 1.5
    (other,) = set(files(cache)) - {whole}
    shutil.copy(other, whole)
    assert is_compiled_anew()


def test_a_cache_that_cannot_be_made_again_is_done_without(cache):
    kernel = jit.entry_kernel(triple)
    replaced(cache, lambda path: path.write_text("mine"))
    assert is_compiled_anew(kernel)
    assert cache.read_text() == "mine"


@pytest.mark.parametrize("damage", DAMAGE)
def test_damaged_statistics_are_computed_again_and_replaced(small, tmp_path, monkeypatch, damage):
    expected = diyabc.observed_statistics(small)
    monkeypatch.setenv("DIYABC_CACHE_DIR", str(tmp_path / "cache"))
    observed.remembered_statistics(small)
    (path,) = files(tmp_path / "cache")
    whole = path.read_bytes()
    DAMAGE[damage](path)
    assert observed.remembered_statistics(small) == expected
    assert path.read_bytes() == whole


SCRIPT = """
import json, resource, sys, diyabc
from diyabc.inference.observed import remembered_statistics
resource.setrlimit(resource.RLIMIT_FSIZE, (40, 40))
print(json.dumps(remembered_statistics(diyabc.load_project(sys.argv[1]))))
"""


@pytest.mark.slow
def test_a_process_that_cannot_write_its_cache_carries_on(tmp_path):
    project = diyabc.copy_sample("islands", tmp_path / "islands")
    environment = os.environ | {"DIYABC_CACHE_DIR": str(tmp_path / "cache")}
    words = [sys.executable, "-B", "-c", SCRIPT, project.folder]
    found = json.loads(subprocess.check_output(words, env=environment))
    assert found == diyabc.observed_statistics(project)
    assert not files(tmp_path / "cache")
