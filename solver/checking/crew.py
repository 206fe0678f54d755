"""The rules for duties. docs/reference/rules.md describes each under its name."""

from collections.abc import Callable
from functools import wraps
from itertools import groupby, pairwise

import numpy as np

from solver.checking.case import Case
from solver.checking.itineraries import Itineraries, Ride, has_planned_taxi, runs
from solver.checking.verdict import Findings
from solver.checking.wording import apart, clock
from solver.model.network.crew import Duty, DutyLeg
from solver.model.network.duty_calls import known_routes


def _of_duties(rule: Callable[[Itineraries], Findings]) -> Callable[[Case], Findings]:
    @wraps(rule)
    def applied(case: Case) -> Findings:
        if "crew" in case.scenario.resources and case.plan.duties:
            yield from rule(_itineraries(case))

    return applied


def _itineraries(case: Case) -> Itineraries:
    if "itineraries" not in vars(case):  # read once for all rules
        vars(case)["itineraries"] = Itineraries(case)
    found: Itineraries = vars(case)["itineraries"]
    return found


def _name(duty: str, leg: DutyLeg) -> str:
    return f"duty {duty}, train {leg.train} from {leg.origin} to {leg.destination}"


def duty_form(case: Case) -> Findings:
    """The plan has duties, all of them the network's, on trains that run where they say."""
    if "crew" not in case.scenario.resources:
        return
    if not case.plan.duties:
        yield "the scenario asks for crew, but the plan has no duties; solve it again", ()
        return
    day = _itineraries(case)
    for key in case.plan.duties:
        if key not in day.crew.duties:
            yield f"duty {key} is not a duty of {case.network.name}", ()
    for key, leg in day.broken:
        yield f"{_name(key, leg)}: the train does not run there", (leg.train,)


@_of_duties
def one_driver(day: Itineraries) -> Findings:
    """Whether a trip that is listed as uncovered has none is for `uncovered_trips` to say."""
    case = day.case
    rows = [row for row in np.flatnonzero(case.departs).tolist() if row not in day.listed]
    for (train, duties), group in groupby(
        rows, lambda row: (case.train(row), day.drivers.get(row, []))
    ):
        if len(duties) != 1:
            own = list(group)
            origin, destination = case.station(own[0]), case.station(own[-1] + 1)
            has = f"the drivers {' and '.join(duties)}" if duties else "no driver"
            yield (
                f"train {train} has {has} from {origin} to {destination}",
                (train,),
            )


@_of_duties
def driverless_ride(day: Itineraries) -> Findings:
    """Nobody counts on getting anywhere by a train that has no driver."""
    for duty, rides in day:
        for ride in rides:
            is_planned = ride.leg.role == "passenger" and not day.case.seen_leaving[ride.first]
            if is_planned and not day.listed.isdisjoint(ride.runs):
                yield f"{_name(duty.id, ride.leg)}: the train has no driver", (ride.leg.train,)


@_of_duties
def duty_past(day: Itineraries) -> Findings:
    for duty, rides in day:
        planned, actual = (
            [run for run in runs(own) if 0 <= day.departure[run[0]] < day.now]
            for own in (day.followed[duty.id], rides)
        )
        if planned != actual or (duty.id in day.in_taxis and runs(rides) != actual):
            rows = [row for row, _ in set(planned) ^ set(actual)]
            until = clock(min(day.now, max(day.arrival)))
            yield (
                f"duty {duty.id} is changed in what was done by {until}",
                day.case.trains(*sorted(rows)),
            )


@_of_duties
def duty_joins(day: Itineraries) -> Findings:
    """A duty leaves from its base, goes on from where it is, and boards only trains that stop."""
    for duty, rides in day:
        place = duty.base
        for ride in rides:
            name, trains = _name(duty.id, ride.leg), (ride.leg.train,)
            if ride.leg.origin != place:
                yield f"{name}: the driver is at {place}", trains
            place = ride.leg.destination
        ends = [row for ride in rides for row in (ride.first, ride.last)]
        for row in ends:
            if ends.count(row) == 1 and not day.is_stop(row):
                train, station = day.case.train(row), day.case.station(row)
                yield (
                    f"duty {duty.id} gets on or off {train} at {station}, where it does not stop",
                    (train,),
                )


@_of_duties
def transfer_time(day: Itineraries) -> Findings:
    for duty, rides in day:
        for before, ride in pairwise(rides):
            same_unit = ride.first in (before.last, day.turns.get(before.last))
            needed = 0 if same_unit else day.crew.rules.transfer_time
            if (gap := day.departure[ride.first] - day.arrival[before.last]) < needed:
                yield (
                    f"{_name(duty.id, ride.leg)}: leaves {apart(gap)} {before.leg.train} arrives, "
                    f"and the transfer takes {needed} s",
                    (before.leg.train, ride.leg.train),
                )


