"""What the interface remembers between runs. Losing it costs nothing, so errors are ignored."""

from contextlib import suppress
from pathlib import Path

import msgspec

from diyabc.files import state_folder, write_text

_MOST_RECENT = 12


class Preferences(msgspec.Struct):
    format: int = 1
    theme: str = ""
    recent: list[str] = msgspec.field(default_factory=list)


def read() -> Preferences:
    with suppress(OSError, msgspec.DecodeError):
        text = (state_folder() / "preferences.json").read_bytes()
        return msgspec.json.decode(text, type=Preferences)
    return Preferences()


def _keep(**changes: object) -> None:
    preferences = read()
    if (changed := msgspec.structs.replace(preferences, **changes)) != preferences:
        with suppress(OSError):
            write_text(state_folder() / "preferences.json", msgspec.json.encode(changed).decode())


def keep_theme(name: str) -> None:
    _keep(theme=name)


def keep_recent(folder: Path) -> None:
    _keep(recent=list(dict.fromkeys([str(folder.resolve()), *read().recent]))[:_MOST_RECENT])
