"""The one place that saves, opens, renames, deletes, shares and downloads a scenario."""

from typing import Any

from dash import Dash, Input, Output, State, dcc, html, no_update

from components.dashboard.controls import button, field, icon, icon_button, text_box, two_lines
from components.dashboard.shell import downloads, saving
from components.dashboard.shell.dialog import dialog
from components.dashboard.shell.opening import open_saved, open_scenario_file
from components.dashboard.shell.saving import Step, ask_about_saved, save_scenario
from components.dashboard.state.commands import bound
from components.dashboard.state.parts import ADDRESS, SHOWN, STORED
from components.services.library import Library
from components.services.workspace import Workspace
from solver.store import SavedCase

DIALOG, SCENARIO_FILE = "saving", "scenario-file"
FORM, OUTCOME, PLANS, SHELF = (f"saving-{part}" for part in ("form", "outcome", "plans", "shelf"))
SAVE = "saving-confirm"
ANSWERS: dict[str, Any] = {"data-answer": ""}


def layout() -> list[Any]:
    name = field("Name", text_box(bound(saving.NAME), autofocus=True))
    scenario = button("Scenario", title="As JSON", **downloads.download_scenario.on_click())
    own_file = dcc.Upload(button([icon("open"), "Open a scenario file…"]), id=SCENARIO_FILE)
    body = [
        html.P("The scenario is saved with its plan and this view, for all who use this server."),
        html.Div([name, button("Save", SAVE, "btn-primary")], id=FORM, className="naming"),
        html.Div(id=OUTCOME, role="status"),
        html.H3("Download"),
        html.Div([scenario, html.Span("The plan as"), html.Div(id=PLANS)], className="downloads"),
        html.Div([html.H3("Saved scenarios"), own_file], className="shelf-head"),
        html.Div(id=SHELF),
    ]
    hint = "Save, share or download the scenario and its plan, or open another"
    return [
        button("Save…", "saving-open", title=hint, **saving.open_saving.on_click()),
        dialog(DIALOG, "Save, share and open", saving.close_saving, *body),
    ]


def register(app: Dash, workspace: Workspace) -> None:
    open_scenario_file.on_change(
        app, Input(SCENARIO_FILE, "contents"), State(SCENARIO_FILE, "filename")
    )

    @app.callback(
        Output(DIALOG, "is_open"),
        Output(OUTCOME, "children"),
        Output(SHELF, "children"),
        Output(SAVE, "data-command"),
        Output(FORM, "data-enter"),
        saving.STEP.input,
        STORED.input,
        State(ADDRESS, "hash"),
    )
    def show(step: Step | None, _: str | None, page: str | None) -> list[Any]:
        if step is None:
            return [False, None, None, no_update, no_update]
        rows = [_row(workspace.library, saved, step) for saved in workspace.cases.listed()]
        shelf = html.Ul(rows) if rows else html.P("Nothing is saved yet.", className="hint")
        saves = save_scenario.on_click(page=page)["data-command"]
        return [True, _outcome(workspace, step, page), shelf, saves, saves]

    @app.callback(Output(PLANS, "children"), Input(SHOWN, "data"))
    def offer_plan(shown: str | None) -> list[html.Button]:
        return downloads.plan_buttons(shown is not None)


def gist(library: Library, saved: SavedCase, beside: str | None = None) -> str:
    """`beside` is the version of its network that is open. Otherwise the latest counts."""
    plan = "no plan" if saved.cost is None else f"cost {saved.cost:,.0f}"
    words = f"{plan} · saved {saved.saved_at.astimezone():%d %b %Y, %H:%M}"
    version = library.store.find(saved.network)
    if saved.network == beside or (beside is None and (version is None or version.is_latest)):
        return words
    which = "a later" if beside and library.is_later(saved.network, beside) else "an earlier"
    return f"{words} · made on {which} version of the network"


def _outcome(workspace: Workspace, step: Step, page: str | None) -> Any:
    if problem := step.get("problem"):
        return html.Div(problem, className="problem", role="alert")
    if (saved := workspace.cases.find(step.get("key", ""))) is None:
        return None
    if step["kind"] == "replace":
        lost = "It has no plan." if saved.cost is None else "Its plan will be lost."
        text = f"“{saved.name}” is saved already ({gist(workspace.library, saved)}). {lost}"
        replaces = save_scenario.on_click(page=page, over=(saved.key, step["revision"]))
        return html.Div(_question(f"{text} Replace it?", "Replace", replaces), className="asking")
    if step["kind"] != "saved":
        return None
    what = "with its plan" if saved.cost is not None else "without a plan, as it is not solved"
    link = html.A("Open its link", href=_link(saved), target="_blank")
    return html.Div([html.Strong(f"Saved {what}."), link, _copier(saved)], className="saved")


def _row(library: Library, saved: SavedCase, step: Step) -> html.Li:
    key, asked = saved.key, step["kind"] if step.get("key") == saved.key else None
    if asked == "delete":
        text = f"Delete “{saved.name}” for everyone? Its link will no longer work."
        deletes = saving.delete_saved.on_click(key=key)
        return html.Li(_question(text, "Delete", deletes), className="asking")
    if asked == "rename":
        name = field("New name", text_box(bound(saving.NEW_NAME)))
        rename = button("Rename", None, "btn-primary", **saving.rename_saved.on_click(key=key))
        enter = saving.rename_saved.on_enter(key=key)
        return html.Li([name, _cancel(), rename], className="naming", **enter)
    network = library.title(saved.network) if library.has(saved.network) else saved.network
    lines = two_lines(saved.name, f"{network} · {gist(library, saved)}")
    tools = (
        icon_button(look, f"{verb.title()} {saved.name}", **ask_about_saved.on_click(**about))
        for look, verb in (("edit", "rename"), ("bin", "delete"))
        for about in [{"kind": verb, "key": key}]
    )
    opener = html.Button(lines, className="dropdown-item", **open_saved.on_click(key=key))
    return html.Li([opener, _copier(saved), *tools])


def _question(text: str, verb: str, sends: dict[str, Any]) -> list[Any]:
    """The keyboard starts on Cancel, so that Enter pressed twice loses nothing."""
    return [html.Span(text), _cancel(**ANSWERS), button(verb, None, "btn-danger", **sends)]


def _cancel(**more: Any) -> html.Button:
    return button("Cancel", **ask_about_saved.on_click(kind="open"), **more)


def _copier(saved: SavedCase) -> html.Button:
    link: Any = {"data-copy": _link(saved)}  # assets/save_and_share.js copies it
    return button([icon("link"), "Copy link"], **link)


def _link(saved: SavedCase) -> str:
    return f"?saved={saved.key}"
