"""The [cluster] section of a project file: how to ask a batch system for workers."""

from dataclasses import dataclass
from enum import StrEnum


class Manager(StrEnum):
    SLURM = "slurm"
    PBS = "pbs"
    SGE = "sge"


@dataclass(frozen=True)
class Cluster:
    manager: Manager = Manager.SLURM
    jobs: int = 4
    #: These three are for each job.
    cores: int = 8
    memory: str = "2GB"
    walltime: str = "01:00:00"
    queue: str = ""
    account: str = ""
    #: The network interface on which nodes reach each other, such as ib0.
    interface: str = ""
    #: Shell lines that each job runs first.
    setup: tuple[str, ...] = ()
    directives: tuple[str, ...] = ()
    tls: bool = True
