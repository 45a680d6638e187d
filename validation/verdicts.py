"""The verdicts of `analyse` on data from a true scenario."""

import shutil

import numpy as np

import diyabc
from diyabc.analyses.verdict import Trial
from diyabc.editing.draft import Draft
from validation.page import simulated, table

SETS = 70


def _ten_loci(values, _):
    """The cattle's scenarios with a third of their loci, so that many choices are doubtful."""
    group = values["groups"][0]
    group["loci"] = dict(list(group["loci"].items())[:10])


def verdicts(options):
    folder = options.work / "verdicts"
    if not folder.exists():
        diyabc.copy_sample("cattle", folder)
        Draft(folder).apply(_ten_loci)
    project, found = simulated(folder, None, 60_000), {}
    for scenario in project.scenarios:
        shutil.rmtree(files := folder / "files", ignore_errors=True)
        for file in diyabc.generate(project, scenario.name, count=SETS, out=files).files:
            shutil.copyfile(files / file, folder / "simulated.gen")
            Draft(folder).apply(_simulated_data)
            trial = Trial(diyabc.load_project(folder), "auto", 100, {"monitor": None})
            chosen = trial.chosen.support
            found.setdefault(trial.verdict, []).append(
                (chosen.name != scenario.name, 1 - chosen.probability)
            )
    rows = [
        [f"`{verdict}`", len(own), int(np.sum(own, 0)[0]), f"{np.sum(own, 0)[1]:.1f}"]
        if own
        else [f"`{verdict}`", 0, "", ""]
        for verdict in ("supported", "open", "rejected")
        for own in [found.get(verdict)]
    ]
    columns = ["verdict", "data sets", "about a wrong scenario", "as its probabilities expect"]
    yield "verdicts", table(columns, rows)


def _simulated_data(values, _):
    values["data"]["file"] = "simulated.gen"
    for number, sample in enumerate(values["samples"], 1):
        sample["populations"] = [number]
