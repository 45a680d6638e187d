"""Reading a large file shows its progress, and can be stopped."""

import shutil
import threading

import diyabc
from diyabc.data.reading import cache
from diyabc.data.reading import read as formats
from diyabc.progress import report_bytes
from tests.data.large_files import forget, write_vcf
from tests.interface.driving import driven, using


@driven
async def test_opening_a_project_that_must_be_parsed(tmp_path, monkeypatch):
    vcf, popmap = write_vcf(tmp_path)
    monkeypatch.setattr(cache, "CACHED_BYTES", 0)
    folder = diyabc.new_project(tmp_path / "project", vcf, populations=popmap).folder
    shutil.rmtree(folder / "cache")
    forget()
    parse, may_end = formats._read, threading.Event()

    def slowly(files):
        for megabytes in range(1, 3000):
            report_bytes(megabytes * 10**6)
            if may_end.wait(0.02):
                break
        return parse(files)

    monkeypatch.setattr(cache, "SLOW_BYTES", 0)
    monkeypatch.setattr(formats, "_read", slowly)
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
