"""Weights, strategy, measures and rules: the scenario apart from its disruptions."""

from collections.abc import Iterator
from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Output, html, remount

from components.dashboard.controls import field, folded, picker, text_box
from components.dashboard.state.case import Case
from components.dashboard.state.commands import bound, bound_picker, command
from components.dashboard.state.document import CaseData, Path, Title
from components.dashboard.state.parts import CASE, TITLE
from components.dashboard.state.tab import Tab
from components.services.workspace import Workspace
from components.text.glossary import (
    FLEXIBILITY,
    LEVELS,
    MEASURES,
    RULES,
    SIGNALLING,
    STRATEGIES,
    TURN_BETWEEN,
    WEIGHTS,
    Term,
)
from components.text.passengers import ROUTE_CHOICE
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.network import station_name
from solver.model.scenario import Flexibility, Scenario, Weights

PANEL, PROBLEM = "settings", "settings-problem"
MAIN_WEIGHTS = ("cancel", "arrival", "departure")
TERMS = {
    "weights": ("weight", WEIGHTS),
    "category_weights": ("weight", WEIGHTS),
    "rules": ("rule", RULES | SIGNALLING),
    "flexibility": ("setting", FLEXIBILITY),
    "passengers": ("passenger setting", ROUTE_CHOICE),
}
SETTINGS = CASE / "settings"
Settings = dict[str, Any]


def _id(path: Path, unset: Any = None) -> dict[str, str]:
    return bound((*SETTINGS, *path), unset)


LEVEL, RECOVERY = _id(("level",), Scenario().level), _id(("rules", "recovery"))
ALPHA = _id(("alpha",), Scenario().alpha)


def layout() -> html.Div:
    return html.Div(id=PANEL)


def problem_layout() -> html.Div:
    return html.Div(id=PROBLEM, role="alert", className="problem")


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(Output(PANEL, "children"), TITLE.input, CASE.state)
    def show_controls(_: Title, data: CaseData) -> Any:
        case = Case(workspace, data)
        return remount(html.Div(_sections(case.network, case.settings)))

    @app.callback(Output(PROBLEM, "children"), CASE.input)
    def show_problem(data: CaseData) -> str | None:
        return problem_with(Case(workspace, data).settings)


@command
def switch_flexibility(tab: Tab, value: bool) -> None:
    """The switch stands for the whole group, which may be there and yet empty."""
    tab.set((*SETTINGS, "flexibility"), {} if value else None)


def problem_with(settings: Settings) -> str | None:
    """The first thing wrong, with the field named as its label has it."""
    try:
        Scenario(**settings)
    except InputError as error:
        place, found, fix = error.problems[0].partition(" is ")
        group, *owner, key = place.split(".") if "." in place else ("", place)
        kind, terms = TERMS.get(group, ("", {}))
        if not found or key not in terms:
            return error.problems[0]
        whose = ".".join(owner)
        return f"The {kind} “{terms[key].label}”{whose and f' for {whose}'} is {fix}."
    return None


def _sections(network: Network, settings: Settings) -> list[Any]:
    categories = sorted({train.category for train in network.trains.values()})
    weights = [key for key in WEIGHTS if key != "spare_unit" or network.has_spares]
    others = [key for key in weights if key not in MAIN_WEIGHTS]
    rules = set(settings.get("rules", {}))
    return [
        html.Div(html.H2("Weights"), className="section-head"),
        _alpha(settings),
        *(_weight(settings, key) for key in MAIN_WEIGHTS),
        html.Div(html.H2("Strategy"), className="section-head"),
        _choice(settings, "strategy", STRATEGIES),
        html.Div(html.H2("Level of detail"), className="section-head"),
        _choice(settings, "level", LEVELS),
        _flexibility(settings),
        folded(
            "More weights",
            *(_weight(settings, key) for key in others),
            is_open=not settings.get("weights", {}).keys().isdisjoint(others),
        ),
        _fold(
            "Weights by category",
            settings,
            "category_weights",
            _by_category(settings, categories, weights),
        ),
        _fold("Measures", settings, "measures", [_measure(settings, key) for key in MEASURES]),
        _fold(
            "Where trains may turn",
            settings,
            "turn_stations",
            [_turn_stations(network, settings, category) for category in categories],
        ),
        folded("Rules", *_rules(network, settings), is_open=bool(rules - SIGNALLING.keys())),
        folded(
            "Signalling",
            *_rule_fields(network, settings, SIGNALLING),
            is_open=bool(rules & SIGNALLING.keys()),
        ),
        _fold("Passengers", settings, "passengers", list(_route_choice(settings))),
    ]


def _fold(title: str, settings: Settings, key: str, content: list[Any]) -> html.Details:
    """Open if the scenario sets anything in it, so that nothing hidden shapes the plan."""
    return folded(title, *content, is_open=bool(settings.get(key)))


