"""A model whose rows would never end is refused, and any row can be stopped half way."""

import json
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager

import psutil
import pytest

import diyabc
from diyabc import limits
from diyabc.exchange.demes_import import import_demes
from diyabc.jobs.queue import stop
from diyabc.progress import Cancelled
from diyabc.simulation.simulator import Simulator
from tests.jobs.processes import stored_rows, until
from tests.simulation.test_sequences import sequence_project
from tests.support import make_project, mutation, slow, snp_text, uniform, write_project

#: Far longer than a stop takes, and far shorter than these rows.
PATIENCE = 10
THREE = "100 100 100; 0 sample 1; 0 sample 2; 0 sample 3; 0 migrate 1 2 0.1; 0 migrate 2 1 0.1"
LATE = "1e11 merge 1 2; 1e11 merge 1 3"
LINKED = f"{THREE}; 0 migrate 2 3 0.1; 0 migrate 3 2 0.1"
ENDLESS = f"{THREE}; {LATE}"
SMALL = {"samples": (2, 2, 2), "mutations": mutation(1e-9)}


@pytest.mark.parametrize(
    "events",
    [
        ENDLESS,
        f"{THREE}; 0 migrate 3 1 1e-13; {LATE}",
        f"{THREE}; 9e10 migrate 3 1 0.1; {LATE}",
        f"{THREE}; 0 migrate 3 1 0.1; 1 migrate 3 1 0; {LATE}",
        f"{LINKED.replace('0 sample 3', '9e10 sample 3')}; {LATE}",
        f"{THREE}; t merge 1 2; t merge 1 3",
    ],
    ids=["unlinked", "weak link", "late link", "brief link", "old sample", "drawn time"],
)
def test_lineages_that_migrate_for_ever_are_refused(tmp_path, events):
    project = make_project(tmp_path, events, {"t": uniform(10, 1e11)}, **SMALL)
    (problem,) = (p for p in diyabc.check(project.folder) if p.severity == "error")
    assert problem.code == "too-much-work"
    assert "cannot meet the others" in problem.message


@pytest.mark.parametrize(
    "events",
    [
        f"{LINKED}; {LATE}",
        f"{THREE}; 0 migrate 3 1 0.01; {LATE}",
        f"{THREE}; 500 merge 1 2; 1e11 merge 1 3",
        f"{THREE}; 500 migrate 1 2 0; {LATE}",
        f"100 {LINKED}; 0 migrate 1 4 1e-13; {LATE}; 1e11 merge 1 4",
    ],
    ids=["islands", "one way", "early merge", "migration ends", "faint ghost"],
)
def test_a_distant_merge_that_costs_nothing_is_allowed(tmp_path, events):
    assert diyabc.simulate(make_project(tmp_path, events, **SMALL), 5).rows == 5


def roots(folder, *migrations):
    demes = "".join(f"- {{name: {name}, epochs: [{{start_size: 100}}]}}\n" for name in "ABC")
    links = "".join(f"- {{{migration}, rate: 0.01}}\n" for migration in migrations)
    (folder / "in.yaml").write_text(f"time_units: generations\ndemes:\n{demes}migrations:\n{links}")
    return folder / "in.yaml"


@pytest.mark.parametrize(
    "migrations",
    [
        ["demes: [A, B]"],
        ["demes: [A, B]", "demes: [B, C], start_time: 500"],
        ["source: B, dest: A", "source: C, dest: A"],
    ],
)
def test_roots_that_never_meet_are_not_imported(tmp_path, migrations):
    with pytest.raises(diyabc.UserError, match=r"in\.yaml.*never meet.*joins B.* C\."):
        import_demes(roots(tmp_path, *migrations), tmp_path / "new")
    assert [path.name for path in tmp_path.iterdir()] == ["in.yaml"]


def test_roots_joined_one_way_are_imported(tmp_path):
    import_demes(roots(tmp_path, "demes: [A, B]", "source: A, dest: C"), tmp_path / "new")
    assert diyabc.simulate(diyabc.load_project(tmp_path / "new"), 5).rows == 5


def unmet_conditions(folder):
    names = [f"t{number}" for number in range(40)]
    events = "9; 0 sample 1; " + "; ".join(f"{name} varNe 1 9" for name in names)
    priors = dict.fromkeys(names, uniform(0, 1e6)) | {"conditions": ["+".join(names) + "<9"]}
    return make_project(folder, events, priors)


def snps(folder, events, samples):
    group = {"marker": "snp", "statistics": ["HWm"]}
    return make_project(folder, events, data=snp_text(samples, "AA"), groups=[group])


