"""All other settings and tools, under one fold that says what the scenario sets in it."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Output, html, remount

from components.dashboard.controls import field, folded, picker, station_options
from components.dashboard.state.case import Case
from components.dashboard.state.commands import bound, bound_picker
from components.dashboard.state.document import CaseData
from components.dashboard.state.parts import CASE, NETWORK, TITLE, Part
from components.dashboard.what_if import (
    entry_delays,
    extra_trains,
    infrastructure,
    pattern,
    solve_controls,
    sweeps,
)
from components.dashboard.what_if.settings import MAIN_WEIGHTS, SETTINGS, choice, number, weight
from components.services.workspace import Workspace
from components.text.glossary import (
    BUS_FLEET,
    EXTRA_TIME,
    MEASURES,
    OTHER_LABELS,
    REPORTING,
    RULES,
    SIGNALLING,
    STRATEGIES,
    TURN_BETWEEN,
    WEIGHTS,
    Term,
)
from components.text.passengers import ROUTE_CHOICE
from solver.model.network import Network
from solver.model.network.network import station_name
from solver.model.scenario import Scenario
from solver.model.scenario.disruptions import known_times

NOTE = "advanced-note"
OPENED = Part(*TITLE / "opened")
FOLDS = {
    "weights": "More weights",
    "category_weights": OTHER_LABELS["category_weights"],
    "strategy": "Strategy",
    "measures": "Measures",
    "pattern": "Pattern",
    "diversions": "Diversions",
    "buses": "Buses",
    "turn_stations": OTHER_LABELS["turn_stations"],
    "rules": "Rules",
    "signalling": "Signalling",
    "passengers": "Passengers",
    "infrastructure": "Infrastructure",
    "reporting": "Reporting",
    "solver": "Solver",
}
BY_NETWORK = ("weights", "category_weights", "diversions", "turn_stations", "rules", "signalling")


def layout() -> html.Div:
    fixed: dict[str, list[Any]] = {
        "strategy": [choice("strategy", "Strategy", STRATEGIES)],
        "measures": [
            _switch("measures", key, term, getattr(Scenario().measures, key))
            for key, term in MEASURES.items()
        ],
        "buses": [
            number(("buses", key), term, getattr(Scenario().buses, key))
            for key, term in BUS_FLEET.items()
        ],
        "pattern": pattern.layout(),
        "infrastructure": infrastructure.form_layout(),
        "reporting": [
            number(("reporting", key), term, empty=getattr(Scenario().reporting, key) or "")
            for key, term in REPORTING.items()
        ],
        "passengers": _route_choice(),
        "solver": solve_controls.options_layout(),
    }
    folds = [
        html.Div(folded(title, html.Div(fixed.get(key), f"fields-{key}")), f"fold-{key}")
        for key, title in FOLDS.items()
    ]
    tools = [
        folded("Extra trains and buses", *extra_trains.layout()),
        folded("Entry delays", *entry_delays.layout()),
        folded("Sweeps", *sweeps.controls()),
    ]
    fold = folded("Advanced", *folds, *tools)
    fold.children[0].children.append(html.Small(id=NOTE))
    return html.Div(fold, "advanced")


def register(app: Dash, workspace: Workspace) -> None:
    entry_delays.register(app, workspace)
    extra_trains.register(app, workspace)
    pattern.register(app, workspace)

    @app.callback(
        [Output(f"fields-{key}", "children") for key in BY_NETWORK],
        NETWORK.input,
        OPENED.input,
        CASE.state,
    )
    def show_fields(_: str, __: str, data: CaseData) -> list[Any]:
        case = Case(workspace, data)
        fields = _fields(case.network, case.settings.get("turn_stations", {}))
        return [remount(html.Div(fields[key])) for key in BY_NETWORK]

    @app.callback(
        Output(NOTE, "children"),
        *(Output(f"fold-{key}", "className") for key in FOLDS),
        CASE.input,
        solve_controls.OPTIONS.input,
    )
    def mark(data: CaseData, options: dict[str, Any] | None) -> list[str]:
        settings = (case := Case(workspace, data)).settings
        if len(set(known_times(list(case.disruptions.values())))) < 2:
            settings.pop("strategy", None)  # all strategies then give the same plan
        changed = changed_folds(settings, options)
        names = [FOLDS[key] for key in changed] + ["Stock & crew"] * bool(settings.get("resources"))
        names += ["Extra trains"] * bool(settings.get("extra_trains"))
        note = f"Set: {', '.join(names)}" if names else ""
        return [note, *("is-set" * (key in changed) for key in FOLDS)]


def changed_folds(settings: dict[str, Any], options: dict[str, Any] | None) -> list[str]:
    """Those in which anything is not as usual, so that nothing hidden shapes a plan unseen."""
    usual, rules = Scenario(), set(settings.get("rules", ()))

    def changed(group: str) -> set[str]:
        own = dict(getattr(usual, group))
        return {key for key, value in settings.get(group, {}).items() if value != own.get(key)}

    found = {
        "weights": changed("weights") - set(MAIN_WEIGHTS),
        "strategy": settings.get("strategy", usual.strategy) != usual.strategy,
        "measures": changed("measures"),
        "rules": rules - SIGNALLING.keys(),
        "signalling": rules & SIGNALLING.keys(),
        "passengers": changed("passengers"),
        "solver": options,
    }
    return [key for key in FOLDS if found.get(key, settings.get(key))]


def _fields(network: Network, turn_stations: dict[str, list[str]]) -> dict[str, list[Any]]:
    categories = sorted({train.category for train in network.trains.values()})
    weights = [key for key in WEIGHTS if key != "spare_unit" or network.has_spares]
    own = [key for key in weights if key != "bus"]
    by_category = (
        folded(name, *(number(("category_weights", name, key), WEIGHTS[key]) for key in own))
        for name in categories
    )
    options = [{"label": label, "value": key} for key, label in TURN_BETWEEN.items()]
    between = bound((*SETTINGS, "rules", "turn_between"), network.rules.turn_between)
    turns = field(OTHER_LABELS["turn_between"], dbc.Select(id=between, options=options, size="sm"))
    return {
        "weights": [weight(key) for key in weights if key not in MAIN_WEIGHTS],
        "category_weights": [_hint("An empty field takes the weight above."), *by_category],
        "diversions": _diversion_limits(network, categories),
        "turn_stations": [_turns(network, at, turn_stations.get(at, [])) for at in categories],
        "rules": [*_rules(network, RULES), turns],
        "signalling": _rules(network, SIGNALLING),
    }


def _diversion_limits(network: Network, categories: list[str]) -> list[Any]:
    kinds, avoid = (
        bound_picker((*SETTINGS, "diversions", at), []) for at in ("categories", "avoid")
    )
    return [
        field("Only for", picker(kinds, "Every category", options=categories, multi=True)),
        field(
            "Never by", picker(avoid, "No station", options=station_options(network), multi=True)
        ),
        number(("diversions", "max_extra_time"), EXTRA_TIME, Scenario().diversions.max_extra_time),
    ]


def _hint(text: str) -> html.P:
    return html.P(text, className="hint")


def _switch(group: str, key: str, term: Term, usual: bool) -> html.Div:
    switch = dbc.Switch(id=bound((*SETTINGS, group, key), usual), label=term.label)
    return html.Div(switch, title=term.meaning)


def _route_choice() -> list[Any]:
    fields = (
        _switch("passengers", key, ROUTE_CHOICE[key], usual)
        if isinstance(usual, bool)
        else number(("passengers", key), ROUTE_CHOICE[key], usual)
        for key, usual in Scenario().passengers
    )
    return [_hint("Weights and penalties are in generalised minutes."), *fields]


def _turns(network: Network, category: str, listed: list[str]) -> html.Label:
    anywhere = [key for key, station in network.stations.items() if station.turn]
    offered = dict.fromkeys([*anywhere, *listed])
    options = [{"label": station_name(network, key), "value": key} for key in offered]
    own = bound_picker((*SETTINGS, "turn_stations", category), anywhere)
    return field(category, picker(own, "Nowhere", options=options, multi=True))


def _rules(network: Network, terms: dict[str, Term]) -> list[Any]:
    fields: list[Any] = [_hint("Times are in seconds. An empty field takes the network's value.")]
    for key, term in terms.items():
        usual, unset = getattr(network.rules, key), "no limit" if "extra_dwell" in key else "by run"
        fields.append(number(("rules", key), term, empty=unset if usual is None else usual))
    return fields
