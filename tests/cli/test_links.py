"""Nothing that is written or shown by a name inside a project lies outside it."""

import os
import shutil
from dataclasses import replace

import h5py
import pytest

import diyabc
from diyabc.editing.draft import Draft
from diyabc.jobs import queue, records
from diyabc.table.reference import scenario_tables
from diyabc.table.shards import list_shards
from tests.jobs.processes import assert_unbroken
from tests.support import edit

REFUSED = "outside the project, so it is not followed"


def content(folder):
    return {p: (p.is_file() and p.read_bytes(), p.stat().st_mtime_ns) for p in folder.rglob("*")}


def words(text):
    return " ".join(text.split())


@pytest.fixture
def outside(tmp_path):
    """A folder that the test must leave as it was."""
    (folder := tmp_path / "outside").mkdir()
    (folder / "empty").mkdir()
    (folder / "thesis.html").write_text("private words\n")
    before = content(folder)
    yield folder
    assert content(folder) == before


@pytest.mark.parametrize(
    ("name", "target", "command"),
    [
        ("report.html", "thesis.html", "report"),
        ("report.html", "absent.html", "report"),
        ("figures", "empty", "report --figures {}/figures"),
        ("figures", "absent", "report --figures {}/figures/new"),
        ("out", "empty", "export --table {}/out/table.csv"),
        ("project.toml", "thesis.html", "check"),
        ("project.toml", "thesis.html", "set title=x"),
        ("generated", "empty", "generate --scenario 1"),
        ("results", "empty", "compare"),
        ("jobs", "empty", "simulate --rows 10 --detach"),
        ("jobs", "empty", "status"),
        ("jobs", "absent", "stop"),
    ],
)
def test_a_link_out_of_the_project_is_named(small, outside, run, name, target, command):
    (small.folder / name).unlink(missing_ok=True)
    (small.folder / name).symlink_to(outside / target)
    verb, *options = command.format(small.folder).split()
    done = run(verb, small.folder, *options)
    assert f"link to {outside / target}, {REFUSED}" in words(done.out + done.err)
    assert "private" not in done.out + done.err


def test_a_report_replaces_no_other_file(small, outside, run):
    report, data = small.folder / "report.html", (small.folder / "data.gen").read_bytes()
    report.symlink_to("data.gen")
    assert "data.gen, which is no .html file" in words(run("report", small.folder).err)
    assert (small.folder / "data.gen").read_bytes() == data
    report.unlink()
    os.mkfifo(report)
    assert "a pipe" in words(run("report", small.folder).err)
    report.unlink()
    report.hardlink_to(outside / "thesis.html")
    assert run("report", small.folder).status == 0


def test_a_project_file_linked_while_open_is_not_written(small, tmp_path):
    draft, other = Draft(small.folder), tmp_path / "other.toml"
    (small.folder / "project.toml").rename(other)
    (small.folder / "project.toml").symlink_to(other)
    draft.apply(lambda values, _: values.update(title="Mine"))
    assert "Mine" not in other.read_text()
    assert REFUSED in draft.failure
    assert "Your version is kept" in draft.failure


@pytest.mark.parametrize("link", [os.symlink, os.link, lambda _, path: os.mkfifo(path)])
def test_the_files_of_jobs(small, outside, run, link):
    dead = replace(records.new_record(["simulate"], "", os.getpid()), born=-9.0)
    live = records.new_record(["simulate"], "", os.getpid())
    for record in (dead, live):
        records.write_record(small.folder, record)
    for name in (f"{dead.name}.log", f"{live.name}.stop", "other.json"):
        link(outside / "thesis.html", small.folder / "jobs" / name)
    assert [record.name for record in queue.stop(small.folder)] == [live.name]
    jobs = run("status", small.folder, "--json").json["jobs"]
    assert [job["state"] for job in jobs] == ["dead", "queued"]
    assert "private" not in jobs[0]["error"]


