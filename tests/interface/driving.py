"""Runs the interface without a terminal, and reads its screen."""

import asyncio
import functools
from contextlib import asynccontextmanager

from diyabc_tui.app import DiyabcApp


def driven(test):
    @functools.wraps(test)
    def run(*arguments, **fixtures):
        asyncio.run(test(*arguments, **fixtures))

    return run


class User:
    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app

    async def press(self, keys):
        for key in keys.split():
            await self.pilot.press(key)
            await self.pilot.pause()

    async def type(self, text):
        await self.pilot.press(*text)
        await self.pilot.pause()

    @property
    def screen(self):
        return "\n".join(strip.text for strip in self.app.screen._compositor.render_strips())

    async def sees(self, text):
        """Waits for the text, which may be wrapped over lines."""
        for _ in range(1200):
            if text in " ".join(self.screen.translate(dict.fromkeys(map(ord, "│┃▌"))).split()):
                return
            await asyncio.sleep(0.05)
        raise AssertionError(f"'{text}' is not on the screen:\n{self.screen}")


@asynccontextmanager
async def using(folder=None, size=(80, 24), **options):
    async with DiyabcApp(folder, **options).run_test(size=size, notifications=True) as pilot:
        await pilot.pause()
        yield User(pilot)
