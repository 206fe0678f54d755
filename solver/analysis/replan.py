"""Planning again on news, without changing earlier decisions for next to nothing."""

import re
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from solver.analysis.differences import Difference, list_differences
from solver.checking.movements import Movements
from solver.model.errors import InputError, NoPlanError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.scenario.pins import (
    CancelPin,
    DivertPin,
    KeepPin,
    OrderPin,
    Pin,
    PinClashError,
    TurnPin,
)
from solver.model.scenario.timeline import open_moments
from solver.pipeline.check import check_plan
from solver.pipeline.reschedule import reschedule

REAL_GAIN = 0.5
"""What each changed decision must save, as a share of the weight of a cancelled run."""
_SHARE_FOR_A_FREE_PLAN, _TRIES = 0.6, 4
_ABOUT_PINS = re.compile(r"^Pin \d|recovery")


def replan(
    network: Network,
    scenario: Scenario,
    earlier: Plan,
    *,
    time_limit: float = 2.0,
    on_plan: Callable[[Plan], None] | None = None,
    **options: Any,
) -> Plan:
    """A plan that changes the decisions of an earlier one only where it must, or for a real gain.

    Raises `InputError` or `NoPlanError`.

    Args:
        network: The railway and its planned timetable.
        scenario: The scenario as it is now, such as with a later clock and new observations.
        earlier: The plan that is in force.
        time_limit: Seconds of wall time.
        on_plan: Gets the plan, once.
        **options: The other options of `reschedule`.
    """
    started, options = time.monotonic(), {**options, "start_from": earlier}
    plan = free = _first_plan(network, scenario, time_limit, options)
    if changes := list_changes(network, scenario, earlier, free):
        pins = list(_as_before(network, earlier, changes))
        steady = _held(network, scenario, pins, started + time_limit, options)
        fewer = len(changes) - len(list_changes(network, scenario, earlier, steady or free))
        price = REAL_GAIN * scenario.weights.cancel * fewer
        if steady and fewer > 0 and steady.objective <= free.objective + price:
            plan = _in_place_of(free, steady)
    plan = replace(plan, seconds=round(time.monotonic() - started, 2))
    if on_plan is not None:
        on_plan(plan)
    return plan


def list_changes(
    network: Network, scenario: Scenario, earlier: Plan, plan: Plan
) -> list[Difference]:
    """The decisions, still to be carried out, in which `plan` differs from the `earlier` one.

    New times, waits and tracks are none. `one` is the earlier plan's, and `other` the new one's.

    Args:
        network: The railway and its planned timetable.
        scenario: The scenario of the new plan.
        earlier: The plan that was in force.
        plan: The new plan.
    """
    now = min(open_moments(network, scenario), default=0)

    def is_to_come(change: Difference) -> bool:
        times = [
            call.departure or call.arrival
            for train in change.trains
            for call in plan.all_trains.get(train, ())
            if call.station == change.stations[0]
        ]
        is_news = change.kind == "cancellation" and change.other == "Cancelled"
        ahead = [(at or change.time) >= now for at in times]
        return is_news or (any(ahead) if change.kind == "turn" else all(ahead))

    differences = list_differences(network, earlier, plan)
    return [each for each in differences if each.is_decision and is_to_come(each)]


def _first_plan(
    network: Network, scenario: Scenario, time_limit: float, options: dict[str, Any]
) -> Plan:
    """It leaves time for the steady plan, unless all is needed to find any."""
    found, stop = list[Plan](), options.get("stop")
    enough = time.monotonic() + _SHARE_FOR_A_FREE_PLAN * time_limit

    class Enough:
        def is_set(self) -> bool:
            is_timed = options.get("work_limit") is None and not scenario.resources
            is_over = is_timed and bool(found) and time.monotonic() > enough
            return is_over or (stop is not None and stop.is_set())

    own: dict[str, Any] = {"on_plan": found.append, "stop": Enough()}
    return reschedule(network, scenario, time_limit=time_limit, **options | own)


def _as_before(network: Network, earlier: Plan, changes: list[Difference]) -> Iterator[Pin]:
    """The pins that undo the changes."""
    moves = Movements(network, network.rules, earlier)
    for change in changes:
        train, place, last = change.trains[0], change.stations[0], change.stations[-1]
        if change.kind == "cancellation" and place != last:
            kind = CancelPin if change.one == "Cancelled" else KeepPin
            yield kind(train=train, between=(place, last))
        elif change.kind == "added" and change.one == "Diverted":
            yield DivertPin(train=train)
        elif change.kind == "order" and all(at in network.trains for at in change.trains):
            yield OrderPin(train=train, station=place, before=change.trains[1])
    turned = {train for each in changes if each.kind in ("turn", "unit") for train in each.trains}
    for end, start in zip(moves.turns.arriving, moves.turns.departing, strict=True):
        if moves.planned.added[[end, start]].any():
            continue
        if (train := moves.train(end)) in turned and train != (into := moves.train(start)):
            yield TurnPin(train=train, station=moves.station(end), into=into)


def _held(
    network: Network, scenario: Scenario, pins: list[Pin], deadline: float, options: dict[str, Any]
) -> Plan | None:
    """The best plan with those of the pins that can still hold."""
    own = len(scenario.pins)
    for _ in range(_TRIES):
        if not pins or (left := deadline - time.monotonic()) <= 0:
            break
        pinned = scenario.model_copy(update={"pins": (*scenario.pins, *pins)})
        try:
            plan = reschedule(network, pinned, time_limit=left, **options)
        except PinClashError as clash:
            pins = [pin for number, pin in enumerate(pins, start=own) if number not in clash.pins]
            continue
        except (InputError, NoPlanError):
            break
        # A pin frees its train from max_delay, which the scenario itself does not.
        if not (broken := check_plan(network, scenario, plan).violations):
            return plan
        late = {train for violation in broken for train in violation.trains}
        pins = [pin for pin in pins if pin.train not in late]
    return None


def _in_place_of(free: Plan, steady: Plan) -> Plan:
    """What is proven of the steady plan holds only with its pins, so it takes the free one's."""
    same = steady.recovery == free.recovery
    proven = (
        same
        and not steady.uncovered
        and free.status == "optimal"
        and steady.objective <= free.objective
    )
    notes = [note for note in steady.notes if note in free.notes or not _ABOUT_PINS.search(note)]
    if steady.recovery > free.recovery:
        minutes = steady.recovery / 60
        notes.append(
            f"The recovery was lengthened to {minutes:g} minutes, to keep earlier decisions."
        )
    if (extra := steady.objective - free.objective) >= 0.5:
        notes.append(
            f"Earlier decisions are kept, since changing them would save only {extra:,.0f}."
        )
    return replace(
        steady,
        status="optimal" if proven else "incomplete" if steady.uncovered else "feasible",
        bound=min(free.bound, steady.objective) if same and free.bound is not None else None,
        notes=tuple(notes),
    )
