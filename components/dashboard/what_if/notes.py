"""What the solver has to say about its plan, such as that it lengthened the recovery."""

from dash import Output, html

from components.dashboard.controls import icon
from components.services.workspace import Result

PANEL = "plan-notes"
OUTPUTS = (Output(PANEL, "children"),)


def layout() -> html.Div:
    return html.Div(id=PANEL)


def contents(result: Result | None) -> tuple[list[html.P]]:
    return ([html.P([icon("info"), note]) for note in (result.plan.notes if result else ())],)
