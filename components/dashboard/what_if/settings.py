"""The settings that are always in sight: the main weights, blocking times and flexible paths."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import Dash, Output, html

from components.dashboard.controls import field, text_box
from components.dashboard.state.case import Case
from components.dashboard.state.commands import bound, command
from components.dashboard.state.document import CaseData, Path
from components.dashboard.state.parts import CASE
from components.dashboard.state.tab import Tab
from components.services.workspace import Workspace
from components.text.glossary import FLEXIBILITY, LEVELS, OBJECTIVES, OTHER_LABELS, WEIGHTS, Term
from solver.model.errors import InputError
from solver.model.scenario import Flexibility, Scenario, Weights
from solver.model.scenario.disruptions import Breakdown

PROBLEM, ALPHA_BOX, WEIGHTS_BOX = "settings-problem", "alpha", "delay-weights"
MAIN_WEIGHTS = ("cancel", "arrival", "departure")
SETTINGS = CASE / "settings"


@command
def switch_flexibility(tab: Tab, value: bool) -> None:
    """The switch stands for the whole group, which may be there and yet empty."""
    tab.set((*SETTINGS, "flexibility"), {} if value else None)


def layout() -> list[Any]:
    alpha = [
        number(("alpha",), Term(OTHER_LABELS["alpha"], ""), Scenario().alpha),
        html.P("1 saves the most passengers; 0 delays trains least.", className="hint"),
    ]
    return [
        html.Div(html.H2("Weights"), className="section-head"),
        choice("objective", "What to plan for", OBJECTIVES),
        html.Div(alpha, ALPHA_BOX, hidden=True),
        weight("cancel"),
        html.Div([weight("arrival"), weight("departure")], WEIGHTS_BOX),
        choice("level", "Level of detail", LEVELS),
        _flexibility(),
    ]


def problem_layout() -> html.Div:
    return html.Div(id=PROBLEM, role="alert", className="problem")


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Output(PROBLEM, "children"),
        Output(ALPHA_BOX, "hidden"),
        Output(WEIGHTS_BOX, "hidden"),
        CASE.input,
    )
    def show(data: CaseData) -> tuple[str, bool, bool]:
        """With breakdowns alone, alpha prices delay in place of its weights."""
        case = Case(workspace, data)
        fails = {isinstance(each, Breakdown) for each in case.disruptions.values()}
        problem = problem_of(case) or ""  # the field that it names must be in sight
        needs_alpha = True in fails or OTHER_LABELS["alpha"] in problem
        return problem, not needs_alpha, fails == {True} and "weight" not in problem


def problem_of(case: Case) -> str | None:
    """The first thing wrong."""
    try:
        case.valid_scenario()
    except InputError as error:
        return error.problems[0]
    return None


def number(path: Path, term: Term, usual: Any = None, empty: Any = "") -> html.Label:
    """A setting's field. It shows its `usual` value if it has one, or else is `empty`."""
    placeholder = str(empty if usual is None else usual)
    box = text_box(bound((*SETTINGS, *path), usual), placeholder=placeholder, inputmode="decimal")
    return field(term.label, box, "row-field", term.meaning or None)


def weight(key: str) -> html.Label:
    return number(("weights", key), WEIGHTS[key], getattr(Weights(), key), "never")


def choice(key: str, label: str, terms: dict[str, Term]) -> html.Div:
    """The page shows the meaning of the one that is chosen."""
    options = [{"label": term.label, "value": value} for value, term in terms.items()]
    own = bound((*SETTINGS, key), getattr(Scenario(), key))
    hints = html.Div([html.P(term.meaning, className="hint") for term in terms.values()])
    named: dict[str, Any] = {"role": "radiogroup", "aria-label": label}
    radios = dbc.RadioItems(id=own, options=options, className="segments")
    return html.Div([radios, hints], className="choice", **named)


def _flexibility() -> html.Div:
    is_on = bound((*SETTINGS, "flexibility"), False, switch_flexibility)
    hint = "Give each train the widest slots in which it hinders no other"
    switch = html.Div(dbc.Switch(id=is_on, label="Flexible paths"), title=hint)
    fields = (
        number(("flexibility", key), term, getattr(Flexibility(), key))
        for key, term in FLEXIBILITY.items()
    )
    return html.Div([switch, *fields], className="flexible")
