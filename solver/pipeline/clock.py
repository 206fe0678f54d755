"""Advancing the clock: what has happened under a plan becomes part of the scenario."""

from dataclasses import replace
from numbers import Integral
from typing import Any

import numpy as np

from solver.checking import line_tracks, station_tracks
from solver.checking.case import Case
from solver.checking.journeys import journeys
from solver.checking.resources import violations_of
from solver.checking.verdict import Violation, apply_rules
from solver.model.assumed.crew import crew_of
from solver.model.assumed.stock import stock_of
from solver.model.clock import LAST_HOUR, parse_clock, short_clock
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.call_table import ABSENT
from solver.model.plan import Plan, PlanTable
from solver.model.plan.resources import SCHEDULES
from solver.model.scenario import Scenario
from solver.model.scenario.disruptions import Delay, Lasting, known_times
from solver.model.scenario.observed import EVENTS, Observation
from solver.model.scenario.packed_plan import (
    START_AGAIN,
    pack_plan,
    plan_in_force,
    timetable_digest,
    whole_plan_in_force,
)
from solver.model.scenario.past import PAST_FORMAT, PAST_WITH_ADDED
from solver.pipeline.check import check_plan

_VIOLATIONS_NAMED = 3
# What a plan says about itself has no bearing on what happened.
_STATEMENTS = {"stated_objective", "stated_bound", "stated_blocking"}
# Every train that has left is free of these at the clock.
_OPEN_AT_THE_CLOCK = {"max_delay", "retiming", "added_measure", "diversion_limits", "extra_train"}
# Which side of the line a train may use depends on every partial blockage of the day.
_SIDE_RULES = (line_tracks.wrong_way, line_tracks.switches, station_tracks.station_side)


def advance(network: Network, scenario: Scenario, plan: Plan, to: int | str) -> Scenario:
    """The scenario at a later time, with all that a plan has done before then as its `past`.

    Raises `InputError`.

    Args:
        network: The railway and its planned timetable.
        scenario: The disruptions, with the rules and weights in force.
        plan: Any plan that keeps the scenario's rules.
        to: The new time on the clock, as "HH:MM" or as seconds after midnight.
    """
    until = _seconds(to)
    if until < (scenario.clock or 0):
        clock = short_clock(scenario.clock or 0)
        raise InputError(f"the clock is at {clock} and cannot go back; choose {clock} or later")
    calls = replace(plan.calls, slots=None)
    bare = Plan(calls, 0.0, recovery=plan.recovery, reassigned=plan.reassigned, buses=plan.buses)
    if broken := _violations(network, scenario, bare, _STATEMENTS):
        opening = "the plan does not keep this scenario's rules; solve it again before advancing"
        raise InputError([opening, *map(str, broken)])
    case = Case(network, scenario, bare)
    followed = case.actual if scenario.level == "micro" else replace(case.actual, routing=None)
    given = scenario.to_dict()
    past = {
        "format": PAST_WITH_ADDED if plan.calls.added or plan.buses else PAST_FORMAT,
        "until": short_clock(until),
        "decided": [short_clock(moment) for moment in case.known_moments if moment < until],
        "recovered": short_clock(_back_to_timetable(case)),
        "disruptions": given["disruptions"],
        "timetable": timetable_digest(network),
        "plan": pack_plan(network, followed),
        **schedules_in_force(network, scenario, plan),
    }
    if gone := [trip for trip in plan.buses if (trip.calls[0].departure or 0) < until]:
        past["buses"] = gone
    if seats := journeys(case):
        past["reassigned"] = [[*at.entry[:3], at.failure.breakdown.train] for at in seats]
    if scenario.is_observed:
        given |= {"now": short_clock(until), "observed": _still_true(scenario, until)}
    return Scenario(**{**given, "past": past})


def _still_true(scenario: Scenario, until: int) -> list[Observation]:
    """The plan's own times take the place of the forecasts for before the new clock."""
    lapsing = range(scenario.clock or 0, until)
    kept = (
        seen.model_copy(update={at: None for at in EVENTS if (getattr(seen, at) or -1) in lapsing})
        for seen in scenario.observed
    )
    return [seen for seen in kept if seen.times or seen.skipped or seen.cancelled]