def _bound(settings: Settings, path: Path, unset: Any = None) -> dict[str, Any]:
    return {"id": _id(path, unset)}


def _number(settings: Settings, path: Path, placeholder: Any, unset: Any = None) -> Any:
    return text_box(_id(path, unset), placeholder=placeholder, inputmode="decimal")


def _weight(settings: Settings, key: str) -> html.Label:
    default = getattr(Weights(), key)
    box = _number(settings, ("weights", key), "never" if default is None else str(default), default)
    return field(WEIGHTS[key].label, box, "row-field", WEIGHTS[key].meaning)


def _alpha(settings: Settings) -> html.Div:
    """It shows only with a breakdown, whose cost has no other weights."""
    box = _number(settings, ("alpha",), "1", Scenario().alpha)
    hint = html.P("1 saves the most passengers; 0 delays trains least.", className="hint")
    return html.Div([field("Passengers first, α", box, "row-field"), hint], className="alpha")


def _by_category(settings: Settings, categories: list[str], weights: list[str]) -> list[Any]:
    content: list[Any] = [html.P("An empty field takes the weight above.", className="hint")]
    for category in categories:
        fields = (
            field(
                WEIGHTS[key].label,
                _number(settings, ("category_weights", category, key), ""),
                "row-field",
            )
            for key in weights
        )
        is_set = bool(settings.get("category_weights", {}).get(category))
        content.append(folded(category, *fields, is_open=is_set))
    return content


def _choice(settings: Settings, key: str, terms: dict[str, Term]) -> html.Div:
    """The page shows the meaning of the one that is chosen."""
    options = [{"label": term.label, "value": value} for value, term in terms.items()]
    own = _bound(settings, (key,), getattr(Scenario(), key))
    hints = html.Div([html.P(term.meaning, className="hint") for term in terms.values()])
    choice = dbc.RadioItems(options=options, className="segments", **own)
    return html.Div([choice, hints], className="choice")


def _flexibility(settings: Settings) -> html.Div:
    is_on = bound((*SETTINGS, "flexibility"), False, switch_flexibility)
    switch = dbc.Switch(id=is_on, label="Flexible paths")
    fields = [
        field(
            term.label,
            _number(settings, ("flexibility", key), str(usual), usual),
            "row-field",
            term.meaning,
        )
        for key, term in FLEXIBILITY.items()
        for usual in [getattr(Flexibility(), key)]
    ]
    hint = "Give each train the widest slots in which it hinders no other"
    return html.Div([html.Div(switch, title=hint), *fields], className="flexible")


def _route_choice(settings: Settings) -> Iterator[Any]:
    yield html.P("Weights and penalties are in generalised minutes.", className="hint")
    for key, usual in Scenario().passengers:
        words, path = ROUTE_CHOICE[key], ("passengers", key)
        if isinstance(usual, bool):
            switch = dbc.Switch(label=words.label, **_bound(settings, path, usual))
            yield html.Div(switch, title=words.meaning)
        else:
            box = _number(settings, path, str(usual), usual)
            yield field(words.label, box, "row-field", words.meaning)


def _measure(settings: Settings, key: str) -> html.Div:
    switch = dbc.Switch(label=MEASURES[key].label, **_bound(settings, ("measures", key), True))
    return html.Div(switch, title=MEASURES[key].meaning)


def _turn_stations(network: Network, settings: Settings, category: str) -> html.Label:
    anywhere = [key for key, station in network.stations.items() if station.turn]
    own = {"id": bound_picker((*SETTINGS, "turn_stations", category), anywhere)}
    offered = dict.fromkeys([*anywhere, *settings.get("turn_stations", {}).get(category, ())])
    options = [{"label": station_name(network, key), "value": key} for key in offered]
    choice = picker(own["id"], "Nowhere", options=options, multi=True)
    return field(category, choice)


def _rules(network: Network, settings: Settings) -> list[Any]:
    options = [{"label": label, "value": key} for key, label in TURN_BETWEEN.items()]
    own = _bound(settings, ("rules", "turn_between"), network.rules.turn_between)
    return [
        *_rule_fields(network, settings, RULES),
        field("A unit may turn into", dbc.Select(options=options, size="sm", **own)),
    ]


def _rule_fields(network: Network, settings: Settings, terms: dict[str, Term]) -> Iterator[Any]:
    yield html.P(
        "Times are in seconds. An empty field takes the network's value.", className="hint"
    )
    for key, term in terms.items():
        usual = getattr(network.rules, key)
        unset = "no limit" if key == "max_extra_dwell" else "by run"
        box = _number(settings, ("rules", key), unset if usual is None else str(usual))
        yield field(term.label, box, "row-field", term.meaning)
