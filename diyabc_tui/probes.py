"""Asks the engine for what needs its kernels, without ever making the interface wait."""

import asyncio
import json
import subprocess
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from textual.app import App

from diyabc.jobs.queue import engine_command


class Probes:
    """Fetches observed statistics and simulation speeds from another process, and keeps them."""

    def __init__(self, app: App[None], on_answer: Callable[[], None]) -> None:
        self._app, self._on_answer = app, on_answer
        self._answers: dict[tuple[str, str], dict[str, float] | None] = {}
        self._latest: dict[str, str] = {}
        self._turn = asyncio.Lock()

    def ask(
        self, question: str, folder: Path, text: str, arguments: dict[str, Any] | None = None
    ) -> dict[str, float] | None:
        """Return the answer for this text of a project file, or None until it has come."""
        about = {"text": text, "arguments": arguments or {}}
        self._latest[question] = key = json.dumps(about)
        if (question, key) not in self._answers:
            self._answers[question, key] = None
            order = json.dumps({"question": question, "folder": str(folder), **about})
            work: Any = partial(self._answer, question, key, order)
            self._app.run_worker(work, group="probes")
        return self._answers[question, key]

    async def _answer(self, question: str, key: str, order: str) -> None:
        async with self._turn:
            if self._latest[question] != key:
                del self._answers[question, key]
                return
            answer: Any = None
            with suppress(OSError, ValueError):
                answer = json.loads((await run_apart(engine_command("probe"), order)).stdout)
        self._answers[question, key] = answer or {}
        self._on_answer()


async def run_apart(words: list[str], order: str = "") -> subprocess.CompletedProcess[bytes]:
    """Run a command with `order` as its input. The process ends if the interface does."""
    pipe = subprocess.PIPE
    process = subprocess.Popen(words, stdin=pipe, stdout=pipe, stderr=pipe)
    try:
        output = await asyncio.to_thread(process.communicate, order.encode())
        return subprocess.CompletedProcess(words, process.returncode, *output)
    finally:
        process.kill()
