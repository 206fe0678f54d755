"""Would it pay: the scenario's changes to the railway over a year, or all new turning places."""

from typing import Any

from dash import Dash, Input, Output, State, dcc, html

from components.dashboard.controls import button, icon_button, table, two_lines, uploaded
from components.dashboard.shell.job_widget import JobWidget, News, task_report
from components.dashboard.state.commands import command, set_value
from components.dashboard.state.parts import Part
from components.dashboard.state.tab import Tab
from components.services.books import Bookshelf
from components.services.workspace import Workspace
from components.text.investment import ASSUMED, change_lines, gain_table
from components.text.words import counted
from solver.jobs import Job, Request, Task
from solver.model.errors import InputError
from solver.workflows.investment.frequencies import Frequency, parse_frequencies
from solver.workflows.investment.study import study_investments

JOB, GIVEN = JobWidget("investment"), Part("compare", "frequencies")
FILE, SOURCE, GAINS = "frequencies-file", "frequencies-source", "investment-gains"
INVITATION = (
    "Each solves the railway's blockages without a change and with it, and adds up a year. "
    "Give your rates under Advanced, Reporting, to see money and the payback."
)


def layout() -> html.Div:
    starters: list[Any] = [
        html.Button(
            two_lines(*words), className="starter", **study_investment.on_click(ranks=ranks)
        )
        for ranks, words in (
            (False, ("The changes at the left", "Over every blockage of a year")),
            (True, ("Rank new turning places", "Every station that has none")),
        )
    ]
    why = "A CSV table with from, to and per_year, or a log with from, to and date"
    starters += [dcc.Upload(button("How often…", title=why), id=FILE), html.Div(id=SOURCE)]
    found = [JOB.layout("Stop study"), html.Div(id=GAINS, tabIndex=0)]
    return html.Div(
        [html.Div(starters, className="starters"), html.Div(found)], className="investment"
    )


def register(app: Dash, workspace: Workspace) -> None:
    JOB.register(app, workspace, task_report(_progress, of_case=False))
    open_frequencies.on_change(app, Input(FILE, "contents"), State(FILE, "filename"))

    @app.callback(Output(SOURCE, "children"), GIVEN.input)
    def show_source(given: dict[str, Any] | None) -> html.P:
        if not given:
            return html.P(ASSUMED, className="hint")
        forgets = icon_button(
            "close", "Forget it", **set_value.on_click(path=GIVEN.path, value=None)
        )
        return html.P([f"{given['name']}: {counted(len(given['rows']), 'blockage')}", forgets])

    @app.callback(Output(GAINS, "children"), Input(JOB.news, "data"))
    def show(news: News) -> Any:
        if (job := JOB.job(workspace, news)) is None or not job.result:
            return html.P(INVITATION, className="hint")
        headings, *rows = gain_table(job.result, job.request.scenario.reporting)
        return table(headings, rows)


@command
def open_frequencies(tab: Tab, contents: str, name: str) -> None:
    rows = parse_frequencies(uploaded(contents), name, tab.case.network)
    tab.set(GIVEN, {"name": name, "rows": rows})


@command
def study_investment(tab: Tab, ranks: bool) -> None:
    """One that was stopped goes on from the plans that it has."""
    network, scenario = tab.case.network, tab.case.valid_scenario()
    if not (ranks or (changes := scenario.infrastructure)):
        raise InputError("Change the railway first: on the map, or under Advanced, Infrastructure.")
    rows = [Frequency(tuple(ends), *rest) for ends, *rest in tab.get(GIVEN / "rows", [])]
    shelf = Bookshelf(tab.workspace.library, tab.workspace.database.path.parent)
    options = {
        "variants": None if ranks else {"; ".join(change_lines(network, changes)): changes},
        "frequencies": rows or None,
        "folder": shelf.study_folder(network),
    }
    JOB.start(tab, Request(network, scenario, task=Task(study_investments, options, leads=True)))


def _progress(job: Job) -> str:
    return "{} of {} solves".format(*job.points[-1]) if job.points else ""
