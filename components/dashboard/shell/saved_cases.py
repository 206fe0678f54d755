"""Saving the scenario with its plan and view, the list of what is saved, and links to it."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import parse_qs, urlsplit

import dash_bootstrap_components as dbc
from dash import ALL, Dash, Input, Output, State, ctx, dcc, html, set_props

from components.dashboard import old_state as state
from components.dashboard.controls import button, field, icon, icon_button, text_box, two_lines
from components.dashboard.old_state import Jobs, TabCase
from components.dashboard.shell import message, open_case
from components.dashboard.what_if import details, views
from components.figures import frame as framing
from components.services.workspace import Workspace
from solver.model.errors import InputError
from solver.store import CaseContent, SavedCase

SAVE, DIALOG, NAME, CONFIRM, CLOSE = (
    f"saving-{part}" for part in ("open", "dialog", "name", "confirm", "close")
)
PROBLEM, OUTCOME, SHELF = "saving-problem", "saving-outcome", "saving-shelf"
ALL_SAVED = {"saving": "list"}  # in the Scenario menu, which is drawn later
DELETE, DOOMED = "saving-delete", "saving-doomed"
IN_MENU = 8
CONTROLS = {
    "chart": (views.KIND, "value"),
    "timetable": (views.TIMETABLE, "value"),
    "tab": (details.TABS, "active_tab"),
    "page": (state.ADDRESS, "hash"),
}
"""What a saved view holds beside the frame and the station. These keys are stored: only add."""
STORES = (state.CASE, state.DISRUPTIONS, state.SETTINGS, state.SHOWN, state.FRAME, state.VIEWPORT)


def layout() -> list[Any]:
    name = field("Name", text_box(NAME, autofocus=True))
    body = [
        html.Div([html.H2("Save and share", id=f"{DIALOG}-title"), _close()], className="head"),
        html.P("The scenario is saved with its plan and this view, for all who use this server."),
        html.Div([name, button("Save", CONFIRM, "btn-primary")], className="naming"),
        html.Div(id=PROBLEM, role="alert", className="problem"),
        html.Div(id=OUTCOME, role="status"),
        html.Div(id=SHELF),
    ]
    return [
        button("Save…", SAVE, title="Save the scenario, its plan and this view, and get a link"),
        dbc.Modal(body, id=DIALOG, centered=True, fade=False, labelledby=f"{DIALOG}-title"),
        dcc.ConfirmDialog(id=DELETE),
        dcc.Store(id=DOOMED),
    ]


def menu_items(workspace: Workspace, network: str) -> list[Any]:
    """The latest saved cases of one network, and the way to all the others."""
    saved = workspace.cases.listed()
    items = [
        dbc.DropdownMenuItem(two_lines(each.name, _gist(each)), id=_id("menu", each), n_clicks=0)
        for each in [each for each in saved if each.network == network][:IN_MENU]
    ]
    rest = dbc.DropdownMenuItem(f"Saved scenarios ({len(saved)})…", id=ALL_SAVED, n_clicks=0)
    return [dbc.DropdownMenuItem(divider=True), *items, rest] if saved else []


def open_saved(workspace: Workspace, jobs: Jobs, key: str) -> None:
    """From within a callback."""
    opened, saved = workspace.cases.open(key), workspace.cases.find(key)
    view, name = opened.view, saved.name if saved else ""
    more: Any = {"saved": [key, saved and saved.revision], "station": view.get("station")}
    open_case.show(workspace, jobs, opened.network_key, name, opened.scenario, opened.plan, more)
    if "frame" in view:
        state.point_at(view["frame"] | {"revision": framing.new_frame((), ())["revision"]})
    for part, (id_, prop) in CONTROLS.items():
        if view.get(part):
            set_props(id_, {prop: view[part]})
    if opened.problem:
        message.show_error(InputError(opened.problem))


def register(app: Dash, workspace: Workspace) -> None:
    _register_dialog(app, workspace)
    _register_shelf(app, workspace)

    @app.callback(
        Input(state.ADDRESS, "search"), State(state.JOBS, "data"), prevent_initial_call=True
    )
    def follow_link(search: str | None, jobs: Jobs) -> None:
        if keys := parse_qs((search or "").lstrip("?")).get("saved"):
            set_props(state.ADDRESS, {"search": ""})  # or a reload would undo later changes
            open_saved(workspace, jobs, keys[0])


def _register_dialog(app: Dash, workspace: Workspace) -> None:
    app.clientside_callback(
        "() => false",
        Output(DIALOG, "is_open"),
        Input(CLOSE, "n_clicks"),
        prevent_initial_call=True,
    )

    @app.callback(
        inputs={"_": [Input(SAVE, "n_clicks"), Input({"saving": ALL}, "n_clicks")]},
        state={"case": State(state.CASE, "data"), "here": State(state.ADDRESS, "href")},
        prevent_initial_call=True,
    )
    def ask(_: Any, case: TabCase, here: str) -> None:
        if state.was_clicked():
            set_props(NAME, {"value": case["name"]})
            _report(workspace, here)
            set_props(DIALOG, {"is_open": True})

    @app.callback(
        inputs={"_": [Input(CONFIRM, "n_clicks"), Input(NAME, "n_submit")]},
        state={
            "typed": [State(NAME, "value"), State(views.STATION, "value")],
            "here": State(state.ADDRESS, "href"),
            "stores": [State(store, "data") for store in STORES],
            "view": {part: State(*control) for part, control in CONTROLS.items()},
        },
        prevent_initial_call=True,
        running=[(Output(CONFIRM, "disabled"), True, False)],
    )
    def save(_: Any, typed: list[Any], here: str, stores: list[Any], view: dict[str, Any]) -> None:
        (name, station), case = typed, stores[0]
        try:
            content = _content(workspace, {**view, "station": station}, *stores)
            saved = workspace.cases.save(name or "", content, _own(workspace, case, name or ""))
        except InputError as error:
            _report(workspace, here, problem=message.summary(error))
            return
        own = {"name": saved.name, "saved": [saved.key, saved.revision], "station": station}
        state.put(state.CASE, {**case, **own})
        _report(workspace, here, _outcome(saved, here))


def _register_shelf(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Input({"open-case": ALL, "from": ALL}, "n_clicks"),
        State(state.JOBS, "data"),
        prevent_initial_call=True,
    )
    def open_clicked(_: list[int], jobs: Jobs) -> None:
        if state.was_clicked():
            set_props(DIALOG, {"is_open": False})
            open_saved(workspace, jobs, ctx.triggered_id["open-case"])

    @app.callback(Input({"delete-case": ALL}, "n_clicks"), prevent_initial_call=True)
    def ask_again(_: list[int]) -> None:
        if state.was_clicked() and (saved := workspace.cases.find(ctx.triggered_id["delete-case"])):
            question = f"Delete “{saved.name}” for everyone? Its link will no longer work."
            set_props(DELETE, {"message": question, "displayed": True})
            state.put(DOOMED, saved.key)

    @app.callback(
        Input(DELETE, "submit_n_clicks"),
        State(DOOMED, "data"),
        State(state.ADDRESS, "href"),
        prevent_initial_call=True,
    )
    def delete(_: int, key: str, here: str) -> None:
        workspace.cases.delete(key)
        _report(workspace, here)


def _content(workspace: Workspace, view: Mapping[str, Any], *stores: Any) -> CaseContent:
    """A plan that is out of date is not saved, because it does not answer this scenario."""
    case, entries, settings, shown, frame, seen = stores
    network, result = workspace.library.network(case["network"]), workspace.result(shown)
    scenario = state.read_scenario(network, entries, settings)
    fits = result and result.network is network and result.answers(scenario)
    frame = {**frame, "window": framing.visible_window(frame, seen)}
    plan = result.plan if result and fits else None
    return CaseContent(case["network"], scenario, plan, {**view, "frame": frame})


def _own(workspace: Workspace, case: TabCase, name: str) -> SavedCase | None:
    """The revision that this tab has opened or saved, if it is saved again under that name."""
    key, revision = case.get("saved") or ("", 0)
    saved = workspace.cases.find(key)
    is_same = saved and saved.name == " ".join(name.split())
    return saved._replace(revision=revision) if saved and is_same else None


def _report(workspace: Workspace, here: str, outcome: Any = None, problem: str = "") -> None:
    rows = [_row(workspace, saved, here) for saved in workspace.cases.listed()]
    set_props(SHELF, {"children": [html.H3("Saved scenarios"), html.Ul(rows)] if rows else []})
    set_props(OUTCOME, {"children": outcome})
    set_props(PROBLEM, {"children": problem})


def _outcome(saved: SavedCase, here: str) -> list[Any]:
    what = "with its plan" if saved.cost is not None else "without a plan, as it is not solved"
    link = html.A(_link(saved, here), href=_link(saved, here), target="_blank")
    return [html.Strong(f"Saved {what}."), html.Div([link, _copier(saved, here)])]


def _row(workspace: Workspace, saved: SavedCase, here: str) -> html.Li:
    library = workspace.library
    network = library.title(saved.network) if library.has(saved.network) else saved.network
    lines = two_lines(saved.name, f"{network} · {_gist(saved)}")
    return html.Li(
        [
            html.Button(lines, id=_id("shelf", saved), n_clicks=0, className="dropdown-item"),
            _copier(saved, here),
            icon_button("bin", f"Delete {saved.name}", {"delete-case": saved.key}),
        ]
    )


def _copier(saved: SavedCase, here: str) -> html.Button:
    link: Any = {"data-copy": _link(saved, here)}  # assets/save_and_share.js copies it
    return html.Button([icon("link"), "Copy link"], className="btn btn-sm btn-plain", **link)


def _link(saved: SavedCase, here: str) -> str:
    return urlsplit(here)._replace(query=f"saved={saved.key}", fragment="").geturl()


def _gist(saved: SavedCase) -> str:
    plan = "no plan" if saved.cost is None else f"cost {saved.cost:,.0f}"
    return f"{plan} · saved {saved.saved_at.astimezone():%d %b %Y, %H:%M}"


def _id(place: str, saved: SavedCase) -> dict[str, str]:
    return {"open-case": saved.key, "from": place}


def _close() -> html.Button:
    return icon_button("close", "Close", CLOSE)
