"""Marks everything that shows a plan once the inputs have moved on."""

from dash import Dash, Input, Output, State, dcc, html, no_update

from components import state
from components.state import Entries, Settings
from components.workspace import Workspace

OUT_OF_DATE, BANNER = "out-of-date", "out-of-date-banner"


def layout() -> html.Div:
    advice = " This plan is for earlier inputs. Solve to update it."
    banner = html.Div([html.Strong("Out of date."), advice], BANNER, hidden=True, role="status")
    return html.Div([banner, dcc.Store(id=OUT_OF_DATE, data=False)])


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output(OUT_OF_DATE, "data"),
        Input(state.SHOWN, "data"),
        Input(state.DISRUPTIONS, "data"),
        Input(state.SETTINGS, "data"),
        State(OUT_OF_DATE, "data"),
    )
    def compare(shown: str | None, entries: Entries, settings: Settings, was: bool) -> object:
        now = is_out_of_date(workspace, shown, entries, settings)
        return no_update if now == was else now

    app.clientside_callback("(old) => !old", Output(BANNER, "hidden"), Input(OUT_OF_DATE, "data"))


def is_out_of_date(
    workspace: Workspace, shown: str | None, entries: Entries, settings: Settings
) -> bool:
    if (result := workspace.result(shown)) is None:
        return False
    return not result.answers(state.scenario_if_valid(result.network, entries, settings))
