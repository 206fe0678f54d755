"""Which resources a solve plans, in which order, and at which penalties."""

import dash_bootstrap_components as dbc
from dash import html

from components.dashboard.controls import button, field, text_box
from components.dashboard.state.commands import bound, command
from components.dashboard.state.parts import CASE
from components.dashboard.state.tab import Tab
from components.text.glossary import CREW_PENALTIES, STOCK_PENALTIES, Term
from solver.model.network.crew import DIFFERENT_COSTS, CrewPenalties
from solver.model.network.stock import StockPenalties
from solver.model.schema import Record

SETTINGS = CASE / "settings"
PLANNED, ROUND_TRIP = (
    (*SETTINGS, "resources"),
    (*SETTINGS, "crew_penalties", "uncovered_round_trip"),
)
RESOURCES = {"stock": "Rolling stock", "crew": "Crew"}


def layout() -> html.Section:
    planned = bound(PLANNED, [], plan_resources)
    orders = {"stock": "Stock first", "crew": "Crew first"}
    first = bound((*PLANNED, "0"), "stock", plan_resource_first)
    order = dbc.RadioItems(id=first, options=orders, className="segments")
    variant = dbc.Switch(id=bound(ROUND_TRIP, False, use_different_costs), label="Different costs")
    why = "The different-costs variant: if a task must go, prefer one that ends where it began"
    return html.Section(
        [
            html.H2("Solve also plans"),
            dbc.Checklist(id=planned, options=RESOURCES, switch=True, className="planned"),
            html.Div(order, className="with-both", title="Which is solved first in each iteration"),
            html.Div(variant, title=why, className="with-crew"),
        ],
        className="resource-choices card-like",
    )


def penalties_layout() -> html.Div:
    source = "An empty field takes the value of Dollevoet et al., tables 2 and 3."
    reset = button("Use the paper's values", **reset_penalties.on_click())
    return html.Div(
        [
            _group("Rolling stock", "stock_penalties", STOCK_PENALTIES, StockPenalties()),
            _group("Crew", "crew_penalties", CREW_PENALTIES, CrewPenalties()),
            html.Div([html.P(source, className="hint"), reset]),
        ],
        className="penalties on-penalties",
    )


@command
def plan_resources(tab: Tab, value: list[str] | None) -> None:
    tab.set(PLANNED, [each for each in RESOURCES if each in (value or ())] or None)


@command
def plan_resource_first(tab: Tab, value: str) -> None:
    tab.set(PLANNED, sorted(tab.get(PLANNED, []), key=lambda each: each != value) or None)


@command
def use_different_costs(tab: Tab, value: bool) -> None:
    tab.set(ROUND_TRIP, DIFFERENT_COSTS if value else None)


@command
def reset_penalties(tab: Tab) -> None:
    for resource in RESOURCES:
        tab.set((*SETTINGS, f"{resource}_penalties"), None)


def _group(title: str, group: str, terms: dict[str, Term], usual: Record) -> html.Div:
    fields = [
        field(
            term.label,
            text_box(
                bound((*SETTINGS, group, key)),
                placeholder="the same" if (value := getattr(usual, key)) is None else f"{value:g}",
                inputmode="decimal",
            ),
            "row-field",
            term.meaning,
        )
        for key, term in terms.items()
    ]
    return html.Div([html.H3(title), *fields])
