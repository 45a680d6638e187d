"""The keys that work on a screen just now, for the help and the command palette."""

from typing import Any, NamedTuple

from textual.screen import Screen

from diyabc.display import visible
from diyabc.findings import Finding


class Key(NamedTuple):
    key: str
    shown: str
    does: str


def own_keys(screen: Screen[Any]) -> list[Key]:
    """List the keys that work on a screen now.

    Those that Textual gives every widget are left out, since they do what anyone would expect.
    """
    keys: dict[str, Key] = {}
    for key, (node, binding, *_) in screen.active_bindings.items():
        ours = (kind for kind in type(node).__mro__ if kind.__module__.startswith("diyabc_tui"))
        declared = {b.description for kind in ours for b in vars(kind).get("BINDINGS", ())}
        if binding.description and binding.description in declared:
            does = binding.tooltip or binding.description
            keys.setdefault(does, Key(key, screen.app.get_key_display(binding), does))
    general = ("go(", "travel", "fix", "start", "help", "quit", "app.")
    return sorted(
        keys.values(),
        key=lambda k: screen.active_bindings[k.key].binding.action.startswith(general),
    )


def with_key(finding: Finding) -> str:
    """Give a finding's message, with the key that fixes it if there is one."""
    text = visible(finding.message).replace("Add the condition", "Press f to add the condition")
    return f"{text} Press f to do so." if finding.fix else text
