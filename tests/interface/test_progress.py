"""Reading a large file shows its progress, and can be stopped."""

import shutil
import threading

import diyabc
from diyabc.data.reading import cache
from diyabc.data.reading import read as formats
from diyabc.progress import report_bytes
from tests.data.large_files import forget, write_vcf
from tests.data.test_maps import HARD
from tests.interface.driving import driven, using


def parse_slowly(monkeypatch):
    """Make reading report its progress until the event that is returned is set."""
    parse, may_end = formats._read, threading.Event()

    def slowly(files):
        for megabytes in range(1, 3000):
            report_bytes(megabytes * 10**6)
            if may_end.wait(0.02):
                break
        return parse(files)

    monkeypatch.setattr(cache, "SLOW_BYTES", 0)
    monkeypatch.setattr(formats, "_read", slowly)
    return may_end


@driven
async def test_opening_a_project_that_must_be_parsed(tmp_path, monkeypatch):
    vcf, popmap = write_vcf(tmp_path)
    monkeypatch.setattr(cache, "CACHED_BYTES", 0)
    folder = diyabc.new_project(tmp_path / "project", vcf, populations=popmap).folder
    shutil.rmtree(folder / "cache")
    forget()
    may_end = parse_slowly(monkeypatch)
    async with using() as user:
        await user.app.open(folder)
        await user.sees("Reading data.vcf")
        await user.press("enter")
        await user.sees("MB")
        await user.press("escape")
        await user.sees("Try out a study before collecting its data")
        await user.app.workers.wait_for_complete()
        await user.pilot.pause(0.3)
        assert user.app.session is None
        await user.app.open(folder)
        await user.sees("Reading data.vcf")
        may_end.set()
        await user.sees("4 samples: p0, p1")


@driven
async def test_reading_a_file_for_a_new_project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(HARD / "snp-truncated-label/d.snp", "voles.snp")
    monkeypatch.setattr(cache, "CACHED_BYTES", 0)
    forget()
    may_end = parse_slowly(monkeypatch)
    async with using() as user:
        await user.press("n v tab enter")
        await user.sees("Reading voles.snp")
        await user.sees("MB")
        await user.sees("Esc Stop")
        monitor = user.app.screen._monitor
        await user.press("escape")
        await user.sees("Try out a study before collecting its data")
        await user.pilot.pause(0.2)
        stopped_at = monitor.latest.done
        await user.pilot.pause(0.2)
        assert monitor.latest.done == stopped_at
        may_end.set()
