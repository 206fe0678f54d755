"""Takes files in, and shows how their upload and import are going.

Dash's own upload reports no progress, so `assets/networks.js` posts the files to `ROUTE`.
"""

from functools import partial
from typing import Any

import flask
from dash import Dash, Input, html

from components.dashboard.controls import button, icon
from components.dashboard.shell.job_widget import Report
from components.dashboard.shell.opening import IMPORT
from components.dashboard.state.commands import command
from components.dashboard.state.network_work import Work
from components.dashboard.state.tab import AskedJob, Tab
from components.services.imports.corrections import Edits, carried_over, merged
from components.services.imports.processes import Import
from components.services.workspace import Workspace
from solver.analysis.guesses import has_guesses
from solver.io import template_bytes
from solver.io.gtfs.limits import MAX_ZIP_BYTES
from solver.model.network.corrections import same_stations

ROUTE, OWN_PAGE_HEADER = "/uploads", "X-Turnback"
DROP = "network-drop"
TEMPLATES = {"workbook": "xlsx", "CSV tables": "zip"}


def layout() -> list[Any]:
    limit: Any = {"data-most-bytes": MAX_ZIP_BYTES}
    invitation = [
        html.Strong([icon("open"), "Choose or drop files"]),
        html.Small("GTFS, railML or tables; or this network's track (GeoJSON) or demand.csv"),
    ]
    workbook, tables = (
        button(label, None, "btn-text", **download_template.on_click(kind=kind))
        for label, kind in TEMPLATES.items()
    )
    return [
        html.Div(html.H2("Import"), className="section-head"),
        IMPORT.layout("Cancel", "background-job importing"),
        html.Button(invitation, id=DROP, **limit),
        html.P(["Start from a template: ", workbook, " or ", tables], className="hint"),
    ]


def register(app: Dash, workspace: Workspace) -> None:
    IMPORT.register(app, workspace, partial(_report, workspace))
    finish_import.on_change(app, Input(IMPORT.news, "data"))

    @app.server.post(ROUTE)
    def receive() -> Any:
        # Any web page may post a form here, but a browser lets only our own add a header.
        if OWN_PAGE_HEADER not in flask.request.headers:
            flask.abort(403)
        files = [(file.filename or "", file.stream) for file in flask.request.files.getlist("file")]
        if not files:
            flask.abort(400)
        return {"job": workspace.imports.receive(files, flask.request.form.get("shown", ""))}


@command
def download_template(tab: Tab, kind: Any) -> None:
    tab.download(f"network-template.{kind}", template_bytes(kind))


@command
def finish_import(tab: Tab, ended: str) -> None:
    """A feed that is imported again takes the place of the first try, with all its corrections."""
    asked: AskedJob = tab.get(IMPORT.asked, {})
    job, work = tab.workspace.imports.get(ended), Work.of(tab)
    if asked.get("id") != ended or (job and job.is_active):
        return
    IMPORT.forget(tab)
    if job is None:
        tab.warn("The server was restarted during the import. Try it again.")
    elif job.key:
        work.edits[job.key] = _corrections(tab.workspace, work, job, asked.get("inputs"))
        work.shown, work.failed, work.imports[job.key] = job.key, None, job.id
        work.put(tab)
    elif job.problems:
        work.failed = job.id
        work.put(tab)


def _corrections(workspace: Workspace, work: Work, job: Import, earlier: str | None) -> Edits:
    """A newer import of the railway that is on display takes over its corrections too."""
    if job.base and not earlier:
        return work.edits.get(job.base, {})
    library, key = workspace.library, earlier or work.shown
    new = library.network(job.key or "")
    old = library.network(key) if library.has(key) else new
    typed = merged(work.applied.get(key, {}), work.edits.get(key, {}))
    if earlier:
        work.imports.pop(earlier, None)
        work.applied.pop(earlier, None)
        work.forget_edits(earlier)
    elif not (has_guesses(new) and has_guesses(old) and same_stations(new, old)):
        return {}
    return carried_over(old, typed, new)


def _report(workspace: Workspace, asked: AskedJob | None, _: Any) -> Report:
    """The news is the id of the import, once that has ended."""
    job = workspace.imports.get(asked["id"]) if asked else None
    if job is None or not job.is_active:
        return Report(asked and asked["id"], None, False)
    done = "" if job.share is None else f", {job.share:.0%}"
    return Report(None, [html.Strong(f"Importing {job.upload.title}"), job.step + done], True)
