"""Stands in for the commands of Slurm, PBS and SGE, and runs their jobs as local processes.

It is called with its folder, the manager, the command and that command's words. In the folder,
`plan` has a word for each job in turn, the last of which is repeated:

run     the script is run
wait    it stays in the queue
vanish  it leaves the queue without running
error   it stays in the queue, in a state of failure
refuse  it is not accepted
"""

import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

ANSWERS = {
    "slurm": "90% of your quota is used\nSubmitted batch job {}",
    "pbs": "{}.server",
    "sge": 'Your job {} ("diyabc-tui") has been submitted',
}
ROWS = {
    "slurm": ("{} {}", "PENDING Priority", "NODE_FAIL None"),
    "pbs": ("{}.server diyabc-tui me 0 {} short", "Q", "C"),
    "sge": ("  {} 0.5 diyabc-tui me {} 01/01/2026 10:00:00 1", "qw", "Eqw"),
}


def submit(folder, manager, script):
    plan, count = (folder / "plan").read_text().split(), len(list(folder.glob("*.fate")))
    fate, number = plan[min(count, len(plan) - 1)], 101 + count
    (folder / f"{number}.fate").write_text(fate)
    if fate == "refuse":
        sys.exit("job rejected: the requested parallel environment does not exist")
    (folder / f"{number}.sh").write_text(Path(script).read_text())
    if fate == "run":
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        words, environment = ["bash", f"{number}.sh"], os.environ | {"JOB": str(number)}
        job = subprocess.Popen(words, cwd=folder, env=environment, start_new_session=True, **quiet)
        (folder / f"{number}.pid").write_text(str(job.pid))
    print(ANSWERS[manager].format(number))


def kill(folder, number):
    with suppress(FileNotFoundError, ProcessLookupError):
        pid = folder / f"{number}.pid"
        os.killpg(int(pid.read_text()), signal.SIGKILL)
        pid.unlink()


def status(folder, manager, words):
    with (folder / "asked").open("a") as asked:
        asked.write("x")
    if (folder / "down").exists():
        sys.exit("cannot reach the server")
    if manager == "sge" and "-j" in words:
        print("error reason    1:    can't chdir to /nowhere")
        return
    row, alive, failed = ROWS[manager]
    gone = []
    for path in sorted(folder.glob("*.fate")):
        if path.read_text() == "vanish" or path.with_suffix(".cancelled").exists():
            gone += [path.stem] if path.stem in words else []
        else:
            print(row.format(path.stem, failed if path.read_text() == "error" else alive))
    if gone:
        sys.exit(
            "slurm_load_jobs error: Invalid job id specified"
            if manager == "slurm"
            else "\n".join(f"qstat: Unknown Job Id {number}.server" for number in gone)
        )


def main(folder, manager, command, *words):
    folder = Path(folder)
    if command in ("sbatch", "qsub"):
        submit(folder, manager, words[-1])
    elif command in ("squeue", "qstat"):
        status(folder, manager, words)
    elif (folder / "down").exists():
        sys.exit("cannot reach the server")
    else:
        (folder / f"{words[-1]}.cancelled").touch()
        kill(folder, words[-1])


if __name__ == "__main__":
    main(*sys.argv[1:])
