"""The passengers' key figures, and what they rest on."""

from typing import Any

from dash import Output, html

from components.dashboard.controls import button, explained
from components.dashboard.passengers import job
from components.dashboard.passengers.job import Assignment
from components.text.passengers import MEANINGS, Figure, impact_figures, period_text

FIGURES, BASIS, NOTES = "passenger-figures", "passenger-basis", "passenger-notes"
DATED = "passenger-dated"
OUTPUTS = tuple(Output(id_, "children") for id_ in (FIGURES, BASIS, NOTES))
ASSUMED = (
    "These passengers are made up from the timetable. Download the demand table, put in your own "
    "counts, and add it to the network as demand.csv."
)


def layout(*tools: Any) -> html.Section:
    head = [
        html.H2("Passengers"),
        html.Span(id=BASIS),
        html.Span("Out of date: solve again", DATED, role="status", className="stale if-outdated"),
        job.layout(),
        button("Assign again", "passengers-again", **job.assign_passengers.on_click()),
        html.Div(className="spacer"),
        *tools,
    ]
    return html.Section(
        [
            html.Div(head, className="head"),
            html.Div(_tiles(None), id=FIGURES, className="dated"),
            html.Div(id=NOTES),
        ],
        className="card-like",
    )


def contents(found: Assignment | None) -> tuple[Any, ...]:
    if found is None:
        return _tiles(None), None, None
    impact = found.impact
    basis = [html.Span(period_text(impact), className="period")] if impact.travelling else []
    if impact.assumed:
        basis.append(html.Span(explained("Assumed demand", ASSUMED), className="assumed"))
    # The first note of an assumed demand says just what the badge does.
    return _tiles(found), basis, " ".join(impact.notes[impact.assumed :])


def _tiles(found: Assignment | None) -> list[html.Div]:
    figures = (
        impact_figures(found.impact) if found else [Figure(name, "–", "") for name in MEANINGS]
    )
    return [
        html.Div([explained(name, MEANINGS[name]), html.Strong(value), html.Small(detail)])
        for name, value, detail in figures
    ]
