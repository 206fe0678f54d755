"""Keeping the plan on display under a name, and the list of those kept for this network."""

import secrets
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, dcc, html, no_update, set_props

from components.dashboard import old_state as state
from components.dashboard.compare import shared
from components.dashboard.compare.shared import CompareInputs
from components.dashboard.controls import button, icon, icon_button, text_box
from components.dashboard.old_state import Jobs, TabCase
from components.dashboard.shell import message, opening
from components.figures.frame import Frame
from components.services.workspace import Workspace
from solver.model.errors import InputError
from solver.store import CaseContent, SavedCase

TAB, LIST, NAME, KEEP = "compare-kept-tab", "compare-kept-list", "compare-name", "compare-keep"
DELETE, DOOMED = "compare-delete", "compare-doomed"
TITLE = "Kept plans"
EMPTY = (
    "No plan is kept for this network. Give the plan on display a name and keep it; "
    "then change something, solve again, and compare the two."
)


def form_layout() -> html.Div:
    name = text_box(NAME, placeholder="A name for the plan on display")
    label = html.Label([html.Span("Name of the plan", className="visually-hidden"), name])
    unseen = [dcc.ConfirmDialog(id=DELETE), dcc.Store(id=DOOMED)]
    return html.Div([label, button([icon("plus"), "Keep"], KEEP), *unseen], className="keeping")


def layout() -> html.Div:
    return html.Div(id=LIST)


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output(LIST, "children"),
        Output(TAB, "label"),
        Input(shared.CONTEXT, "data"),
        Input(shared.KEPT, "data"),
    )
    def show(context: CompareInputs | None, _: Any) -> Any:
        if context is None:
            return no_update
        kept = [
            each for each in workspace.cases.listed(context["network"]) if each.cost is not None
        ]
        if not kept:
            return html.P(EMPTY, className="hint empty"), TITLE
        return html.Ul([_row(saved) for saved in kept]), f"{TITLE} ({len(kept)})"

    @app.callback(
        Input(KEEP, "n_clicks"),
        Input(NAME, "n_submit"),
        State(NAME, "value"),
        *(State(store, "data") for store in (state.CASE, state.SHOWN, state.FRAME)),
        prevent_initial_call=True,
    )
    def keep(_: int, __: int, name: str | None, case: TabCase, shown: Any, frame: Frame) -> None:
        if not state.was_clicked():
            return
        result = workspace.result(shown)
        if result is None or result.network is not workspace.library.network(case["network"]):
            raise InputError("There is no plan on display to keep; solve the scenario first.")
        content = CaseContent(case["network"], result.scenario, result.plan, {"frame": frame})
        saved = workspace.cases.save(name or "", content)
        set_props(NAME, {"value": ""})
        for picker, source in zip(
            shared.PICKERS, (shared.OF_KEPT + saved.key, shared.ON_DISPLAY), strict=True
        ):
            set_props(picker, {"value": source})
        _changed()

    _register_rows(app, workspace)


def _register_rows(app: Dash, workspace: Workspace) -> None:
    @app.callback(Input({"rename-plan": ALL}, "value"), prevent_initial_call=True)
    def rename(_: list[str]) -> None:
        if len(ctx.triggered) > 1 or not ctx.triggered_id:
            return  # the list has only been drawn
        key, name = ctx.triggered_id["rename-plan"], ctx.triggered[0]["value"]
        if (saved := workspace.cases.find(key)) and saved.name != name:
            workspace.cases.rename(key, name or "")
            _changed()

    @app.callback(
        Input({"open-plan": ALL}, "n_clicks"), State(state.JOBS, "data"), prevent_initial_call=True
    )
    def open_clicked(_: list[int], jobs: Jobs) -> None:
        if state.was_clicked():
            opening.open_saved(workspace, jobs, ctx.triggered_id["open-plan"])
            state.go_to(state.WHAT_IF)

    @app.callback(Input({"delete-plan": ALL}, "n_clicks"), prevent_initial_call=True)
    def ask_again(_: list[int]) -> None:
        if state.was_clicked() and (saved := workspace.cases.find(ctx.triggered_id["delete-plan"])):
            question = f"Delete “{saved.name}” for everyone?"
            set_props(DELETE, {"message": question, "displayed": True})
            state.put(DOOMED, saved.key)

    @app.callback(
        Input(DELETE, "submit_n_clicks"), State(DOOMED, "data"), prevent_initial_call=True
    )
    def delete(clicks: int | None, key: str | None) -> None:
        if clicks and key:
            workspace.cases.delete(key)
            _changed()


def _changed() -> None:
    state.put(shared.KEPT, secrets.token_hex(4))
    message.clear()


def _row(saved: SavedCase) -> html.Li:
    name = text_box({"rename-plan": saved.key}, value=saved.name, debounce=True)
    unseen = html.Span(f"Rename {saved.name}", className="visually-hidden")
    return html.Li(
        [
            html.Label([unseen, name, icon("edit")], title="Type here to rename it"),
            html.Span(f"Cost {saved.cost:,.0f} under its own weights"),
            html.Span(f"{saved.saved_at.astimezone():%d %b %Y, %H:%M}"),
            button("Open", {"open-plan": saved.key}, **{"aria-label": f"Open {saved.name}"}),
            icon_button("bin", f"Delete {saved.name}", {"delete-plan": saved.key}),
        ],
        key=saved.key,
    )
