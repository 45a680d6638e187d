"""What the interface remembers between runs. Losing it costs nothing, so errors are ignored."""

import json
from contextlib import suppress
from pathlib import Path

import msgspec

from diyabc.storage.files import state_folder, write_text

_MOST_RECENT = 12


class Preferences(msgspec.Struct):
    format: int = 1
    theme: str = ""
    recent: list[str] = msgspec.field(default_factory=list)


def read() -> Preferences:
    with suppress(OSError, ValueError, msgspec.ValidationError):
        text = (state_folder() / "preferences.json").read_bytes()
        # msgspec's own JSON refuses the undecodable bytes that a folder's name may have.
        return msgspec.convert(json.loads(text), Preferences)
    return Preferences()


def _keep(**changes: object) -> None:
    preferences = read()
    if (changed := msgspec.structs.replace(preferences, **changes)) != preferences:
        with suppress(OSError):
            write_text(
                state_folder() / "preferences.json", json.dumps(msgspec.to_builtins(changed))
            )


def keep_theme(name: str) -> None:
    _keep(theme=name)


def keep_recent(folder: Path) -> None:
    _keep(recent=list(dict.fromkeys([str(folder.resolve()), *read().recent]))[:_MOST_RECENT])
