"""Cost over time for each of Limburg's scenarios, as a picture for the docs."""

import math
from pathlib import Path

import plotly.graph_objects as go
from playwright.sync_api import sync_playwright
from plotly.subplots import make_subplots

from benchmarks.measuring import TEXTBOOK_SECONDS, Run
from benchmarks.results import Results
from tests.dashboard.chromium import launch

_COLOURS = {"default": "#0072B2", "textbook": "#D55E00"}
_ACROSS, _WIDTH, _ROW_HEIGHT = 4, 1280, 330


def write_chart(results: Results, path: Path) -> None:
    figure = _figure(results)
    with sync_playwright() as playwright:
        page = launch(playwright).new_page()
        page.set_viewport_size({"width": _WIDTH + 40, "height": 1000})
        page.set_content(figure.to_html(config={"staticPlot": True}))
        page.locator(".main-svg").first.screenshot(path=path)


def _figure(results: Results) -> go.Figure:
    cases = results.samples
    rows = math.ceil(len(cases) / _ACROSS)
    titles = [case.name for case in cases]
    figure = make_subplots(rows, _ACROSS, subplot_titles=titles, vertical_spacing=0.16)
    named: set[str] = set()
    for place, case in enumerate(cases):
        for engine, runs in (("textbook", case.textbook), ("default", case.default)):
            for run in (run for run in runs if run.costs):
                steps = _steps(run, engine, case.lowest_cost, in_legend=engine not in named)
                figure.add_trace(steps, row=place // _ACROSS + 1, col=place % _ACROSS + 1)
                named.add(engine)
    seconds = [math.log10(0.05), math.log10(1.3 * TEXTBOOK_SECONDS)]
    figure.update_xaxes(type="log", range=seconds, tickvals=[0.1, 1, 10, 100], title="seconds")
    figure.update_yaxes(
        type="log", range=[-0.06, 2.05], tickvals=[1, 2, 5, 10, 20, 50, 100], ticksuffix="×"
    )
    return figure.update_layout(
        template="plotly_white",
        width=_WIDTH,
        height=rows * _ROW_HEIGHT,
        title="Cost as a multiple of the lowest found, one line a seed, until the solve ends",
        legend={"x": 0.85, "y": 0.2},
        margin={"l": 50, "r": 20, "b": 50},
    )


def _steps(run: Run, engine: str, lowest: float, in_legend: bool) -> go.Scatter:
    points = [*run.costs, (run.seconds, run.costs[-1][1])]
    return go.Scatter(
        x=[moment for moment, _ in points],
        y=[cost / lowest for _, cost in points],
        mode="lines",
        line={"shape": "hv", "color": _COLOURS[engine], "width": 2},
        name=engine,
        showlegend=in_legend,
    )
