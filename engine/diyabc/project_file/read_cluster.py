"""Reads the [cluster] section of a project file."""

from diyabc.model.cluster import Cluster, Manager
from diyabc.project_file.setting import Setting


def read_cluster(section: Setting) -> Cluster | None:
    if section.value is None:
        return None
    usual = Cluster()
    section.only(*vars(usual))
    words = ("memory", "walltime", "queue", "account", "interface")
    memory, walltime, queue, account, interface = (
        _line(section[n], getattr(usual, n)) for n in words
    )
    return Cluster(
        section["manager"].choice(Manager, usual.manager),
        section["jobs"].whole(1, 10_000, usual.jobs),
        section["cores"].whole(1, 1024, usual.cores),
        memory,
        walltime,
        queue,
        account,
        interface,
        tuple(map(_line, section["setup"].items())),
        tuple(map(_line, section["directives"].items())),
        section["tls"].flag(usual.tls),
    )


def _line(setting: Setting, default: str | None = None) -> str:
    """Return a setting's text, which must be one printable line.

    Control characters could hide a command from the user who is asked to allow it.
    """
    if not (text := setting.text(default)).isprintable():
        raise setting.error(f"'{setting.name}' should be plain text on one line.")
    return text
