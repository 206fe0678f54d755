"""Which resources a solve plans, in which order, and at which penalties.

assets/resources.js keeps these controls and the scenario in step, both ways.
"""

from typing import Any

import dash_bootstrap_components as dbc
from dash import ALL, Dash, Input, Output, State, html

from components.dashboard import old_state as state
from components.dashboard.controls import button, field, text_box
from components.text.glossary import Term
from solver.model.network.crew import DIFFERENT_COSTS, CrewPenalties
from solver.model.network.stock import StockPenalties
from solver.model.schema import Record

STOCK, CREW, ORDER = "plan-stock", "plan-crew", "resource-order"
VARIANT, RESET = "different-costs", "reset-penalties"
STOCK_PENALTIES = {
    "uncovered_trip": Term("Trip without units", "For each trip that is left without units"),
    "uncovered_minute": Term("… and each minute of it", "For each minute of such a trip"),
    "missing_carriage": Term("Carriage fewer than planned", "For each carriage, on each trip"),
    "extra_carriage": Term("Carriage more than planned", "For each carriage, on each trip"),
    "new_shunting": Term("New shunting", "Coupling or uncoupling that was not planned"),
    "cancelled_shunting": Term("Cancelled shunting", "Planned coupling or uncoupling left out"),
    "end_of_day": Term("Unit off balance at night", "For the balance at the end of the day"),
}
CREW_PENALTIES = {
    "uncovered_task": Term("Task without a driver", "A task is a train between relief stations"),
    "uncovered_round_trip": Term("… if it ends where it began", "Empty: as any other task"),
    "uncovered_minute": Term("… and each minute of it", "For each minute of such a task"),
    "uncovered_local_task": Term("Local task missed", "Work off the trains, such as a course"),
    "taxi": Term("Taxi home", "For each driver who cannot get home by train"),
    "changed_duty": Term("Changed duty", "For each driver who has to be told"),
    "new_task": Term("New task in a duty", "As driver or as passenger"),
    "new_transfer": Term("New transfer", "A change of trains that no planned duty has"),
}


def layout() -> html.Section:
    orders = [{"label": "Stock first", "value": "stock"}, {"label": "Crew first", "value": "crew"}]
    order = dbc.RadioItems(id=ORDER, options=orders, value="stock", className="segments")
    why = "The different-costs variant: if a task must go, prefer one that ends where it began"
    return html.Section(
        [
            html.H2("Solve also plans"),
            dbc.Switch(id=STOCK, label="Rolling stock", value=False),
            dbc.Switch(id=CREW, label="Crew", value=False),
            html.Div(order, className="with-both", title="Which is solved first in each iteration"),
            html.Div(
                dbc.Switch(id=VARIANT, label="Different costs", value=False),
                title=why,
                className="with-crew",
            ),
        ],
        className="resource-choices card-like",
    )


def penalties_layout() -> html.Div:
    source = "An empty field takes the value of Dollevoet et al., tables 2 and 3."
    return html.Div(
        [
            _group("Rolling stock", "stock_penalties", STOCK_PENALTIES, StockPenalties()),
            _group("Crew", "crew_penalties", CREW_PENALTIES, CrewPenalties()),
            html.Div([html.P(source, className="hint"), button("Use the paper's values", RESET)]),
        ],
        className="penalties on-penalties",
    )


def register(app: Dash) -> None:
    controls: list[Any] = [STOCK, CREW, ORDER, VARIANT, {"penalties": ALL, "key": ALL}]
    app.clientside_callback(
        f"(...given) => dash_clientside.resources.keepInStep({DIFFERENT_COSTS}, ...given)",
        *(Output(id_, "value") for id_ in controls),
        *(Input(id_, "value") for id_ in controls),
        Input(RESET, "n_clicks"),
        Input(state.SETTINGS, "data"),
        State(state.SETTINGS, "id"),
    )


def _group(title: str, group: str, terms: dict[str, Term], usual: Record) -> html.Div:
    fields = [
        field(
            term.label,
            text_box(
                {"penalties": group, "key": key},
                placeholder="the same" if (value := getattr(usual, key)) is None else f"{value:g}",
                inputmode="decimal",
            ),
            "row-field",
            term.meaning,
        )
        for key, term in terms.items()
    ]
    return html.Div([html.H3(title), *fields])
