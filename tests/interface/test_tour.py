import asyncio

from diyabc.jobs.job import Job, usual_analyses
from diyabc_tui import app
from diyabc_tui.widgets.plot import PlotView


def test_the_tour_ends_on_the_posteriors(small, monkeypatch):
    monkeypatch.setattr(app, "_TOUR_SECONDS", 0.1)
    tour = app.DiyabcApp(small, [Job("simulate", {"rows": 7000}), *usual_analyses(small)])

    async def watch():
        async with tour.run_test(size=(80, 24)) as pilot, asyncio.timeout(120):
            while not any(view.plot.title == "t" for view in tour.screen.query(PlotView)):
                await pilot.pause(0.1)
            return tour.current_mode

    assert asyncio.run(watch()) == "results"
