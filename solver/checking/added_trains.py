"""Rules on trains outside the timetable. docs/reference/rules.md describes each."""

import numpy as np

from solver.checking.case import Case
from solver.checking.columns import rows
from solver.checking.verdict import Findings
from solver.checking.wording import clock
from solver.model.network.added_trains import fastest_runs
from solver.model.network.call_table import AddedRows


def added_measure(case: Case) -> Findings:
    """An added train is one that the scenario asks for, or whose measure is on."""
    asked, turns = {train.train for train in case.scenario.extra_trains}, case.turns
    reversed_at = set(turns.departing[turns.new & turns.short].tolist())
    for each in _to_come(case):
        sets_back = each.first in reversed_at and case.measures.setting_back
        is_allowed, reason = {
            "diversion": (case.measures.diversions, "diversions are switched off"),
            "shuttle": (case.measures.added_trains, "added trains are switched off"),
            "empty": (case.measures.added_trains or sets_back, "added trains are switched off"),
            "extra": (False, "the scenario does not ask for it"),
        }[each.kind]
        if not is_allowed and case.train(each.first) not in asked:
            yield f"train {case.train(each.first)} is added, but {reason}", case.trains(each.first)
    for each in _running(case):
        if (leaves := case.actual.departure[each.first]) < case.first_start:
            message = f"train {case.train(each.first)} leaves at {clock(leaves)}"
            yield f"{message}, before anything is known", case.trains(each.first)


def added_reversal(case: Case) -> Findings:
    """On its way, an added train reverses only where and as fast as a unit can turn."""
    reverses = case.planned.added & case.through & (case.came_from == case.heads_to)
    dwell = case.actual.departure - case.actual.arrival
    for broken, reason in (
        (~case.allows_turns, "no unit can reverse there"),
        (dwell < case.rules.turn_time, f"that needs {case.rules.turn_time} s"),
    ):
        for row in rows(reverses & broken & ~case.seen_leaving):
            message = f"train {case.train(row)} reverses at {case.station(row)}, but {reason}"
            yield message, case.trains(row)


def diversion(case: Case) -> Findings:
    """The train's own unit goes round and takes it on, and nothing else makes the runs between."""
    turns, taken = set(case.turns.where(case.turns.diverts)), np.zeros_like(case.departs)
    for _, first, last, _, leaves, rejoins in case.diversions:
        problems = {
            f"does not take its unit at {case.station(first)}": not case.is_first[leaves]
            and (leaves, first) not in turns,
            f"does not rejoin it at {case.station(last)}": not case.is_last[rejoins]
            and (last, rejoins) not in turns,
            "it also makes runs between": (case.departs | taken)[leaves:rejoins].any(),
        }
        taken[leaves:rejoins] = True
        for problem in (text for text, is_so in problems.items() if is_so):
            if not case.seen_leaving[first]:
                message = f"train {case.train(first)} diverts {case.train(leaves)}, but {problem}"
                yield message, case.trains(first, leaves)


def diversion_limits(case: Case) -> Findings:
    """A diversion keeps to the scenario's categories, stations and extra time."""
    limits, planned = case.scenario.diversions, case.planned
    for kind, first, last, _, leaves, rejoins in _to_come(case):
        if kind != "diversion":
            continue
        category, name = case.network.trains[case.train(leaves)].category, case.train(leaves)
        fastest = np.array(fastest_runs(case.network))[planned.section[first:last]].sum()
        extra = fastest - (planned.arrival[rejoins] - planned.departure[leaves])
        shunned = [at for at in map(case.station, range(first + 1, last)) if at in limits.avoid]
        for is_broken, reason in (
            (
                category not in (limits.categories or ()) and limits.categories is not None,
                f"no {category} train may be",
            ),
            (shunned, f"none may go by {', '.join(shunned)}"),
            (extra > limits.max_extra_time, f"its way is {extra} s longer, over the limit"),
        ):
            if is_broken:
                yield f"train {name} is diverted, but {reason}", case.trains(first, leaves)


def extra_train(case: Case) -> Findings:
    """Each train that the scenario asks for runs, by its stations and within its time."""
    found = {case.train(each.first): each for each in _running(case)}
    for asked in case.scenario.extra_trains:
        if (own := found.get(asked.train)) is None or own.kind != asked.kind:
            yield f"the {asked.kind} train {asked.train} is not in the plan", (asked.train,)
            continue
        route = list(map(case.station, range(own.first, own.last + 1)))
        stops = {
            at for at, stop in zip(route, case.planned.stop[own.first :], strict=False) if stop
        }
        onward, leaves = iter(route), case.actual.departure[own.first]
        if (route[0], route[-1]) != asked.between or not all(at in onward for at in asked.via):
            yield f"train {asked.train} does not take the way that was asked", (asked.train,)
        if missed := [at for at in asked.stops if at not in stops]:
            yield f"train {asked.train} does not stop at {', '.join(missed)}", (asked.train,)
        if not asked.departure <= leaves <= asked.leaves_by:
            window = f"{clock(asked.departure)} to {clock(asked.leaves_by)}"
            yield (
                f"train {asked.train} leaves at {clock(leaves)}, not from {window}",
                (asked.train,),
            )


RULES = (added_measure, added_reversal, diversion, diversion_limits, extra_train)


def _running(case: Case) -> list[AddedRows]:
    return [each for each in case.planned.additions if case.departs[each.first]]


def _to_come(case: Case) -> list[AddedRows]:
    """One that has left stands, whatever the scenario says now."""
    clock_now = case.scenario.clock or 0
    return [each for each in _running(case) if case.actual.departure[each.first] >= clock_now]
