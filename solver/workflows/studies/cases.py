"""From a scenario to the cases of each kind of study. Nothing is solved here."""

from collections.abc import Iterator
from typing import Any, get_args

from solver.model.clock import LAST_HOUR, short_clock
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.scenario import Scenario, Weights
from solver.model.scenario.breakdown import has_only_breakdowns
from solver.model.scenario.disruptions import Delay, Disruption
from solver.model.scenario.infrastructure import Infrastructure
from solver.model.scenario.scenario import varied
from solver.model.scenario.validation import validate_scenario
from solver.workflows.studies.baselines import turning, waiting
from solver.workflows.studies.study import Study, StudyCase, StudyKind, Variant

FACTORS = (0.05, 0.1, 0.25, 0.5, 2, 4, 10)
"""Of the weights for cancelling."""
SHIFTS, STRETCHES = (-15, -10, -5, 5, 10, 15), (-30, -20, -10, 10, 20, 30)
"""Minutes. Each covers a whole cycle of a half-hourly timetable at least."""
_LATER_STAGES = ("flexibility", "resources")


def design_study(
    network: Network, scenario: Scenario, kind: StudyKind, disruption: int = 0
) -> Study:
    """`disruption` is the index of the one whose start and length a "timing" study varies.

    Raises `InputError` if the scenario gives the study nothing to vary.
    """
    if kind not in get_args(StudyKind):
        raise InputError(f"the study {kind!r} is unknown; use {', '.join(get_args(StudyKind))}")
    validate_scenario(network, scenario)
    if not (count := len(scenario.disruptions)):
        raise InputError("There is nothing to study yet; add a disruption.")
    if not 0 <= disruption < count:
        raise InputError(f"There is no disruption {disruption + 1}; the scenario has {count}.")
    given = Scenario(**{k: v for k, v in scenario.to_dict().items() if k not in _LATER_STAGES})
    cases = {
        "strategies": _strategies(given),
        "baselines": _baselines(network, given),
        "weights": _weights(given),
        "timing": _timings(given, disruption),
        "infrastructure": _before_and_after(given),
    }[kind]
    return Study(kind, given, tuple(cases), disruption)


def _case(key: str, name: str, scenario: Scenario, note: str = "") -> StudyCase:
    return StudyCase(key, name, (Variant(scenario, note),))


def _strategies(scenario: Scenario) -> Iterator[StudyCase]:
    if len({each.start for each in scenario.disruptions}) < 2:
        raise InputError(
            "The strategies differ only when disruptions become known one after another; "
            "add one that starts at another time."
        )
    notes = {
        "combined": "At each new disruption, all that has not yet happened is planned anew.",
        "sequential": "At each new disruption, the earlier cancellations, delays and turns stand.",
    }
    for strategy, note in notes.items():
        yield _case(strategy, strategy.capitalize(), varied(scenario, strategy=strategy), note)


def _baselines(network: Network, scenario: Scenario) -> Iterator[StudyCase]:
    yield _case("as-given", "Turnback's plan", scenario)
    yield StudyCase("wait", "Wait until it is over", waiting(network, scenario))
    yield StudyCase("turn", "Turn everything at the last station", turning(network, scenario))


def _before_and_after(scenario: Scenario) -> Iterator[StudyCase]:
    if not scenario.infrastructure:
        raise InputError("The railway is as it is; add infrastructure to the scenario.")
    before = scenario.model_copy(update={"infrastructure": Infrastructure()})
    yield _case("before", "As it is", before)
    yield _case("after", "With the changes", scenario)


def _weights(scenario: Scenario) -> Iterator[StudyCase]:
    if has_only_breakdowns(scenario):
        raise InputError(
            "The weight for cancelling plays no part after a breakdown; "
            "trace passengers saved against delay instead."
        )
    everyone = [scenario.weights, *map(scenario.weights_for, scenario.category_weights)]
    if not any(weights.cancel or weights.cancel_minute for weights in everyone):
        raise InputError("Cancelling costs nothing here; give a cancelled run a weight above 0.")
    if not scenario.measures.cancelling:
        raise InputError("No weight can trade cancellations for delay; switch cancelling on.")
    for factor in (1, *FACTORS):
        weight = scenario.weights.cancel * factor
        name = f"Cancel weight {weight:,g}" if weight else f"Cancel weights × {factor:g}"
        own = {
            category: _scaled(weights, factor, weights.model_dump(exclude_unset=True))
            for category, weights in scenario.category_weights.items()
        }
        weights = _scaled(scenario.weights, factor, scenario.weights.model_dump())
        try:
            case = varied(scenario, weights=weights, category_weights=own)
        except InputError:
            continue  # beyond the largest weight that a scenario may have
        yield _case(f"cancel-x{factor:g}", name, case)


def _scaled(weights: Weights, factor: float, given: dict[str, Any]) -> dict[str, Any]:
    terms = [term for term in ("cancel", "cancel_minute") if term in given]
    return given | {term: round(getattr(weights, term) * factor, 6) for term in terms}


def _timings(scenario: Scenario, index: int) -> Iterator[StudyCase]:
    own = scenario.disruptions[index]
    yield _case("as-given", _timing_name(own), scenario)
    for key, moved in _moved(own, scenario.clock or 0):
        disruptions = [*scenario.disruptions[:index], moved, *scenario.disruptions[index + 1 :]]
        yield _case(key, _timing_name(moved), varied(scenario, disruptions=disruptions))


def _moved(own: Disruption, now: int) -> Iterator[tuple[str, Disruption]]:
    """A delay belongs to one departure, so only its length varies. The past stays as it was."""
    steps = [] if isinstance(own, Delay) or own.start < now else SHIFTS
    times = [("start", step, own.start + 60 * step, own.end + 60 * step) for step in steps]
    times += [("length", step, own.start, own.end + 60 * step) for step in STRETCHES]
    for what, step, start, end in times:
        if min(now, own.start) <= start < end and now <= end < (LAST_HOUR + 1) * 3600:
            changes: dict[str, Any] = {"start": start, "end": end}
            if isinstance(own.known, int):
                changes["known"] = max(own.known + start - own.start, 0)
            if isinstance(own, Delay):
                changes = {"minutes": own.minutes + step}
            yield f"{what}{step:+}", own.model_copy(update=changes)


def _timing_name(own: Disruption) -> str:
    if isinstance(own, Delay):
        return f"Held {own.minutes:g} min"
    return f"{short_clock(own.start)} to {short_clock(own.end)}"
