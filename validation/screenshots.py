"""Makes the README's screenshots, from a real analysis of the cattle sample."""

import asyncio
import os
import re
import tempfile
from pathlib import Path

import diyabc
from diyabc_tui.app import DiyabcApp
from validation.page import DOCS, simulated


async def take(folder):
    app = DiyabcApp(folder)
    async with app.run_test(size=(108, 28)) as pilot:
        for name, key in (("scenarios", "2"), ("conclusion", "9")):
            await pilot.press(key)
            await pilot.pause(1)
            # The picture should not fetch fonts from anywhere.
            picture = re.sub(r"@font-face \{.*?\}", "", app.export_screenshot(), flags=re.DOTALL)
            (DOCS / "images" / f"{name}.svg").write_text(picture, encoding="utf-8")


with tempfile.TemporaryDirectory() as scratch:
    os.environ.update(DIYABC_STATE_DIR=scratch, COLORTERM="truecolor")
    os.environ.pop("NO_COLOR", None)
    project = simulated(Path(scratch) / "cattle", "cattle", 300_000)
    diyabc.save_result(project, diyabc.analyse(project))
    asyncio.run(take(project.folder))
