"""What must be said above the diagram: trains that are stranded, and the solver's notes."""

from typing import Any

from dash import Output, html

from components.dashboard.controls import icon
from components.dashboard.what_if.selection import choose_train
from components.services.workspace import Result
from components.text.live import stranded_text
from components.text.words import counted
from solver.analysis.stranded import list_stranded_trains

PANEL = "plan-notes"
OUTPUTS = (Output(PANEL, "children"),)
MOST_NAMED = 8


def layout() -> html.Div:
    return html.Div(id=PANEL)


def contents(result: Result | None) -> tuple[list[html.P]]:
    if result is None:
        return ([],)
    return ([*_stranded(result), *(html.P([icon("info"), note]) for note in result.plan.notes)],)


def _stranded(result: Result) -> list[html.P]:
    """Not those that have got away by the clock."""
    stands = list_stranded_trains(result.network, result.plan)
    longest = {at.train: at for at in reversed(stands) if at.end >= (result.scenario.clock or 0)}
    if not (stands := [at for at in stands if longest.get(at.train) is at]):
        return []
    words: list[Any] = [html.B(f"{counted(len(stands), 'stranded train')}:")]
    for place, stand in enumerate(stands[:MOST_NAMED]):
        text, selects = (
            stranded_text(result.network, stand),
            choose_train.on_click(value=stand.train),
        )
        label = f"{stand.number} for {round(stand.seconds / 60)} min" if place else text
        words.append(html.Button(label, title=text, **selects))
    if more := len(stands[MOST_NAMED:]):
        words.append(f"and {more:,} more in the report")
    return [html.P(words, className="stranded")]
