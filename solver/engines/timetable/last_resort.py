"""The last resort: trains wait where they are until the line reopens.

That keeps every gap between them, however crowded the line is. No other train starts until they
have all arrived. Each unit then takes up its own circulation again, from where it stands.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.checking import check_rules, plan_cost
from solver.engines.timetable.problem.affected_trains import disturbed, fleets, joined_to
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.engines.timetable.problem.station_tracks import entering_units
from solver.model.network.call_table import ABSENT, Flags
from solver.model.plan import Plan, PlanTable
from solver.model.plan.added_trains import without_unused

NOTE = (
    "No better plan has been found, so trains wait where they are until the line reopens, and no "
    "others start until they have arrived. Allow more time for a plan that turns trains short."
)


def last_resort(problem: DecisionProblem) -> Plan | None:
    """A checked plan that holds the lines that are hit or, if that is not enough, all of them."""
    network, scenario, calls = problem.network, problem.scenario, problem.network.calls
    ends = [disruption.end for disruption in scenario.disruptions]
    reopens = max([problem.now, *ends])
    all_known = replace(problem, scenario=scenario.model_copy(update={"strategy": "foresight"}))
    hit = disturbed(all_known)
    if all_known.failures and scenario.past is None:
        problem = replace(problem, earlier=_without_failed_units(all_known))
    fleet = fleets(problem)[calls.train]
    for held in (np.isin(fleet, fleet[hit]), joined_to(problem, hit)):
        table = standstill(problem, held, reopens)
        changed = (table.departure != calls.departure) | (
            table.turns_to != problem.earlier.turns_to
        )
        changed |= (table.unit_of != ABSENT) | np.isin(calls.train, table.turns_to[changed])
        last = calls.departure[calls.first[calls.train[changed & ~calls.added]]].max(initial=0)
        recovery = max(problem.recovery, -((reopens - int(last) - 1) // 60) * 60)
        plan = Plan(without_unused(table), 0.0, recovery=recovery, notes=(NOTE,))
        plan = replace(plan, objective=plan_cost(network, scenario, plan))
        if check_rules(network, scenario, plan).ok:
            return plan
    return None


def _without_failed_units(problem: DecisionProblem) -> PlanTable:
    """The plan in force, in which each failed train ends where it is pulled to."""
    plan, lost = problem.earlier, problem.unitless
    arrival, departure = (
        np.where(np.roll(lost, 1), ABSENT, plan.arrival),
        np.where(lost, ABSENT, plan.departure),
    )
    hands_on = (arrival != ABSENT) & ~np.roll(problem.failed_runs, 1)
    return replace(
        plan,
        arrival=arrival,
        departure=departure,
        track=np.where((arrival == ABSENT) & (departure == ABSENT), ABSENT, plan.track),
        line_track=np.where(lost, ABSENT, plan.line_track),
        turns_to=np.where(hands_on, plan.turns_to, ABSENT),
        yard=plan.yard & hands_on,
    )


def standstill(problem: DecisionProblem, held: Flags, until: int) -> PlanTable:
    """The plan in force, with the trains of the `held` calls stopped from now `until` then."""
    plan, rules = problem.earlier, problem.rules
    first, last = _parts(plan)
    rows = np.arange(len(held))
    part = np.maximum(np.searchsorted(first, rows, side="right") - 1, 0)
    waits = (held[first] & problem.departed[first])[part]
    arrival, departure = (
        times + (until - problem.now) * (waits & (times >= problem.now))
        for times in (plan.arrival, plan.departure)
    )
    margin = 2 * rules.shunt_time + max(rules.turn_time, *problem.tracks.headway, *problem.headways)
    clear = max(until, arrival[waits].max(initial=0)) + margin

    runs = ~held[first] | problem.departed[first]
    turns_to, yard, unit_of = plan.turns_to.copy(), plan.yard.copy(), plan.unit_of.copy()
    units, calls = entering_units(plan), problem.network.calls
    for end, ahead in _units_ahead(problem, held, first, last, part):
        if end != ABSENT:
            turns_to[end], yard[end] = ABSENT, False
        origin = first[ahead[0]]
        for place, start in enumerate(first[ahead].tolist()):
            if departure[start] >= clear and _may_resume(problem, end, origin, start):
                runs[ahead[place:]] = True
                if end != ABSENT:
                    turns_to[end], yard[end] = calls.train[start], problem.has_yard[start]
                elif start != origin:
                    unit_of[start] = units[origin]
                break

    def kept(values: np.ndarray, otherwise: int | bool = ABSENT) -> np.ndarray:
        return np.where(runs[part], values, otherwise)

    table = replace(
        plan,
        arrival=kept(arrival),
        departure=kept(departure),
        track=kept(plan.track),
        line_track=kept(plan.line_track),
        turns_to=kept(turns_to),
        yard=kept(yard, False),
        skipped=kept(plan.skipped, False),
        unit_of=kept(unit_of),
        spare=kept(plan.spare, False),
    )
    return problem.tracks.numbered(table, problem.now)


def _parts(plan: PlanTable) -> tuple[np.ndarray, np.ndarray]:
    """The first and last call of each train, or of each part of one that is cut."""
    arrives, departs = plan.arrival != ABSENT, plan.departure != ABSENT
    return np.flatnonzero(departs & ~arrives), np.flatnonzero(arrives & ~departs)


def _units_ahead(
    problem: DecisionProblem, held: Flags, first: np.ndarray, last: np.ndarray, part: np.ndarray
) -> Iterator[tuple[int, list[int]]]:
    """For each unit: the call where its train ends, if it has one, and the parts ahead of it."""
    onward = problem.onward_row[last]
    following = np.where(onward == ABSENT, ABSENT, part[onward])
    feeder = np.full(len(first), ABSENT)
    feeder[following[following != ABSENT]] = np.flatnonzero(following != ABSENT)
    started = problem.departed[first]
    for at in np.flatnonzero(held[first] & ~started & ((feeder == ABSENT) | started[feeder])):
        ahead = [int(at)]
        while following[ahead[-1]] != ABSENT:
            ahead.append(following.item(ahead[-1]))
        yield ABSENT if feeder[at] == ABSENT else last.item(feeder[at]), ahead


def _may_resume(problem: DecisionProblem, end: int, origin: int, start: int) -> bool:
    """Whether the unit that was to leave from the call `origin` can leave from `start` instead."""
    calls = problem.network.calls
    if start == origin:
        return True
    group = problem.turn_group[calls.train[[origin if end == ABSENT else end, start]]]
    if calls.station[start] != calls.station[origin] or group[0] != group[1]:
        return False
    if end == ABSENT:
        return not problem.earlier.spare[origin]
    turns = problem.network.stations[calls.station_ids[calls.station[start]]].turn
    return bool(
        turns and problem.has_yard[start] and calls.section[start] == calls.section[end - 1]
    )
