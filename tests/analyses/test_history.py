"""Labels, years and the fitted history of an estimate."""

from dataclasses import replace

import numpy as np
import pytest

import diyabc
from diyabc.analyses.history_fitting import fit_history
from diyabc.analyses.registry import result_view
from diyabc.findings import Code, warning
from diyabc.inference.summaries import summarise_sample
from diyabc.inference.years import in_years
from diyabc.model.generation_time import GenerationTime
from diyabc.results.estimates import Estimate, Posteriors
from diyabc.results.staleness import CurrentProject
from diyabc.views.blocks import Plot, Series
from diyabc.views.history import history_block
from diyabc_tui.drawing.history import draw_history
from diyabc_tui.drawing.plots import draw_plot
from tests.interface.driving import driven, using
from tests.support import edit, make_project, uniform


def with_years(project, text):
    edit(project.folder, "format = 1\n", f"format = 1\ngeneration_time = {text}\n")
    return diyabc.load_project(project.folder)


def fitted(folder, events, columns, joint=True, findings=(), **fixed):
    """Fit a history to a posterior that is given by hand."""
    priors = {name: uniform(1, 100_000) for name in columns} | fixed
    project = make_project(folder, events, priors, samples=(5, 5))
    weights = np.ones(len(next(iter(columns.values()))))
    fields = {
        "scenarios": ["s1"],
        "parameters": {n: summarise_sample(values, weights) for n, values in columns.items()},
        "derived": {},
        "findings": list(findings),
        "provenance": None,
        "arrays": {"posterior": np.column_stack(list(columns.values())), "weights": weights},
    }
    result = (
        Estimate(**fields, kept=1, transform="none", weighted=True)
        if joint
        else Posteriors(**fields, method="forest")
    )
    return fit_history(project, project.scenarios[0], result)


BOTTLENECK = "900 900; 0 sample 1; 0 sample 2; t-db varNe 2 10; t merge 1 2"
TOGETHER = {"t": np.linspace(1000, 2000, 1001), "db": np.linspace(100, 1100, 1001)}


def test_years_carry_the_range_of_the_generation_time():
    rng = np.random.default_rng(1)
    times, weights = rng.lognormal(5, 0.2, 5000), rng.uniform(size=5000)
    found = in_years(summarise_sample(times, weights), times, weights, GenerationTime(2, 8))
    drawn = rng.choice(times, 10**6, p=weights / weights.sum()) * rng.uniform(2, 8, 10**6)
    expected = [drawn.mean(), drawn.std(), *np.quantile(drawn, [0.05, 0.5, 0.95])]
    ours = [found.mean, found.sd, found.q050, found.median, found.q950]
    assert ours == pytest.approx(expected, rel=0.005)


def test_a_generation_time_adds_years_and_leaves_the_rest(small):
    before = diyabc.estimate(small, "s2", derived=["u=t+10", "v=5*t", "w=t/N"])
    project = with_years(small, "2.5")
    after = diyabc.estimate(project, "s2", derived=["u=t+10", "v=5*t", "w=t/N"])
    assert after.parameters == before.parameters
    assert list(after.years) == ["t", "u"]
    assert after.years["t"].q950 == 2.5 * after.parameters["t"].q950
    assert "generation time of 2.5 years" in result_view(after).for_paper
    current = CurrentProject(project)
    assert current.stale_because(before) == "the generation time has changed"
    assert current.changed_since(before) is current.stale_because(after) is None


@pytest.mark.parametrize("text", ["0", "[6, 4]", "[4]", '"five"', "{ min = 4 }", "true", "nan"])
def test_a_bad_generation_time_is_named(small, text):
    with pytest.raises(diyabc.UserError, match="generation_time"):
        with_years(small, text)


def test_a_sum_follows_the_rows_only_of_a_joint_posterior(tmp_path):
    joint, apart = (
        fitted(tmp_path, BOTTLENECK, TOGETHER, joint).events[2].time for joint in (True, False)
    )
    assert (joint.q050, joint.q950) == pytest.approx((900, 900))
    assert apart.q950 - apart.q050 == pytest.approx(2000 * (1 - 0.1**0.5), rel=0.1)


@pytest.mark.parametrize(("fixed", "expected"), [({}, 1500), ({"db": 600}, 600)])
def test_medians_in_an_impossible_order_are_moved(tmp_path, fixed, expected):
    events = "900 900; 0 sample 1; 0 sample 2; t varNe 2 10; db merge 1 2"
    columns = {name: values for name, values in TOGETHER.items() if name not in fixed}
    history = fitted(tmp_path, events, columns, **fixed)
    assert [(e.action, e.drawn_at) for e in history.events[2:]] == [
        ("varNe", expected),
        ("merge", expected),
    ]
    assert "not drawn at the median" in history_block(history).caption


def test_the_axis_is_logarithmic_only_where_events_would_collapse(tmp_path):
    events = "900 900; 0 sample 1; 0 sample 2; db varNe 2 10; t merge 1 2"
    for factor, log in ((1, False), (50, True)):
        history = fitted(tmp_path, events, TOGETHER | {"t": factor * TOGETHER["t"]})
        assert ("log scale" in history_block(history).axis) is log


def test_no_generations_are_drawn_without_a_scale(tmp_path):
    history = fitted(tmp_path, BOTTLENECK, TOGETHER, findings=[warning(Code.NO_SCALE, "")])
    text = draw_history(history_block(history), 76, 18).plain
    assert "scale unknown" in text
    assert not any(number in text for number in ("900", "1,500"))


def test_gene_flow_points_the_way_that_migrants_go(tmp_path):
    events = "90 90; 0 sample 1; 0 sample 2; 0 migrate 2 1 0.01; db migrate 2 1 0; t merge 1 2"
    block = history_block(fitted(tmp_path, events, TOGETHER))
    (flow,) = block.flows
    assert (flow.source, flow.target, flow.top) == (0, 1, block.dates[0].height)
    assert "▶" in draw_history(block, 76, 18).plain


def test_a_label_never_cuts_the_numbers():
    bars = Series("", "bars", np.arange(3.0), np.ones(2))
    plot = Plot("ancestral_size", [bars], note="12,000 (4,000–29,000)")
    for each in (plot, replace(plot, label="size of the ancestor of Somba and Zebu")):
        assert plot.note in draw_plot(each, 24, 6).plain


@pytest.mark.slow
@driven
async def test_the_history_is_shown_exported_and_reported(small, tmp_path):
    project = with_years(small, "[4, 6]")
    result = diyabc.estimate(project, "s1")
    assert diyabc.estimate(project, ["s1", "s2"]).history is None
    assert diyabc.load_result(diyabc.save_result(project, result)).history == result.history
    figures = diyabc.report(project, figures=tmp_path / "figures").figures
    assert str(tmp_path / "figures" / "001-estimate-history.svg") in figures
    async with using(project.folder) as user:
        await user.press("9")
        await user.sees(result.labels["t"][:20])
        await user.press("z left")
        await user.sees("generations ago")
        await user.press("e enter")
        await user.sees("Saved")
        assert "years" in next(project.folder.glob("Fitted*.svg")).read_text()
        await user.press("escape 0 t tab tab ctrl+u")
        await user.type("2 to 3")
        await user.press("enter 9")
        await user.sees("the generation time has changed")
