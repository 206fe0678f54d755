"""A comparison in words and rows, for the Compare page and the commands alike."""

from collections.abc import Sequence
from typing import NamedTuple

from components.text.rows import Focus, Row
from components.text.words import aligned, describe, duration, span
from solver.analysis.comparison import Comparison, priced_like
from solver.analysis.differences import Difference
from solver.analysis.phases import PHASE_NAMES, back_to_plan, phases
from solver.model.clock import short_clock
from solver.model.network import Network
from solver.model.network.network import station_name
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.scenario.breakdown import breakdown_of, has_only_breakdowns
from solver.workflows.studies.study import CaseResult

FIGURES = {
    "trains_cancelled": ("Cancelled wholly", 0),
    "trains_part_cancelled": ("Cancelled in part", 0),
    "km_lost": ("Train-km lost", 0),
    "destination_delay": ("Delay at destination", 0),
    "stop_punctuality": ("Punctuality, %", 1),
    "money": ("At your rates", 0),
    "cost": ("Cost", 0),
    "cancel_cost": ("Cost of cancelling", 0),
    "delay_cost": ("Cost of delay", 0),
    "cancelled_runs": ("Cancelled runs", 0),
    "short_turns": ("Short turns", 0),
    "delay_minutes": ("Delay minutes", 0),
    "delayed_trains": ("Delayed trains", 0),
    "punctuality": ("Punctual arrivals, %", 1),
    "other_cost": ("Other costs", 0),
    "extra_stops": ("Extra stops", 0),
    "skipped_stops": ("Skipped stops", 0),
}
"""Each figure's name, and the decimals that the dashboard shows."""
_IF_ANY = ("money", "other_cost", "extra_stops", "skipped_stops")
_WEIGHTS = {
    "cancel": "a cancelled run",
    "cancel_minute": "a cancelled minute",
    "arrival": "a minute of arrival delay",
    "departure": "a minute of departure delay",
    "new_turn": "a new turn",
    "extra_stop": "an extra stop",
    "skip_stop": "a skipped stop",
    "spare_unit": "a spare unit",
}


class FigureRow(NamedTuple):
    """`verdict` is "good" if the second plan is the better in this, "bad" if worse, or empty."""

    name: str
    one: str
    other: str
    change: str
    verdict: str


def figure_rows(comparison: Comparison, least_decimals: int = 0) -> list[FigureRow]:
    """The change is that of the figures as they are shown, so that each row adds up."""
    rows = []
    for key, (name, decimals) in FIGURES.items():
        one, other = (getattr(side, key) for side in (comparison.one, comparison.other))
        if key in _IF_ANY and not (one or other):
            continue
        places = max(decimals, least_decimals) if isinstance(one, float) else 0
        scale, sense = (100, -1) if key.endswith("punctuality") else (1, 1)
        one, other = round(one * scale, places), round(other * scale, places)
        verdict = "" if one == other or key == "short_turns" else _verdict(sense * (other - one))
        change = f"{other - one:+,.{places}f}" if one != other else "0"
        rows.append(FigureRow(name, f"{one:,.{places}f}", f"{other:,.{places}f}", change, verdict))
    if comparison.saved:
        one, other = comparison.saved
        gain = (f"{other - one:+,}", _verdict(one - other)) if one != other else ("0", "")
        rows.insert(0, FigureRow("Passengers saved", f"{one:,}", f"{other:,}", *gain))
    return rows


def _verdict(loss: float) -> str:
    return "bad" if loss > 0 else "good"


def weights_text(scenario: Scenario) -> str:
    balance = f"α = {scenario.alpha:.3g} for passengers saved against delay"
    if has_only_breakdowns(scenario):
        return balance
    given = scenario.weights.model_dump()
    terms = [f"{given[term]:,g} {what}" for term, what in _WEIGHTS.items() if given[term]]
    terms += [balance] if breakdown_of(scenario) else []
    special = [*scenario.category_weights, *(["some trains"] if scenario.train_weights else [])]
    own = f", with other weights for {', '.join(special)}" if special else ""
    return (", ".join(terms) or "nothing has a weight") + own


def pricing_text(one: Scenario, other: Scenario) -> str:
    """Which weights the costs are under, and in what way the plans are not like for like."""
    said = [f"Both costs use A's weights: {weights_text(one)}."]
    if _prices(priced_like(other, one)) != _prices(other):
        said.append("B was solved with other weights.")
    if one.disruptions != other.disruptions:
        said.append("B answers other disruptions.")
    return " ".join(said)


def _prices(scenario: Scenario) -> object:
    by_category = {name: scenario.weights_for(name) for name in scenario.category_weights}
    everyone = {"": scenario.weights, **by_category}
    weights = {name: own.model_dump() for name, own in everyone.items()}
    return weights, scenario.train_weights, breakdown_of(scenario) and scenario.alpha


def difference_rows(network: Network, differences: Sequence[Difference]) -> list[Row]:
    return [_difference_row(network, number, each) for number, each in enumerate(differences)]


def _difference_row(network: Network, number: int, difference: Difference) -> Row:
    stations, train = difference.stations, network.trains[difference.trains[0]]
    is_stretch = len(stations) > 1
    return {
        "id": str(number),
        "kind": difference.kind.capitalize(),
        "train": train.id,
        "place": span(network, stations[0], stations[-1])
        if is_stretch
        else station_name(network, stations[0]),
        "time": short_clock(difference.time // 60 * 60),
        "one": difference.one,
        "other": difference.other,
        "focus": Focus(
            trains=list(difference.trains),
            stations=list(stations[:2]),
            route=[call.station for call in train.calls],
            times=[difference.time, difference.time],
            station=stations[0],
        ),
    }


def phase_rows(network: Network, scenario: Scenario, plan: Plan) -> list[tuple[str, ...]]:
    """A table with its headings, or nothing if no disruption has phases."""
    rows = [
        (
            describe(network, scenario.disruptions[own.disruption]).where,
            *(f"{duration(end - start)} from {short_clock(start)}" for start, end in own.spans),
        )
        for own in phases(network, scenario, plan)
    ]
    return [("Phases", *PHASE_NAMES), *rows] if rows else []


def recovery_text(network: Network, plan: Plan) -> str:
    time = back_to_plan(network, plan)
    if time is None:
        return "Every train runs as planned."
    return f"Back to the timetable at {short_clock(time)}."


def case_text(result: CaseResult) -> str:
    """What a study found for one case."""
    if (figures := result.figures) is None:
        return "No plan"
    proof = "optimal" if result.is_proven else "not proven"
    if result.plan and not result.is_reliable:
        proof = f"unreliable: the gap is {result.plan.gap:.0%}"
    return f"{figures.km_lost:,.0f} km lost, {figures.destination_delay:,.0f} min late, {proof}"


def phase_lines(network: Network, scenario: Scenario, plan: Plan) -> list[str]:
    return [*aligned(phase_rows(network, scenario, plan)), recovery_text(network, plan)]
