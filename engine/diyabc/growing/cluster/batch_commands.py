"""Submits, looks up and cancels jobs with the commands of Slurm, PBS or SGE."""

import getpass
import os
import re
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path

from diyabc.errors import UserError
from diyabc.model.cluster import Manager

#: The commands that submit and cancel.
_COMMANDS = {
    Manager.SLURM: ("sbatch", "scancel"),
    Manager.PBS: ("qsub", "qdel"),
    Manager.SGE: ("qsub", "qdel"),
}
#: The states of a job that is still listed but will not run.
_ENDED = {
    Manager.SLURM: r"COMPLETED|FAILED|CANCELLED|TIMEOUT|NODE_FAIL|BOOT_FAIL|OUT_OF_MEMORY|DEADLINE"
    r"|PREEMPTED|.*launch failed requeued held",
    Manager.PBS: r"[CFX]$",
    Manager.SGE: r"E",
}
#: How the status commands, which then fail, say that a job has left the queue.
_UNKNOWN_JOB = re.compile(r"invalid job id|unknown job|job has finished", re.IGNORECASE)
#: A user's profile may set these, which would hide jobs from squeue.
_FILTERS = {f"SQUEUE_{n}" for n in ("ACCOUNT", "NAMES", "PARTITION", "QOS", "STATES", "USERS")}


class Refused(Exception):
    """The batch system did not take a job."""


class BatchCommands:
    def __init__(self, manager: Manager) -> None:
        self._manager = manager
        self._submit, self.cancel_command = _COMMANDS[manager]
        #: The options that name the Slurm cluster to which a directive has sent the jobs.
        self._elsewhere: list[str] = []
        if not shutil.which(self._submit):
            raise UserError(
                f"{self._submit} is not here, so no {manager} job can be "
                "submitted. Run this on a login node, or simulate on this machine with --local."
            )

    def submit(self, script: Path) -> str:
        """Submit a script, and return the job's number."""
        done = _run([self._submit, str(script)], 120)
        # Sites print notices, with numbers of their own, around the answer.
        patterns = (r"(?:batch|Your) job(?:-array)? (\d+)", r"(?m)^(\d+)(?:[.;\[]\S*)?$", r"(\d+)")
        found = next(filter(None, (re.search(each, done.stdout) for each in patterns)), None)
        if done.returncode or not found:
            said = done.stderr.strip() or done.stdout.strip()
            raise Refused(said or f"{self._submit} gave no job number (status {done.returncode}).")
        if cluster := re.search(r"batch job \d+ on cluster (\S+)", done.stdout):
            self._elsewhere = ["-M", cluster[1]]
        return found[1]

    def cancel(self, number: str) -> bool:
        """Cancel a job, and return whether it is known to be gone."""
        done = _run([self.cancel_command, *self._elsewhere, number], 30)
        return not done.returncode or bool(_UNKNOWN_JOB.search(done.stderr))

    def ended(self, numbers: Sequence[str]) -> dict[str, str] | None:
        """Return the state of each of these jobs that has ended, or None if the queue is mute."""
        if self._manager is Manager.SLURM:
            words = ["squeue", *self._elsewhere, "-h", "-o", "%i %T %r", "-j", ",".join(numbers)]
        else:
            words = ["qstat", *(numbers if self._manager is Manager.PBS else _own_jobs())]
        done = _run(words, 15)
        complaints = [line for line in done.stderr.splitlines() if line.strip()]
        if done.returncode and not (complaints and all(map(_UNKNOWN_JOB.search, complaints))):
            return None
        ended = dict.fromkeys(numbers, "")
        for line in done.stdout.splitlines():
            if (listed := re.match(r"\s*(\d+)", line)) and listed[1] in ended:
                columns = line.split()
                state = " ".join(columns[1:] if self._manager is Manager.SLURM else columns[4:5])
                if re.match(_ENDED[self._manager], state):
                    ended[listed[1]] = state.removesuffix(" None")
                else:
                    del ended[listed[1]]
        return ended

    def error_reason(self, number: str) -> str:
        """Return why SGE could not start a job, which then has no log."""
        if self._manager is not Manager.SGE:
            return ""
        found = re.search(r"(?m)^error reason[^:]*:(.*)", _run(["qstat", "-j", number], 15).stdout)
        return found[1].strip() if found else ""


def _own_jobs() -> list[str]:
    try:
        return ["-u", getpass.getuser()]
    except (KeyError, OSError):
        return []


def _run(words: list[str], seconds: float) -> subprocess.CompletedProcess[str]:
    """Run a command. One that is missing or hangs is returned as having failed."""
    try:
        return subprocess.run(
            words,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=seconds,
            check=False,
            env={name: value for name, value in os.environ.items() if name not in _FILTERS},
            start_new_session=True,  # or Ctrl+C could lose the number of a job just submitted
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return subprocess.CompletedProcess(words, 1, "", str(error))
