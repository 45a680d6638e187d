"""Growing the reference table, and what is stored."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Static

from diyabc.editing.document import Values
from diyabc.editing.draft import Edit
from diyabc.errors import UserError, counted
from diyabc.findings import Finding
from diyabc.growing.cluster.batch_system import allow, is_allowed
from diyabc.growing.cluster.job_script import job_script
from diyabc.jobs.job import Job
from diyabc.jobs.removal import remove_idle_table
from diyabc.jobs.status import jobs_table
from diyabc.machine import thread_count
from diyabc.model.cluster import Cluster
from diyabc.model.project import Coalescence, Project
from diyabc.table.inventory import StoredTable, stored_tables
from diyabc.table.reference import scenario_tables
from diyabc.views.blocks import Table
from diyabc.views.project import scenarios_table, stored_table
from diyabc_tui.dialogs.form import FormDialog, Plan
from diyabc_tui.dialogs.simple import Confirm
from diyabc_tui.equivalent import command, job_command
from diyabc_tui.forms.cluster import cluster_fields, set_cluster
from diyabc_tui.forms.simulation import HERE, answered_simulation, forecast, simulation_fields
from diyabc_tui.screens.step import StepScreen
from diyabc_tui.widgets.fields import Answers, Field
from diyabc_tui.widgets.grid import Grid
from diyabc_tui.widgets.text import PlainText


class SimulateScreen(StepScreen):
    step = "simulate"
    AUTO_FOCUS = "#scenarios"
    DEFAULT_CSS = """
    SimulateScreen #scenarios, SimulateScreen #aside { height: auto; max-height: 35%; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter,s", "simulate", "Simulate"),
        Binding("e", "settings", "Settings", tooltip="Change the seed or the algorithm"),
        Binding("c", "cluster", "Cluster", tooltip="Set up a Slurm, PBS or SGE cluster"),
        Binding("d,delete", "remove", "Delete table", tooltip="Delete a table that was set aside"),
    ]

    def compose_step(self) -> ComposeResult:
        self._scenarios, self._aside, self._jobs = Grid("scenarios"), Grid("aside"), Grid("jobs")
        self._set_aside: list[StoredTable] = []
        yield PlainText(id="about", classes="prose")
        yield from (self._scenarios, self._aside, self._jobs)
        yield PlainText(id="failure", classes="prose error")

    def show(self) -> None:
        project = self.session.state.project
        self._set_aside = [t for t in stored_tables(project) if not t.in_use] if project else []
        table = stored_table(self._set_aside)
        self._aside.show(Table("Set aside", table.columns[:-1], [row[:-1] for row in table.rows]))
        self._aside.display = bool(self._set_aside)
        self.show_jobs()
        self._show_speed()
        if isinstance(dialog := self.app.screen, FormDialog) and dialog.is_mounted:
            dialog.update_plan()  # the estimate of time may just have come

    def show_jobs(self) -> None:
        super().show_jobs()
        self._jobs.show(jobs_table(self.session.records))
        self.on_grid_moved()
        if project := self.session.state.project:
            self._scenarios.show(scenarios_table(scenario_tables(project, "simulated")))

    def on_grid_moved(self) -> None:
        records, shown = self.session.records, self.query_one("#failure", Static)
        error = records[-1 - min(self._jobs.cursor, len(records) - 1)].error if records else None
        if shown.display or error:
            shown.display = bool(error)
            shown.update(f"! {error}")

    def _speed(self) -> dict[str, float] | None:
        state = self.session.state
        return (
            self.session.probes.ask("speed", state.folder, state.text)
            if state.project and not self.session.live
            else None
        )

    def _show_speed(self) -> None:
        text = "Each row is one data set like yours, simulated with parameters from the priors."
        if speed := self._speed():
            rate = thread_count() * len(speed) / sum(speed.values())
            text += f" This machine makes about {float(f'{rate:.2g}'):,.0f} a second."
        self.query_one("#about", Static).update(f"{text} Jobs carry on after you quit.")

    def own_problems(self) -> list[Finding]:
        return [p for p in self.session.problems if p.severity == "error"] or super().own_problems()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        allowed = super().check_action(action, parameters)
        return allowed and (
            action != "remove" or (self.focused is not None and self.focused.id == "aside")
        )

    def action_simulate(self) -> None:
        if errors := self.own_problems():
            self.session.tell(f"Put this right first: {errors[0].message}", error=True)
            return
        project = self.project

        def plan(answers: Answers) -> Plan:
            job, cluster = answered_simulation(project, answers)
            local = {"cluster": None, "local": bool(project.cluster) and answers["where"] == HERE}
            return Plan(
                job_command(project.folder, Job(job.kind, job.arguments | local)),
                lambda: self._start(job, cluster),
                lambda: cluster and job_script(cluster),
                forecast(project, job, cluster, self._speed()),
            )

        form = FormDialog("Simulate", simulation_fields(project), plan, "Start", self.topic)
        self.app.push_screen(form)

    def _start(self, job: Job, cluster: Cluster | None) -> None:
        def start() -> None:
            if cluster and cluster != self.project.cluster:
                self.session.tell("Not started: the [cluster] section has changed.", error=True)
                return
            if cluster:
                allow(cluster)
            self.session.start([job])

        if cluster and not is_allowed(cluster):
            title = f"Submit {counted(cluster.jobs, 'job')} that run this?"
            self.app.push_screen(Confirm(title, job_script(cluster), "Allow", start))
        else:
            start()

    def action_cluster(self) -> None:
        fields = cluster_fields(self.project.cluster)
        self.edit_form(
            "Cluster", fields, lambda answers: lambda values, _: set_cluster(values, answers)
        )

    def action_settings(self) -> None:
        def edit_of(answers: Answers) -> Edit:
            def edit(values: Values, _: Project) -> None:
                settings = {"seed": answers.count("seed"), "coalescence": answers["coalescence"]}
                values.setdefault("simulation", {}).update(settings)

            return edit

        fields = [
            Field("seed", "Seed", str(self.project.seed), "The same seed gives the same rows."),
            Field(
                "coalescence",
                "Coalescence",
                self.project.coalescence,
                "Auto goes generation by generation only where a population is very small.",
                list(Coalescence),
            ),
        ]
        self.edit_form("Simulation settings", fields, edit_of)

    def action_remove(self) -> None:
        table = self._set_aside[self._aside.cursor]

        def remove() -> None:
            try:
                remove_idle_table(self.project, table.fingerprint)
            except (UserError, OSError) as error:
                self.session.tell(str(error), error=True)
            self.set_focus(self._scenarios)
            self.reload()

        same = command("tables", self.session.folder, "--remove", table.fingerprint)
        text = f"{table.rows:,} rows of '{table.scenario}'. This cannot be undone.\n$ {same}"
        self.app.push_screen(Confirm("Delete this table?", text, "Delete", remove))
