"""Writes the script of a batch job: the same one to show to the user and to submit."""

import importlib
import math
import re
import shlex
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from diyabc.errors import UserError
from diyabc.model.cluster import Cluster, Manager
from diyabc.storage.files import state_folder

#: What a job writes last in its log, unless it is killed outright.
END_MARK = "diyabc-tui: the job ended"
KEY, CERTIFICATE = "key.pem", "certificate.pem"
_BEAT_SECONDS = 5
_MIB = 2**20
_SGE_MEMORY = r"[\s,](\w*mem\w*|[hs]_(rss|data)|virtual_free|vf|mf)="


@dataclass(frozen=True)
class JobFiles:
    """Names the files of one job, in the folder of its run."""

    folder: Path
    name: str

    @property
    def script(self) -> Path:
        return self.folder / f"{self.name}.sh"

    @property
    def log(self) -> Path:
        """The job's log. It writes this itself, since PBS hands over output only at the end."""
        return self.folder / f"{self.name}.log"

    @property
    def output(self) -> Path:
        """The file in which the batch system says why it killed the job."""
        return self.folder / f"{self.name}.out"

    @property
    def heartbeat(self) -> Path:
        return self.folder / f"{self.name}.alive"


def optional_module(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        raise UserError(
            "clusters need the 'cluster' extra. In the clone, run: pip install '.[cluster]'"
        ) from None


def jobqueue_class(manager: Manager, kind: str) -> Any:
    """Return dask-jobqueue's class of this kind, 'Job' or 'Cluster'."""
    return getattr(optional_module(f"dask_jobqueue.{manager}"), f"{manager.upper()}{kind}")


def runs_folder() -> Path:
    return state_folder().absolute() / "cluster"


def job_script(
    settings: Cluster, scheduler: str = "SCHEDULER", files: JobFiles | None = None
) -> str:
    """Return what a job runs, with SCHEDULER, RUN and WORKER for names that are not yet known."""
    files = files or JobFiles(runs_folder() / "RUN", "WORKER")
    resources, directives, skipped = _requests(settings)
    output = shlex.quote(str(files.output))
    joined = ["-j oe"] if settings.manager is Manager.PBS else []
    job = jobqueue_class(settings.manager, "Job")(
        scheduler,
        name=files.name,
        cores=settings.cores,
        processes=1,  # the kernels free the interpreter's lock, so threads suffice
        memory=settings.memory,
        walltime=settings.walltime or Cluster.walltime,
        queue=settings.queue or None,
        **{"project" if settings.manager is Manager.SGE else "account": settings.account or None},
        **resources,
        job_name="diyabc-tui",
        job_directives_skip=skipped,
        job_extra_directives=[
            *directives,
            f"-o {output}",
            f"-e {output}",
            *joined,
            *settings.directives,
        ],
        job_script_prologue=[*_signs_of_life(files), *settings.setup],
        python=shlex.quote(sys.executable),
        interface=shlex.quote(settings.interface) if settings.interface else None,
        worker_extra_args=_worker_options(settings, files.folder),
        nanny=False,
        death_timeout=120,
    )
    return str(job.job_script())


def _requests(settings: Cluster) -> tuple[dict[str, Any], list[str], list[str]]:
    """Return the options and directives that ask for cores and memory, and the lines to omit.

    They are spelt out, or Dask's own configuration would win over the section. A request that
    the user's directives make too is omitted, since batch systems refuse or add up some pairs.
    """
    memory, theirs = _memory_bytes(settings), " ".join(["", *settings.directives])
    module = optional_module(f"dask_jobqueue.{settings.manager}")
    if settings.manager is Manager.SLURM:
        options = {"job_cpu": settings.cores, "job_mem": module.slurm_format_bytes_ceil(memory)}
        return options, [], ["--mem="] if re.search(r"\s--mem(-per-\w+)?[=\s]", theirs) else []
    if settings.manager is Manager.PBS:
        chunk = f"select=1:ncpus={settings.cores}:mem={module.pbs_format_bytes_ceil(memory)}"
        replaced = re.search(r"(\s-l|[\s,])(select|nodes|ncpus)=", theirs)
        return {"resource_spec": chunk}, [], ["-l select="] if replaced else []
    environment = re.search(r"\s-pe\s+\S+(?:\s+([1-9]\d*))?", theirs)
    slots = int(environment[1] or settings.cores) if environment else settings.cores
    # Not h_vmem, which kills a job for its address space: threads reserve far more than they use.
    options = {"resource_spec": f"mem_free={math.ceil(memory / slots / _MIB)}M"}
    # By default SGE ignores a script's first line, and may run it with csh.
    directives = ["-S /bin/bash", *([] if environment else [f"-pe smp {slots}"])]
    return options, directives, ["-l mem_free="] if re.search(_SGE_MEMORY, theirs) else []


def _memory_bytes(settings: Cluster) -> int:
    try:
        memory = int(optional_module("dask.utils").parse_bytes(settings.memory))
    except (ValueError, OverflowError):
        memory = 0
    if memory <= _MIB:  # a bare number would be taken as bytes
        raise UserError(
            "the [cluster] section cannot be used: 'memory' should be an amount with its unit, "
            f"such as 2GB, not '{settings.memory}'."
        )
    return memory


def _signs_of_life(files: JobFiles) -> list[str]:
    """Return the shell lines by which a job shows that it runs, and that it has ended."""
    return [
        "# Keep a log, and show that the job is alive.",
        f"diyabc_log={shlex.quote(str(files.log))}",
        f"diyabc_alive={shlex.quote(str(files.heartbeat))}",
        'touch "$diyabc_log" "$diyabc_alive" && exec >>"$diyabc_log" 2>&1',
        f'trap \'echo "{END_MARK} (status $?)" >>"$diyabc_log"; rm -f "$diyabc_alive"\' EXIT',
        '(while [ -e "$diyabc_alive" ]; do',
        f'  kill -0 $$ 2>/dev/null || {{ echo "{END_MARK}"; break; }}',
        f'  touch -c "$diyabc_alive"; sleep {_BEAT_SECONDS}',
        "done &)",
        " ",  # dask-jobqueue drops empty lines
    ]


def _worker_options(settings: Cluster, folder: Path) -> list[str]:
    # Near its limit a worker would pause for ever. The batch system kills it, and says why.
    options = ["--memory-limit", "0", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    if settings.tls:
        key, certificate = (shlex.quote(str(folder / name)) for name in (KEY, CERTIFICATE))
        options += ["--protocol", "tls://", "--tls-key", key]
        options += ["--tls-cert", certificate, "--tls-ca-file", certificate]
    return options