@_of_duties
def relief_station(day: Itineraries) -> Findings:
    """Elsewhere a driver stays on the unit, unless it turns onto what the driver does not know."""
    case = day.case
    for row, duties in day.drivers.items():
        end = row + 1
        onward = day.turns.get(end, end)
        stays = onward not in day.listed and day.drivers.get(onward, duties) == duties
        if stays or day.is_relief(end) or case.seen_leaving[onward]:
            continue
        last = onward + 1
        while case.through[last] and not day.is_relief(last):
            last += 1
        duty = day.crew.duties[duties[0]]
        if onward == end or all(day.knows(duty, run) for run in range(onward, last)):
            yield (
                f"duty {duty.id} hands {case.train(row)} over at {case.station(end)}, "
                "where drivers are not relieved",
                case.trains(row, onward),
            )


@_of_duties
def duty_knowledge(day: Itineraries) -> Findings:
    case = day.case
    for duty, rides in day:
        free = runs(rides)[day.committed(rides) :]
        unknown = [row for row, role in free if role == "driver" and not day.knows(duty, row)]
        for train, (row, *_) in groupby(unknown, case.train):
            knows_route = known_routes(case.network, duty)[row]
            what = " ".join(day.formed.units(row)) if knows_route else f"the route {case.run(row)}"
            yield f"duty {duty.id} drives {train}, but does not know {what}", (train,)


@_of_duties
def duty_base(day: Itineraries) -> Findings:
    """A duty ends at its base, by train or by a taxi that the plan states."""
    for duty, rides in day:
        for ride in rides:
            away = ride is rides[-1] and ride.leg.destination != duty.base
            if away != (ride.leg.then == "taxi"):
                fault = (
                    f"ends away from its base {duty.base}, without a taxi"
                    if away
                    else "has a taxi that it cannot use"
                )
                yield f"{_name(duty.id, ride.leg)}: {fault}", (ride.leg.train,)


@_of_duties
def duty_hours(day: Itineraries) -> Findings:
    """Only a driver who is sent straight home from the train they were on may finish late."""
    for duty, rides in day:
        if not rides:
            continue
        if (start := day.departure[rides[0].first]) < duty.start:
            yield (
                f"duty {duty.id} leaves at {clock(start)}, and starts at {clock(duty.start)}",
                (rides[0].leg.train,),
            )
        end = max(busy.end for busy in day.busy(duty, rides))
        if end > duty.end and not day.goes_straight_home(rides):
            yield (
                f"duty {duty.id} is back at {clock(end)}, and ends at {clock(duty.end)}",
                (rides[-1].leg.train,),
            )


@_of_duties
def meal_break(day: Itineraries) -> Findings:
    """A driver who is held up on a train, or sent straight home, cannot be given one in time."""
    rules = day.crew.rules
    for duty, rides in day:
        rested = free = duty.start
        bound = max(
            (day.arrival[row + 1] for row, _ in runs(rides)[: day.committed(rides)]), default=0
        )
        for busy in () if day.goes_straight_home(rides) else day.busy(duty, rides):
            if busy.start - free >= rules.break_time and busy.station in day.crew.canteens:
                rested = busy.start
            if (free := busy.end) - rested > rules.max_work and free > bound:
                yield (
                    f"duty {duty.id} works from {clock(rested)} to {clock(free)} without a break "
                    f"of {rules.break_time // 60} minutes at a canteen",
                    tuple(
                        ride.leg.train for ride in rides if rested < day.arrival[ride.last] <= free
                    ),
                )
                break


RULES = (
    duty_form,
    one_driver,
    driverless_ride,
    duty_past,
    duty_joins,
    transfer_time,
    relief_station,
    duty_knowledge,
    duty_base,
    duty_hours,
    meal_break,
)


def crew_cost(case: Case) -> float:
    """The penalties of table 3 for the plan's duties, without those for uncovered trips."""
    day, penalties = _itineraries(case), case.scenario.crew_penalties
    usual = {(a.last, b.first) for rides in day.planned.values() for a, b in pairwise(rides)}
    cost = 0.0
    for duty, rides in day:
        done = sum(busy.is_local for busy in day.busy(duty, rides))
        cost += penalties.uncovered_local_task * (len(duty.local_tasks) - done)
        if runs(rides) == runs(day.planned[duty.id]):
            continue
        transfers = {(a.last, b.first) for a, b in pairwise(rides) if a.last != b.first}
        place = rides[-1].leg.destination if rides else duty.base
        cost += penalties.changed_duty + penalties.new_task * _new_tasks(day, duty, rides)
        cost += penalties.new_transfer * len(transfers - usual)
        cost += penalties.taxi * (place != duty.base and not has_planned_taxi(duty, place))
    return cost


def _new_tasks(day: Itineraries, duty: Duty, rides: list[Ride]) -> int:
    """A task is a stay on one train in one role, up to the next relief station."""
    planned, own = set(runs(day.planned[duty.id])), runs(rides)
    task, new = 0, set()
    for before, (row, role) in zip([None, *own], own, strict=False):
        task += before != (row - 1, role) or day.is_relief(row)
        if (row, role) not in planned and (row, "driver") not in planned:
            new.add(task)
    return len(new)
