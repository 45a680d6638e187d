"""The process of a detached job. It is told what to do on standard input."""

import json
import os
import sys
from pathlib import Path

import msgspec

from diyabc.errors import UserError
from diyabc.jobs.job import Job
from diyabc.jobs.queue import RunningJob
from diyabc.jobs.records import Record
from diyabc.jobs.running import run_job
from diyabc.jobs.signals import cancelled_by_signals
from diyabc.progress import Cancelled, Monitor
from diyabc.project_file.load import project_from_text
from diyabc.storage.followed_folder import FollowedFolder


def main() -> None:
    order, monitor = json.load(sys.stdin), Monitor()
    folder = FollowedFolder(Path(order["folder"]), order.get("descriptor"))
    turn = RunningJob(folder, msgspec.convert(order["record"], Record), monitor)
    if hasattr(os, "nice"):
        os.nice(10)  # so that keys are answered first
    try:
        with cancelled_by_signals(monitor), turn.taken():
            project = folder.attempt(lambda path: project_from_text(order["text"], path))
            with project.location.held():
                for job in order["jobs"]:
                    done = run_job(project, Job(**job), monitor)
                    if isinstance(done, Path):
                        turn.record.results.append(done.name)
                    else:
                        turn.record.findings.extend(done.findings)
    except Cancelled:
        pass
    except (UserError, OSError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