def test_a_dangling_stop_file(small, outside):
    records.write_record(small.folder, record := records.new_record(["compare"], "", os.getpid()))
    records.job_file(small.folder, record.name, "stop").symlink_to(outside / "absent")
    assert len(queue.stop(small.folder)) == 1


@pytest.mark.parametrize("name", ["", "result.json", "arrays.h5"])
def test_a_linked_result_is_not_shown(small, tmp_path, name):
    folder = diyabc.save_result(small, diyabc.estimate(small, 1))
    (folder / name).rename(tmp_path / "theirs")
    (folder / name).symlink_to(tmp_path / "theirs")
    with pytest.raises(diyabc.UserError, match=REFUSED):
        diyabc.load_result(folder)
    assert diyabc.report(small).results == []


def test_the_links_of_hdf5_are_not_followed(small, tmp_path):
    folder = diyabc.save_result(small, diyabc.estimate(small, 1))
    edit(folder, "arrays_crc32", "unknown", "result.json")
    (tmp_path / "private").write_bytes(b"word")
    with h5py.File(folder / "arrays.h5", "r+") as file:
        file.create_dataset("more", (4,), "u1", external=[(tmp_path / "private", 0, 4)])
    with pytest.raises(diyabc.UserError, match="damaged"):
        diyabc.load_result(folder)


def test_a_linked_table_is_neither_read_nor_changed(small, tmp_path):
    folder = scenario_tables(small)[0].folder
    folder.symlink_to(theirs := folder.rename(tmp_path / "theirs"))
    before = content(theirs)
    for action in (lambda: diyabc.simulate(small, 7000), lambda: diyabc.compare(small)):
        with pytest.raises(diyabc.UserError, match=REFUSED):
            action()
    assert "outside-project" in [finding.code for finding in diyabc.check(small.folder)]
    assert content(theirs) == before


def test_a_link_or_a_pipe_is_no_shard(small, outside):
    linked, piped = (list_shards(table.folder)[0].path for table in scenario_tables(small))
    linked.unlink()
    linked.symlink_to(outside / "thesis.html")
    piped.unlink()
    os.mkfifo(piped)
    assert [table.rows for table in scenario_tables(small)] == [0, 0]
    diyabc.simulate(small, 6000)
    assert_unbroken(small, 6000)


def test_the_users_own_links_work(small, tmp_path, run):
    scratch = (small.folder / "tables").rename(tmp_path / "scratch")
    (small.folder / "tables").symlink_to(scratch)
    (linked := tmp_path / "linked").symlink_to(small.folder)
    (tmp_path / "latest.html").symlink_to("first.html")
    assert run("simulate", linked, "--rows", 6100, "--json").json["added"] == 100
    assert run("compare", linked).status == 0
    made = run("report", linked, "--out", linked / ".." / "latest.html", "--json").json
    assert made["results"] == ["001-compare"]
    assert (tmp_path / "first.html").is_file()
    assert "outside-project" not in [finding.code for finding in diyabc.check(linked)]

    old = scenario_tables(small)[1].folder
    (old / "notes.txt").write_text("mine")
    edit(small.folder, "max = 20000", "max = 30000")
    assert run("tables", linked, "--remove", old.name).status == 0
    assert [path.name for path in old.iterdir()] == ["notes.txt"]

    shutil.rmtree(scratch)
    assert f"a link to {scratch}" in words(run("simulate", linked, "--rows", 10).err)


@pytest.mark.parametrize("name", ["../far.gen", "{}/far.gen", "link.gen"])
def test_data_outside_the_project_are_pointed_out(small, tmp_path, name):
    (small.folder / "link.gen").symlink_to((small.folder / "data.gen").rename(tmp_path / "far.gen"))
    edit(small.folder, "data.gen", name.format(tmp_path))
    (found,) = [each for each in diyabc.check(small.folder) if each.code == "outside-project"]
    assert found.severity == "warning"
    assert str(tmp_path / "far.gen") in found.message
