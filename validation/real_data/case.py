"""One way of making data, and how well its data sets are analysed."""

import hashlib
import json
import shutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

import diyabc
from diyabc.editing.draft import Draft
from diyabc.observation.registry import observation_descriptions
from validation.outside_data import one_of_the_three, three_origins

SETS, UNTREATED_SETS, ROWS = 120, 40, 24_000
#: The sizes of two samples against their ancestor's, and the drift in the first and the third.
RATIOS = ("N1/NA", "N2/NA", "t/N1", "ta/N3")


def truth_of_the_three(seed):
    """The name of the scenario that `one_of_the_three` draws, and its parameters."""
    history, name = one_of_the_three(seed)
    sizes = {f"N{n}": history[each].initial_size for n, each in enumerate("ABC", 1)}
    change = next(each for each in history.events if getattr(each, "initial_size", None))
    return name, {
        **sizes,
        "NA": change.initial_size,
        "t": change.time,
        "ta": history.events[0].time,
    }


@dataclass(frozen=True)
class Case:
    #: From a folder and a seed: writes the data file and its table of populations, unless an
    #: earlier run has, and returns their paths.
    write: Callable
    #: An edit that takes the treatment out of a project again.
    untreated: Callable | None = None
    #: From the files: what the user would tell `new_project`.
    told: Callable[..., Mapping] = lambda files: {}
    scenarios: Callable = three_origins
    truth: Callable = truth_of_the_three
    is_treated: Callable = lambda project: bool(observation_descriptions(project))
    quantities: Sequence[str] = field(default=RATIOS)


def measure(work, name, case, treated):
    """Return how many projects were treated, and the figures of each data set."""
    results, count = [], 0
    for seed in range(1, (SETS if treated else UNTREATED_SETS) + 1):
        files = case.write(work / name.replace(" ", "-") / str(seed), seed)
        project = _project(work, case, files, treated)
        count += case.is_treated(project)
        # An earlier run's figures stand while the data and the project are the same.
        text = files[0].read_bytes() + (project.folder / "project.toml").read_bytes()
        kept = work / "figures" / hashlib.sha256(text + repr(case.quantities).encode()).hexdigest()
        if not kept.exists():
            kept.parent.mkdir(exist_ok=True)
            kept.write_text(json.dumps(_figures(project, case, seed)))
        results.append(json.loads(kept.read_text()))
    return count, *(np.array(each) for each in zip(*results, strict=True))


def _project(work, case, files, treated):
    """Start a project as `new` does. Projects of one design find the same rows."""
    data, populations = files
    folder = data.parent / ("treated" if treated else "untreated")
    shutil.rmtree(folder, ignore_errors=True)
    diyabc.new_project(folder, data, populations=populations, **case.told(files))
    for edit in [case.scenarios] if treated else [case.scenarios, case.untreated]:
        Draft(folder).apply(edit)
    (work / "tables").mkdir(exist_ok=True)
    (folder / "tables").symlink_to((work / "tables").resolve())
    return diyabc.load_project(folder)


def _figures(project, case, seed):
    true, values = case.truth(seed)
    diyabc.simulate(project, ROWS)
    best = max(diyabc.compare(project).support, key=lambda each: each.probability)
    formulas = [f"q{n}={each}" for n, each in enumerate(case.quantities) if each not in values]
    found = diyabc.estimate(project, true, derived=formulas).parameters
    shares, covered = [], []
    for n, each in enumerate(case.quantities):
        summary, truth = found[each if each in values else f"q{n}"], eval(each, {}, values)
        shares.append(summary.median / truth)
        covered.append(bool(summary.q025 <= truth <= summary.q975))
    return shares, covered, best.name != true and best.probability > 0.95
