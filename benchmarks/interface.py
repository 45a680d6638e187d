"""How quickly the interface answers, measured on a real pseudo-terminal."""

import fcntl
import json
import os
import pty
import select
import statistics
import struct
import subprocess
import sys
import termios
import time
from pathlib import Path

import diyabc
from benchmarks.measure import ours
from diyabc.statistics.catalogue import CATALOGUE

#: Each key, and text that only its answer holds.
KEYS = [
    ("1", "Populations"),
    ("2", "The past"),
    ("\x1b[B", "2 Borgou from Somba"),
    ("\x1b[A", "1 Borgou admixed"),
    ("3", "in scenarios"),
    ("\x1b[B", "N2"),
    ("\x1b[A", "N1"),
    ("\r", "Minimum"),
    ("\x1b[B", "No estimate can"),
    ("\r", "in scenarios"),
    ("4", "Step length"),
    ("5", "off ladder"),
    ("6", "chosen"),
    ("7", "simulated rows"),
    ("8", "Analyses"),
    ("9", "Parameters under"),
    ("0", "Steps"),
]


class Terminal:
    def __init__(self, folder):
        self.master, slave = pty.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("HHHH", 24, 80, 0, 0))
        environment = os.environ | {
            "TERM": "xterm-256color",
            "DIYABC_STATE_DIR": str(folder.parent),
        }
        command = [sys.executable, "-m", "diyabc_tui", str(folder)]
        self.process = subprocess.Popen(
            command,
            stdin=slave,
            stdout=slave,
            stderr=slave,
            env=environment,
            start_new_session=True,
        )
        os.close(slave)

    def seconds_until(self, text, key=""):
        started, seen = time.perf_counter(), b""
        os.write(self.master, key.encode())
        while text.encode() not in seen:
            if not select.select([self.master], [], [], 20)[0]:
                sys.exit(f"The interface never showed {text!r}.")
            seen += os.read(self.master, 1 << 16)
        return time.perf_counter() - started

    def bytes_within(self, seconds):
        count, end = 0, time.perf_counter() + seconds
        while select.select([self.master], [], [], max(end - time.perf_counter(), 0))[0]:
            count += len(os.read(self.master, 1 << 16))
        return count

    def round_of_keys(self):
        return [(self.bytes_within(0.4), self.seconds_until(text, key))[1] for key, text in KEYS]

    def close(self):
        self.process.kill()
        self.process.wait()
        os.close(self.master)


def many_snps(_, scratch):
    plan = diyabc.plan_project(scratch / "plan", [10] * 8, 50_000, "snp")
    made = diyabc.generate(plan, 1)
    folder = diyabc.new_project(scratch / "snps", Path(made.folder) / made.files[0]).folder
    codes = json.dumps(list(CATALOGUE["snp"]))
    ours("set", folder, f"groups.1.statistics={codes}")
    terminal = Terminal(folder)
    rows = [["first screen", f"{terminal.seconds_until('Steps'):.1f} s"]]
    for name, key, text in (
        ("to Loci", "5", "minor allele"),
        ("to its last row", "\x1b[F", "snp50000"),
        ("to Statistics", "6", "chosen"),
        ("to its last row", "\x1b[F", "F4v_1.2.3.4"),
        ("switching 210 columns off", " ", "0/210"),
    ):
        terminal.bytes_within(3)
        rows.append([name, f"{1000 * terminal.seconds_until(text, key):.0f} ms"])
    terminal.close()
    columns = len(diyabc.load_project(folder).statistics) + 210
    yield "many snps", [f"with 50,000 SNPs and {columns:,} columns", "time"], rows


def interface(_, scratch):
    project = diyabc.copy_sample("cattle", scratch / "interface")
    diyabc.simulate(project, 6000)
    diyabc.save_result(project, diyabc.estimate(project, 1))
    starts = []
    for _ in range(5):
        terminal = Terminal(project.folder)
        starts.append(terminal.seconds_until("Steps"))
        terminal.close()
    ours("simulate", project.folder, "--rows", "100M", "--detach")
    terminal = Terminal(project.folder)
    try:
        terminal.seconds_until("Simulating")
        terminal.bytes_within(3)  # as while reading the first screen
        first, later = terminal.round_of_keys(), terminal.round_of_keys() + terminal.round_of_keys()
    finally:
        ours("stop", project.folder)
    terminal.bytes_within(7)  # the notice of the stop comes and goes
    idle = terminal.bytes_within(5)
    terminal.close()

    def spread(times):
        median, slowest = 1000 * statistics.median(times), 1000 * max(times)
        over = sum(seconds > 0.1 for seconds in times)
        return f"median {median:.0f} ms, slowest {slowest:.0f} ms; {over} of {len(times)} over 100"

    yield (
        "interface",
        ["measure", "result"],
        [
            ["first screen of a project (median of 5)", f"{statistics.median(starts):.2f} s"],
            ["keys while all cores simulate, first visit of each screen", spread(first)],
            ["the same, later visits", spread(later)],
            ["bytes sent in 5 idle seconds", idle],
        ],
    )
