"""Takes files in, and shows how their upload and import are going.

Dash's own upload reports no progress, so `assets/networks.js` posts the files to `ROUTE`.
"""

from typing import Any

import flask
from dash import Dash, Input, Output, State, ctx, dcc, html, no_update

from components.dashboard import old_state as state
from components.dashboard.controls import button, icon
from components.dashboard.networks import shared
from components.dashboard.networks.shared import AllEdits, PageState
from components.dashboard.old_state import RunningImport
from components.dashboard.shell import message
from components.services.imports.processes import Import
from components.services.workspace import Workspace
from solver.io import template_bytes
from solver.io.gtfs.limits import MAX_ZIP_BYTES
from solver.model.errors import InputError

ROUTE, OWN_PAGE_HEADER = "/uploads", "X-Turnback"
DROP, CANCEL, TICK = "network-drop", "import-cancel", "import-tick"
BOX, TITLE, STEP, BAR = "import-progress", "import-title", "import-step", "import-bar"
TEMPLATES = {"template-xlsx": "xlsx", "template-zip": "zip"}
DOWNLOAD = "template-download"


def layout() -> list[Any]:
    limit: Any = {"data-most-bytes": MAX_ZIP_BYTES}
    invitation = [
        html.Strong([icon("open"), "Choose or drop files"]),
        html.Small("A GTFS feed, an Excel workbook, or CSV tables, loose or zipped"),
    ]
    progress = [
        html.Strong(id=TITLE),
        html.Div(html.Div(id=BAR), className="meter"),
        html.Div([html.Span(id=STEP, role="status"), button("Cancel", CANCEL)]),
    ]
    workbook, tables = (
        button(label, id_, "btn-text")
        for label, id_ in zip(("workbook", "CSV tables"), TEMPLATES, strict=True)
    )
    return [
        html.Div(html.H2("Import"), className="section-head"),
        html.Div(progress, id=BOX, hidden=True),
        html.Button(invitation, id=DROP, **limit),
        html.P(["Start from a template: ", workbook, " or ", tables], className="hint"),
        dcc.Interval(id=TICK, interval=250, max_intervals=0),
        dcc.Download(id=DOWNLOAD),
    ]


def register(app: Dash, workspace: Workspace) -> None:
    _register_route(app, workspace)

    @app.callback(
        Output(BOX, "hidden"),
        Output(TITLE, "children"),
        Output(STEP, "children"),
        Output(BAR, "style"),
        Output(TICK, "max_intervals"),
        Input(TICK, "n_intervals"),
        Input(state.IMPORT, "data"),
        *shared.CONTEXT,
    )
    def poll(
        ticks: int | None, running: RunningImport | None, own: PageState, edits: AllEdits
    ) -> Any:
        job = workspace.imports.get(running["id"]) if running else None
        if job and job.is_active:
            width = {} if job.share is None else {"width": f"{100 * job.share:.0f}%"}
            # One tick is granted for each answer, so a slow server is never flooded with polls.
            return False, f"Importing {job.upload.title}", job.step, width, (ticks or 0) + 1
        if running:
            state.put(state.IMPORT, None)
            _finish(job, running["replaces"], own, edits)
        return True, no_update, no_update, no_update, 0

    @app.callback(Input(CANCEL, "n_clicks"), State(state.IMPORT, "data"), prevent_initial_call=True)
    def cancel(_: int, running: RunningImport | None) -> None:
        workspace.imports.cancel(running["id"] if running else None)

    @app.callback(
        Output(DOWNLOAD, "data"),
        [Input(id_, "n_clicks") for id_ in TEMPLATES],
        prevent_initial_call=True,
    )
    def download_template(*_: int) -> Any:
        kind: Any = TEMPLATES[ctx.triggered_id]
        return dcc.send_bytes(template_bytes(kind), f"network-template.{kind}")


def _register_route(app: Dash, workspace: Workspace) -> None:
    @app.server.post(ROUTE)
    def receive() -> Any:
        # Any web page may post a form here, but a browser lets only our own add a header.
        if OWN_PAGE_HEADER not in flask.request.headers:
            flask.abort(403)
        files = [(file.filename or "", file.stream) for file in flask.request.files.getlist("file")]
        if not files:
            flask.abort(400)
        return RunningImport(id=workspace.imports.receive(files), replaces=None)


def _finish(job: Import | None, replaces: str | None, own: PageState, edits: AllEdits) -> None:
    """A feed that is imported again takes the place of the first try, and its edits too."""
    if job is None:
        message.show_error(InputError("The server was restarted during the import. Try it again."))
    elif job.key:
        imports = {key: each for key, each in own["imports"].items() if key != replaces}
        if replaces and replaces in edits:
            edits[job.key] = edits.pop(replaces)
            state.put(shared.EDITS, edits)
        shared.show({**own, "imports": imports | {job.key: job.id}}, job.key)
    elif job.problems:
        state.put(shared.PAGE_STATE, {**own, "failed": job.id})
