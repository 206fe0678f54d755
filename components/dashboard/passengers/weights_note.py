"""Says in the sidebar that trains have their own weights, so nothing hidden shapes a plan."""

from dash import Dash, Input, Output, State, html

from components.dashboard import old_state as state
from components.dashboard.controls import button
from components.services.workspace import Workspace

NOTE, TEXT, CLEAR = "train-weights", "train-weights-text", "clear-train-weights"


def layout() -> html.Div:
    return html.Div([html.Span(id=TEXT), button("Clear weights", CLEAR)], id=NOTE, hidden=True)


def register(app: Dash, workspace: Workspace) -> None:
    app.clientside_callback(
        """settings => {
            const count = Object.keys(settings.train_weights ?? {}).length;
            return [`${count.toLocaleString('en')} train${count === 1 ? '' : 's'} weighed`, !count];
        }""",
        Output(TEXT, "children"),
        Output(NOTE, "hidden"),
        Input(state.SETTINGS, "data"),
    )
    app.clientside_callback(
        f"""(clicks, {{train_weights, ...rest}}) => {{
            if (clicks) dash_clientside.set_props('{state.SETTINGS}', {{data: rest}});
        }}""",
        Input(CLEAR, "n_clicks"),
        State(state.SETTINGS, "data"),
        prevent_initial_call=True,
    )