def with_end(scenario: Scenario, index: int, end: int | str) -> Scenario:
    """The scenario in which `disruptions[index]` ends at `end`. Raises `InputError`.

    The phases of its incident that end with it do so too, and those that follow it are moved along.
    """
    given = scenario.to_dict()
    if not 0 <= index < len(scenario.disruptions):
        count = len(scenario.disruptions)
        fix = f"use a number from 1 to {count}" if count else "the scenario has none"
        raise InputError(f"there is no disruption {index + 1}; {fix}")
    if isinstance(scenario.disruptions[index], Delay):
        raise InputError(f"disruption {index + 1} is a delay, which has no end; change its minutes")
    own = scenario.disruptions[index]
    later = _seconds(end) - own.end
    for each, entry in zip(scenario.disruptions, given["disruptions"], strict=True):
        is_phase = own.incident and each.incident == own.incident and isinstance(each, Lasting)
        if is_phase and each.start >= own.end:
            entry["start"] = short_clock(_seconds(each.start + later))
            if isinstance(each.known, int):
                entry["known"] = short_clock(min(each.known, each.start + later))
        if entry is given["disruptions"][index] or (
            is_phase and (each.start >= own.end or each.end == own.end)
        ):
            entry["end"] = short_clock(_seconds(each.end + later))
    return Scenario(**given)


def validate_past(network: Network, scenario: Scenario) -> None:
    """Raise `InputError` if the scenario now forbids what the plan in force was following."""
    if scenario.is_observed and scenario.level == "micro":
        raise InputError(
            "observed times name no routes, so no blocking times can be planned from them; "
            "set the level to macro"
        )
    if (past := scenario.past) is None or scenario.is_observed:
        return
    table, clock = whole_plan_in_force(network, past), short_clock(past.until)
    if scenario.level == "micro" and table.routing is None:
        raise InputError(
            f"the past up to {clock} was planned at macro level, and has no routes; "
            f"set the level back to macro, or {START_AGAIN}"
        )
    as_expected: dict[str, Any] = {
        "disruptions": past.disruptions,
        "pins": (),
        "strategy": "combined",
    }
    # A plan made for a disruption that was not known by the clock is judged as of when it was.
    first_start = min(known_times(past.disruptions), default=0)
    made = past if past.decided else past.model_copy(update={"until": max(past.until, first_start)})
    then = scenario.model_copy(update={**as_expected, "past": made})
    if broken := _violations(
        network, then, Plan(table, 0.0, buses=past.buses), _STATEMENTS | _OPEN_AT_THE_CLOCK
    ):
        opening = (
            f"the plan that was followed up to {clock} does not keep the rules, measures or level "
            f"as they are set now; set them back, or {START_AGAIN}"
        )
        raise InputError([opening, *map(str, broken)])
    so_far = Case(network, scenario, Plan(_up_to(plan_in_force(network, past), past.until), 0.0))
    if sides := apply_rules(_SIDE_RULES, so_far)[:_VIOLATIONS_NAMED]:
        opening = (
            f"single-track working before {clock} does not fit the partial blockages as they are "
            f"now; put back any that was removed, and end a new one where there are switches"
        )
        raise InputError([opening, *map(str, sides)])


def _seconds(time: int | str) -> int:
    if isinstance(time, Integral) and not isinstance(time, bool):
        if 0 <= time < (LAST_HOUR + 1) * 3600:
            return int(time)
        raise InputError(f"{time} s is not within the service day; use seconds after midnight")
    try:
        return parse_clock(str(time))
    except ValueError as error:
        raise InputError(str(error)) from None


def _violations(
    network: Network, scenario: Scenario, plan: Plan, ignored: set[str]
) -> list[Violation]:
    timetable_only = scenario.model_copy(update={"resources": (), "objective": "trains"})
    found = check_plan(network, timetable_only, plan).violations
    return [violation for violation in found if violation.rule not in ignored][:_VIOLATIONS_NAMED]


def _back_to_timetable(case: Case) -> int:
    """The first time from which every train that starts does all that it was planned to."""
    planned, plan, turns = case.planned, case.actual, case.turns
    changed = (plan.arrival != planned.arrival) | (plan.departure != planned.departure)
    changed |= plan.turns_to != np.where(case.is_last, planned.next_train[planned.train], ABSENT)
    changed |= plan.skipped | case.wrong_way | plan.takes_other_unit
    changed[turns.departing] |= ~case.has_feeder[turns.departing] | planned.added[turns.arriving]
    changed &= ~planned.added
    return int(planned.departure[planned.first[planned.train[changed]]].max(initial=-1)) + 1


def _up_to(plan: PlanTable, until: int) -> PlanTable:
    arrival, departure = (np.where(at < until, at, ABSENT) for at in (plan.arrival, plan.departure))
    return replace(plan, arrival=arrival, departure=departure)


def schedules_in_force(network: Network, scenario: Scenario, plan: Plan) -> dict[str, Any]:
    """Of each resource that a sound timetable has a sound schedule for, what is not as planned."""
    found = {}
    for resource in scenario.resources:
        if violations_of(Case(network, scenario, plan), resource):
            continue
        planned = (
            stock_of(network).compositions if resource == "stock" else crew_of(network).planned
        )
        own = getattr(plan, SCHEDULES[resource])
        found[SCHEDULES[resource]] = {
            key: own.get(key, ())
            for key in {**planned, **own}
            if own.get(key, ()) != planned.get(key)
        }
    return found
