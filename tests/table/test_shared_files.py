"""Shards and results that other nodes, other programs or failing disks have touched."""

import errno
import os
import shutil
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest

import diyabc
from diyabc.table.inventory import stored_tables
from diyabc.table.maintenance import merge_shards
from diyabc.table.reference import scenario_tables
from diyabc.table.shards import list_shards
from tests.support import STORED


def fail(monkeypatch, method, paths, number=errno.ESTALE):
    real = getattr(Path, method)

    def failing(path, *arguments, **options):
        if path in paths:
            raise OSError(number, os.strerror(number), str(path))
        return real(path, *arguments, **options)

    monkeypatch.setattr(Path, method, failing)


def test_a_stale_handle_means_that_a_shard_was_merged(small, monkeypatch):
    with monkeypatch.context() as patched:
        patched.setattr("diyabc.growing.simulate.merge_shards", lambda *_: None)
        diyabc.simulate(small, 7000)
    reader = scenario_tables(small)[0]
    expected = reader.slice(range(3500))
    old = {shard.path: shard.path.read_bytes() for shard in list_shards(reader.folder)}
    merge_shards(scenario_tables(small)[0], 2)
    for path, content in old.items():
        path.write_bytes(content)  # as this node's cache would still list them
    for method in ("open", "stat"):
        fail(monkeypatch, method, old)
        assert np.array_equal(reader.slice(range(3500)).statistics, expected.statistics)
        assert [table.rows for table in stored_tables(small)] == [3500, 3500]
        assert diyabc.simulate(small, 7000).added == 0
        for path, content in old.items():
            with open(path, "wb") as file:  # noqa: PTH123, as Path.open fails
                file.write(content)


@pytest.mark.parametrize("mode", ["r", "r+"])
def test_files_that_the_user_has_open_are_read(small, mode):
    shard = list_shards(scenario_tables(small)[0].folder)[0].path
    result = diyabc.save_result(small, diyabc.estimate(small, 1))
    with h5py.File(shard, mode), h5py.File(result / "arrays.h5", mode):
        assert diyabc.compare(small).provenance.rows == 6000
        assert diyabc.load_result(result).arrays


def test_a_shard_that_another_process_has_open_is_read(small, monkeypatch):
    shard = list_shards(scenario_tables(small)[0].folder)[0].path
    code = "import h5py, sys; f = h5py.File(sys.argv[1], 'r+'); print(flush=True); sys.stdin.read()"
    pipes = dict.fromkeys(("stdin", "stdout"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", code, shard], **pipes) as process:
        process.stdout.readline()
        words = [sys.executable, "-m", "diyabc_tui", "compare", small.folder]
        monkeypatch.setenv("HDF5_USE_FILE_LOCKING", "TRUE")  # as some sites set it
        done = subprocess.run(words, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr


def flip_a_number(path):
    with h5py.File(path) as file:
        offsets = [array.id.get_offset() + array.dtype.itemsize - 2 for array in file.values()]
    content = bytearray(path.read_bytes())
    for offset in offsets:
        content[offset] ^= 4
    path.write_bytes(content)


def test_damage_inside_a_results_arrays_is_noticed(small):
    folder = diyabc.save_result(small, diyabc.estimate(small, 1))
    flip_a_number(folder / "arrays.h5")
    with pytest.raises(diyabc.UserError, match=r"damaged: arrays\.h5"):
        diyabc.load_result(folder)


def test_a_result_without_a_checksum_is_checked_as_far_as_it_can_be(tmp_path):
    for folder in STORED.glob("format-1/*/results/*"):
        assert not diyabc.load_result(folder).has("damaged-result")
    stored = min(STORED.glob("format-1/cattle/results/*-estimate"))
    folder = shutil.copytree(stored, tmp_path / "result")
    flip_a_number(folder / "arrays.h5")
    assert diyabc.load_result(folder).has("damaged-result")
    h5py.File(folder / "arrays.h5", "w").close()
    with pytest.raises(diyabc.UserError, match=r"damaged: arrays\.h5"):
        diyabc.load_result(folder)
