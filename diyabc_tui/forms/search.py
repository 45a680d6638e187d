"""The form of a search, which keeps up with the number of histories and the time."""

import asyncio
import json
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from diyabc.analyses.registry import analysis
from diyabc.errors import UserError
from diyabc.jobs.job import Job
from diyabc.jobs.search_forecast import planned, size_sentence, time_sentence
from diyabc.machine import thread_count
from diyabc.model.project import Project
from diyabc_tui.dialogs.form import FormDialog, Plan
from diyabc_tui.equivalent import job_command
from diyabc_tui.forms.analyses import analysis_fields, answered_job
from diyabc_tui.probes import Probes
from diyabc_tui.widgets.fields import Answers, Field, shortened

_ROLES = ("native", "introduced", "outgroup")
_ROLE = (
    "Introduced: founded lately from other samples. Outgroup: split off before all others. "
    "If unsure, leave it native."
)
_RECORD = "The generations since it was first recorded there, if you know."
#: Seconds without a key before the histories are counted.
_PAUSE = 0.25


def search_fields(project: Project) -> list[Field]:
    """Give each sample a line, in place of the lists of names that the command takes."""
    usual = analysis_fields(analysis("search"), project, "")
    numbers = " A sample's number does for its name."
    return [
        *_sample_fields(project),
        *(
            replace(each, help=each.help + numbers * (each.name in ("certain", "gene_flow")))
            for each in usual
            if each.name not in ("introduced", "outgroup")
        ),
    ]


def _sample_fields(project: Project) -> Iterator[Field]:
    for number, name in enumerate(project.data.names, 1):
        yield Field(f"role {number}", f"{number} {shortened(name, 18)}", "", _ROLE, _ROLES)
        shown = partial(_is_introduced, number)
        yield Field(f"record {number}", "  first recorded", "", _RECORD, (), "unknown", shown)


def _is_introduced(number: int, answers: Mapping[str, str]) -> bool:
    return answers[f"role {number}"] == "introduced"


def answered_search(project: Project, answers: Answers) -> Job:
    introduced, outgroups = [], []
    for number, name in enumerate(project.data.names, 1):
        word = str(number) if set(name) & set(",;=()") else name
        if _is_introduced(number, answers):
            record = answers[f"record {number}"]
            introduced.append(f"{word}={answers.count(f'record {number}')}" if record else word)
        elif answers[f"role {number}"] == "outgroup":
            outgroups.append(name)
    if outgroups[1:]:
        raise UserError("only one sample can be the outgroup.")
    roles = {"introduced": introduced, "outgroup": "".join(outgroups)}
    rest = answered_job(analysis("search"), answers).arguments
    return Job("search", {name: value for name, value in roles.items() if value} | rest)


class SearchForm(FormDialog):
    def __init__(self, project: Project, text: str, start: Callable[[Job], object]) -> None:
        """`text` is that of the project's file."""
        title = analysis("search").title
        super().__init__(title, search_fields(project), self._planned, "Start", "search")
        self._project, self._text, self._start = project, text, start
        #: For the arguments of a job, as JSON: its size, or else what is wrong with them.
        self._sizes: dict[str, str | UserError] = {}
        self._counting, self._probes = "", Probes(self.app, self._answered)

    def _planned(self, answers: Answers) -> Plan:
        job = answered_search(self._project, answers)
        return Plan(
            job_command(self._project.folder, job),
            lambda: self._start(job),
            lambda: planned(self._project, job.arguments),
        )

    def update_plan(self) -> None:
        super().update_plan()
        try:
            arguments = answered_search(self._project, self._answers()).arguments
            threads = thread_count(arguments.get("threads"))
        except UserError as error:
            self._refuse(error)
            return
        size = self._sizes.get(key := json.dumps(arguments))
        if isinstance(size, UserError):
            self._refuse(size)
        elif size:
            timed = self._probes.ask("search", self._project.folder, self._text, arguments)
            seconds = (timed or {}).get("seconds")
            later = time_sentence(seconds, threads) if seconds else "Timing it…" * (timed is None)
            self._say(f"{size} {later}")
        else:
            self._say("Counting the histories…")
            if key != self._counting:
                self._counting = key
                work: Any = partial(self._count, key, arguments)
                self.run_worker(work, group="count", exclusive=True)

    async def _count(self, key: str, arguments: dict[str, Any]) -> None:
        await asyncio.sleep(_PAUSE)
        try:
            self._sizes[key] = await asyncio.to_thread(
                lambda: size_sentence(planned(self._project, arguments))
            )
        except UserError as error:
            self._sizes[key] = error
        self._answered()

    def _answered(self) -> None:
        if self.is_attached and self in self.app.screen_stack:
            self.update_plan()
