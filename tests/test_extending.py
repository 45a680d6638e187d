"""A new method, or a new analysis, needs only its own module and its name in a list."""

import json
import sys
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Annotated, ClassVar

import numpy as np
import pytest
import typer
from typer.testing import CliRunner

import diyabc
from diyabc.analyses import settings
from diyabc.analyses.declaration import Analysis
from diyabc.analyses.registry import analysis
from diyabc.inference.marginal import Marginal
from diyabc.inference.training_rows import TrainingRows
from diyabc.methods import registry
from diyabc.methods.base import Chooser, Estimator, Method, Predictions
from diyabc.options import Input, Option
from diyabc.results.result import Result, provenance
from diyabc.views.blocks import View
from diyabc_tui.cli import main
from diyabc_tui.cli.analyses import analysis_command
from diyabc_tui.forms.analyses import analysis_fields

Near = Annotated[int, Option(Input.COUNT, "Near", "The rows that count.")]


def nearest(training, data_sets, count):
    return [
        np.argsort(((training.rows - target) ** 2).sum(axis=1))[:count]
        for target in training.scaled(data_sets)
    ]


@dataclass(eq=False, kw_only=True)
class RejectionChooser(Chooser):
    name: ClassVar[str] = "rejection"
    near: Near = 100

    def choose(self, data_sets):
        training = TrainingRows(self.reference)
        rows = nearest(training, data_sets, self.near)
        shares = np.array([np.bincount(training.scenario[own], minlength=2) for own in rows])
        return {self.name: Predictions(shares / self.near, shares.argmax(axis=1))}


@dataclass(eq=False, kw_only=True)
class RejectionEstimator(Estimator):
    name: ClassVar[str] = "rejection"
    near: Near = 100

    def map_posteriors(self, data_sets, use):
        training, weights = TrainingRows(self.reference), np.full(self.near, 1 / self.near)
        values = self.quantities.evaluate(training.parameters(self.quantities.columns))
        return [
            [use(Marginal(column, weights), test, i) for i, column in enumerate(values[rows].T)]
            for test, rows in enumerate(nearest(training, data_sets, self.near))
        ]


@pytest.fixture
def _with_rejection(monkeypatch):
    module = SimpleNamespace(METHOD=Method(RejectionChooser, RejectionEstimator), __spec__=None)
    monkeypatch.setitem(sys.modules, "diyabc.methods.rejection", module)
    monkeypatch.setattr(registry, "METHODS", (*registry.METHODS, "rejection"))


@pytest.mark.usefixtures("_with_rejection")
def test_a_new_method_works_in_every_analysis_and_in_the_report(small):
    one, few = ["--scenario", "1"], ["--tests", "20"]
    for words in (["compare"], ["estimate", *one], ["confidence", *few], ["accuracy", *one, *few]):
        with pytest.raises(SystemExit, match=r"^0$"):
            main([*words, str(small.folder), "--method", "rejection", "--near", "50"])
        fields = {field.name: field for field in analysis_fields(analysis(words[0]), small, "s1")}
        assert "rejection" in fields["method"].choices
        assert fields["near"].shown({"method": "rejection"})
        assert not fields["near"].shown({"method": "forest"})
    results = list(map(diyabc.load_result, diyabc.saved_results(small)))
    assert [result.provenance.settings["near"] for result in results] == [50] * 4
    direct = diyabc.compare(small, direct=50).scenarios
    assert [s.probability for s in results[0].scenarios] == pytest.approx(
        [s.direct for s in direct]
    )
    assert results[0].fit == diyabc.prior_check(small).overall
    assert len(diyabc.report(small).results) == 4
    assert "by the rejection method" in (small.folder / "report.html").read_text()
    with pytest.raises(diyabc.UserError, match="'near' is a setting of the rejection method"):
        diyabc.compare(small, near=50)


@dataclass(frozen=True, kw_only=True, eq=False)
class Tally(Result):
    kind: ClassVar[str] = "tally"
    total: int


def test_a_new_analysis_gets_its_command_form_and_provenance(small, monkeypatch):
    declared = Analysis("tally", "Tally", "How many?", "", lambda r: View("", str(r.total), "", []))

    @declared.function
    def tally(project, *, near: Near = 3, seed: settings.Seed = 1, monitor=None):
        """Count."""
        return Tally(total=2 * near, findings=[], provenance=provenance(project, [], [], {}))

    module = SimpleNamespace(ANALYSIS=declared, __spec__=None)
    monkeypatch.setitem(sys.modules, "diyabc.analyses.tally", module)
    (app := typer.Typer()).command()(analysis_command(declared))
    printed = CliRunner().invoke(app, [str(small.folder), "--near", "2k", "--json"]).stdout
    assert json.loads(printed)["provenance"]["settings"] == {"near": 2000, "seed": 1}
    assert diyabc.load_result(diyabc.saved_results(small)[0]).total == 4000
    assert [field.value for field in analysis_fields(declared, small, "")] == ["3", "1"]
