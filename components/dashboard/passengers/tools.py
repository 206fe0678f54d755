"""Loads as weights for the next solve, and the downloads."""

from typing import Any

import dash_bootstrap_components as dbc

from components.dashboard.controls import button, file_name, icon, menu_command
from components.dashboard.passengers.job import JOB, Assignment, assignment
from components.dashboard.state.commands import command
from components.dashboard.state.parts import TITLE
from components.dashboard.state.tab import Tab
from components.dashboard.what_if.weights_note import TRAIN_WEIGHTS
from solver.engines.passengers.loads import weigh_by_load
from solver.io.exports.passengers import demand_csv, impact_sheets
from solver.io.tables.write_workbook import workbook_bytes
from solver.model.errors import InputError

WEIGH = "weigh-by-load"


def layout() -> list[Any]:
    hint = "In the next solve, a full train costs more to cancel or delay than an empty one"
    files = [
        menu_command(
            "Passenger impact",
            "Figures, journeys and loads, as a workbook",
            download_impact.on_click(),
        ),
        menu_command(
            "Demand table",
            "To edit, and to add to the network as demand.csv",
            download_demand.on_click(),
        ),
    ]
    menu = dbc.DropdownMenu(
        files,
        label=[icon("save"), "Tables"],
        size="sm",
        color="link",
        toggleClassName="btn-plain",
        align_end=True,
    )
    weighs = weigh_trains.on_click()
    return [button("Weigh trains by load", WEIGH, title=hint, disabled=True, **weighs), menu]


@command
def weigh_trains(tab: Tab) -> None:
    found = _needed(tab)
    if found.network is not tab.case.network:
        raise InputError("These passengers are of another network. Solve, and wait for them.")
    weighed = weigh_by_load(found.network, tab.case.valid_scenario(), found.impact)
    if not weighed.train_weights:
        raise InputError("No train has passengers while these disruptions last.")
    tab.set(TRAIN_WEIGHTS, weighed.train_weights)


@command
def download_demand(tab: Tab) -> None:
    tab.download("demand.csv", demand_csv(tab.case.network))


@command
def download_impact(tab: Tab) -> None:
    found = _needed(tab)
    is_current = tab.get(JOB.asked / "made_for") == tab.case.fingerprint
    name = f"{file_name(tab.get(TITLE / 'name'))}.{'' if is_current else 'out-of-date.'}"
    tab.download(f"{name}passengers.xlsx", workbook_bytes(impact_sheets(*found)))


def _needed(tab: Tab) -> Assignment:
    if (found := assignment(JOB.job_of(tab))) is None:
        raise InputError("The passengers have not been assigned yet. Solve, and wait for them.")
    return found