APART = "1 1; 0 sample 1; 0 sample 2; 1e12 merge 1 2"
LONG_ROWS = {
    "migration": lambda folder: make_project(folder, ENDLESS, **SMALL),
    "generations": lambda folder: make_project(folder, ENDLESS, **SMALL, coalescence="generations"),
    "microsatellite mutations": lambda folder: make_project(
        folder, APART, samples=(1, 1), mutations=mutation(0.1)
    ),
    "substitutions": lambda folder: sequence_project(folder, APART, (1, 1), "JK", 1e-5),
    "sequence genealogy": lambda folder: sequence_project(folder, ENDLESS, (2, 2, 2), "JK", 1e-9),
    "SNP genealogy": lambda folder: snps(folder, ENDLESS, (2, 2, 2)),
    "conditions": unmet_conditions,
}


@contextmanager
def running(work):
    """Do the work on a thread, which must have raised `Cancelled` soon after the block."""
    outcome = []

    def run():
        try:
            work()
        except Cancelled:
            outcome.append("cancelled")

    (thread := threading.Thread(target=run, daemon=True)).start()
    yield thread
    thread.join(PATIENCE)
    assert outcome == ["cancelled"]


def busy(process=None, seconds=0.1):
    """Wait until the process has worked for so much longer."""
    process = psutil.Process(process and process.pid)
    start = process.cpu_times().user
    until(lambda: process.cpu_times().user > start + seconds)


@pytest.mark.parametrize("loop", LONG_ROWS)
def test_every_long_loop_sees_a_stop(tmp_path, loop):
    project = LONG_ROWS[loop](tmp_path)
    simulator = Simulator(project, project.scenarios[0])
    simulator.prepare(diyabc.Monitor())
    with running(lambda: simulator.rows(0, 1)):
        busy()
        simulator.stop()


JOBS = {
    "simulate": lambda project, **more: diyabc.simulate(project, 4, **more),
    "generate": lambda project, **more: diyabc.generate(project, 1, count=3, **more),
    "accuracy": lambda project, **more: diyabc.accuracy(project, 1, values={"t": 1e11}, **more),
}


@pytest.mark.parametrize("job", JOBS)
def test_a_cancelled_job_keeps_no_part_of_a_row(tmp_path, monkeypatch, job):
    monkeypatch.setattr(limits, "WORK", float("inf"))
    priors = {"t": uniform(10, 20) if job == "accuracy" else uniform(1e11, 2e11)}
    events = f"{THREE}; t merge 1 2; t merge 1 3"
    project = make_project(tmp_path, events, priors, samples=(2, 2, 2))
    rows = diyabc.simulate(project, 1000).rows if job == "accuracy" else 0
    monitor = diyabc.Monitor()
    with running(lambda: JOBS[job](project, monitor=monitor)):
        until(lambda: monitor.latest.stage.startswith(("Simulating", "Writing")))
        busy()
        monitor.cancel()
    assert stored_rows(project) == rows
    assert not list(tmp_path.glob("generated/*"))


@contextmanager
def unlimited(code, *words):
    """A process that refuses no model for its work."""
    code = f"import diyabc.limits; diyabc.limits.WORK = float('inf'); {code}"
    pipe = subprocess.PIPE
    with subprocess.Popen(
        [sys.executable, "-c", code, *words],
        stdin=pipe,
        stdout=pipe,
        stderr=pipe,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.mark.parametrize(
    ("job", "how"),
    [
        ("generate", signal.SIGTERM),
        slow("generate", signal.SIGINT),
        slow("generate", "stop"),
        slow("simulate", signal.SIGTERM),
        slow("simulate", signal.SIGINT),
        slow("simulate", "stop"),
    ],
)
def test_a_command_stops_within_a_row(tmp_path, job, how):
    project = make_project(tmp_path, ENDLESS, **SMALL)
    option = "--rows=4" if job == "simulate" else "--scenario=1"
    with unlimited("import diyabc_tui.__main__", job, tmp_path, option) as process:
        assert any(line.startswith(("Simulating", "Writing")) for line in process.stderr)
        busy(process)
        stop(tmp_path) if how == "stop" else process.send_signal(how)
        assert process.wait(PATIENCE) == 1
        assert "Traceback" not in process.stderr.read()
    assert stored_rows(project) == 0


@pytest.mark.parametrize("how", ["interface gone", slow("interrupt"), slow("time")])
def test_the_speed_probe_ends_within_a_row(tmp_path, how):
    text = (write_project(tmp_path, ENDLESS, **SMALL) / "project.toml").read_text()
    code = f"""import sys, diyabc.jobs.probe as p
p.MOST_SECONDS, rows = {0.2 if how == "time" else 600}, p.Simulator.rows
p.Simulator.rows = lambda self, a, b: print(b, file=sys.stderr) or rows(self, a, b)
p.main()"""
    with unlimited(code) as process:
        with process.stdin:
            json.dump({"question": "speed", "folder": str(tmp_path), "text": text}, process.stdin)
        assert "1\n" in process.stderr
        if how == "interface gone":
            process.stdout.close()
        elif how == "interrupt":
            busy(process)
            process.send_signal(signal.SIGINT)
        process.wait(PATIENCE)
        assert how != "time" or process.stdout.read() == "null"
