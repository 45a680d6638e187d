"""Each screen at two sizes. After a deliberate change: pytest tests/interface --snapshot-update."""

import json
import shutil

import pytest

from diyabc_tui.probes import Probes
from diyabc_tui.screens import simulate
from diyabc_tui.widgets.step_bar import STEP_NAMES
from tests.interface.driving import driven, using
from tests.support import STORED

CATTLE = STORED / "format-1" / "cattle"


@pytest.mark.parametrize("size", [(80, 24), (160, 48)], ids=["small", "large"])
@driven
async def test_screens(snapshot, tmp_path, monkeypatch, size):
    def ask(_, question, *__):
        """Answers that neither take time nor depend on the machine."""
        observed = json.loads((CATTLE / "expected.json").read_text())["observed"]
        return observed if question == "observed" else {"any": 1e-4}

    async def compare(user, name):
        await user.pilot.pause(0.3)
        assert "\n".join(line.rstrip() for line in user.screen.split("\n")) == snapshot(name=name)

    monkeypatch.setattr(Probes, "ask", ask)
    monkeypatch.setattr(simulate, "thread_count", lambda *_: 2)
    monkeypatch.setattr("diyabc_tui.app.wants_ascii", lambda: False)
    monkeypatch.chdir(tmp_path)
    async with using(size=size) as user:
        await compare(user, "start")
    async with using(shutil.copytree(CATTLE, tmp_path / "project"), size) as user:
        for number, step in enumerate(STEP_NAMES):
            await user.press(str(number))
            await compare(user, step)
        for name, keys in (
            ("zoom", "z"),
            ("form", "escape 8 down down down enter"),
            ("help", "f1"),
        ):
            await user.press(keys)
            await compare(user, name)
