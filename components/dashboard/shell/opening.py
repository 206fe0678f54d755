"""The commands that put another network or scenario in the tab. Each can be undone."""

import io
from pathlib import PurePath
from typing import Any

from components.dashboard.controls import uploaded
from components.dashboard.shell.job_widget import JobWidget
from components.dashboard.state.case import Case
from components.dashboard.state.commands import command
from components.dashboard.state.parts import CASE, FRAME, NETWORKS, TITLE, VIEW, Part
from components.dashboard.state.tab import Tab
from components.services.imports.own_demand import is_demand
from solver.io import parse_scenario, read_scenario
from solver.io.gtfs import is_feed
from solver.model.errors import problems_in
from solver.model.scenario import Measures, Scenario, Weights
from solver.model.scenario.validation import validate_scenario

NEW, UNNAMED = "", "New scenario"
SAVING = Part("saving")
"""The dialog that saves and opens. It is there while that is open."""
IMPORT = JobWidget("import")
NEW_SCENARIO = Scenario(
    weights=Weights(cancel_minute=10, cut=100, bus=300, divert=20, added_km=1, irregular=50),
    measures=Measures(diversions=True, added_trains=True, setting_back=True, buses=True),
)
"""`cancel_minute` keeps trains from giving up a long open line to save a short delay.

A dearer `cut` brings more diversions, but also keeps trains waiting for hours to avoid it.
"""


@command
def open_example(tab: Tab, network: str, example: str | None = None) -> None:
    """Without an example, the network's first."""
    paths = sample.scenarios if (sample := tab.workspace.library.samples.get(network)) else {}
    name = next(iter(paths), NEW) if example is None else example
    tab.open(network, name or UNNAMED, read_scenario(paths[name]) if name else NEW_SCENARIO)


@command
def open_network(tab: Tab, key: str) -> None:
    """A corrected network keeps the scenario that the user has built for it."""
    if key == tab.case.key:
        return
    data: Any = {**tab.get(CASE), "network": key}
    title, kept = tab.get(TITLE), Case(tab.workspace, data).scenario
    tab.open(key, title["name"] if kept else UNNAMED, kept or NEW_SCENARIO)
    tab.set(TITLE / "saved", title.get("saved") if kept else None)


@command
def open_network_file(tab: Tab, contents: str, name: str) -> None:
    if is_feed(data := uploaded(contents)) or is_demand([name]):  # they have a report to be read
        follow_import(tab, tab.workspace.imports.receive([(name, io.BytesIO(data))], tab.case.key))
        tab.go_to(NETWORKS)
    else:
        open_network(tab, tab.workspace.library.open(data, name))


@command
def follow_import(tab: Tab, job: str, replaces: str | None = None) -> None:
    """`replaces` is the key of an earlier try with the same feed."""
    IMPORT.forget(tab)
    tab.set(IMPORT.asked, {"id": job, "made_for": "", "inputs": replaces})


@command
def open_scenario_file(tab: Tab, contents: str, name: str) -> None:
    scenario = parse_scenario(uploaded(contents), name)
    with problems_in(name):
        validate_scenario(tab.case.network, scenario)
    tab.open(tab.case.key, PurePath(name).stem, scenario)
    tab.set(SAVING, None)


@command
def open_saved(tab: Tab, key: str) -> None:
    """With its plan, on the view and the page that it was saved on."""
    saved, opened = tab.workspace.cases.existing(key), tab.workspace.cases.open(key)
    tab.open(opened.network_key, saved.name, opened.scenario, opened.plan)
    tab.set(TITLE / "saved", (key, saved.revision))
    view = {name: held for name, held in opened.view.items() if held}
    if frame := view.pop("frame", None):
        tab.set(FRAME, {**frame, "revision": tab.new_id()})
    if page := view.pop("page", None):
        tab.go_to(page)
    tab.set(VIEW, view or None)
    tab.set(SAVING, None)
    if opened.problem:
        tab.warn(opened.problem)
