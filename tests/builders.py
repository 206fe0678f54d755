"""Compact builders of networks, scenarios and plans. Import them from `tests.railways`."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

from solver.checking import plan_cost
from solver.model.clock import parse_clock, short_clock
from solver.model.network import Call, Network, Section, Station, Train
from solver.model.network.rules import Rules
from solver.model.plan import Plan, PlanCall, PlanTable
from solver.model.scenario import Scenario
from solver.model.scenario.disruptions import Blockage, Delay, SpeedLimit, StationClosure
from solver.pipeline.check import check_plan


def station(code, tracks=2, platforms=None, *, turn=True, **more):
    """Unless told otherwise, every track has a platform and units can turn."""
    platforms = tracks if platforms is None else platforms
    return Station(id=code, name=code, tracks=tracks, platforms=platforms, turn=turn, **more)


def halt(code, tracks=2, platforms=None, **more):
    """A station where no unit can turn."""
    return station(code, tracks, platforms, turn=False, **more)


def section(origin, destination, tracks=2, km=5, **more):
    return Section(origin=origin, destination=destination, tracks=tracks, km=km, **more)


def train(number, calls, *, line="L", category="SPR", next=None):
    """`calls` reads "A 08:00, (B) 08:03, C 08:05-08:06, D 08:11"; brackets mark a pass."""
    entries = [entry.split() for entry in calls.split(",")]
    made = [
        Call(name.strip("()"), *_times(times, place, len(entries)), stop=name[0] != "(")
        for place, (name, times) in enumerate(entries)
    ]
    return Train(number, line, category, tuple(made), next)


def railway(stations, *trains, tracks=2, sections=None, **rules):
    """`stations` may be plain codes, as in "ABC". Without `sections` they lie in a row."""
    places = [station(place) if isinstance(place, str) else place for place in stations]
    sections = sections or [section(a.id, b.id, tracks) for a, b in pairwise(places)]
    by_code, by_number = {place.id: place for place in places}, {one.id: one for one in trains}
    return Network(by_code, tuple(sections), by_number, Rules(**rules), name="tiny")


def blockage(one, other, start, end, tracks=None):
    return Blockage(between=(one, other), start=start, end=end, tracks=tracks)


def station_closure(code, start, end):
    return StationClosure(station=code, start=start, end=end)


def delay(number, code, minutes, start):
    return Delay(train=number, station=code, minutes=minutes, start=start)


def speed_limit(one, other, kmh, start, end):
    return SpeedLimit(between=(one, other), kmh=kmh, start=start, end=end)


def scenario(*disruptions, **fields):
    return Scenario(disruptions=disruptions, **fields)


def make_plan(network, case, changes=None, **fields):
    """The timetable with `changes`, as a plan that states its true cost.

    `changes` gives, by train, the calls that it makes: "A 08:00, B 08:05-08:07 t3 l2, C 08:12 >2".
    A ";" separates the parts of a train that is cut in two, and "" cancels it. After its times
    a call may have `t3` (station track), `l2` (line track onward), `>2` (turns to train 2),
    `>-` (does not make its planned turn), `<1` (takes the unused unit of train 1), `spare`, `yard`
    and `skip`. Planned turns are made where both trains are there, and the second has no other
    unit. Tracks that are not given are the first that are free and suitable.
    """
    given = {number: _as_planned(one) for number, one in network.trains.items()}
    for number, text in (changes or {}).items():
        given[number] = _changed(network.trains[number], text)
    _make_planned_turns(network, given)
    _choose_line_tracks(network, given)
    _choose_station_tracks(network, network.rules.overridden_by(case.rules), given)
    plan = Plan(PlanTable.from_trains(given), objective=0.0)
    return replace(plan, **{"objective": plan_cost(network, case, plan), **fields})


def edit_call(plan, number, place, /, **changes):
    """The plan with the fields of one call changed. Its stated cost stays."""
    calls = list(plan.trains[number])
    calls[place] = calls[place]._replace(**changes)
    return replace(plan, calls=PlanTable.from_trains({**plan.trains, number: calls}))


def broken_rules(network, case, changes=None, **fields):
    """The names of the rules that `make_plan` with these changes breaks."""
    verdict = check_plan(network, case, make_plan(network, case, changes, **fields))
    return {violation.rule for violation in verdict.violations}


def _times(text, place, count):
    arrival, _, departure = text.partition("-")
    return (
        None if place == 0 else parse_clock(arrival),
        None if place == count - 1 else parse_clock(departure or arrival),
    )


def _as_planned(one):
    return [PlanCall(call.station, call.arrival, call.departure) for call in one.calls]


def _changed(one, text):
    calls, route, at = [PlanCall(call.station) for call in one.calls], _route(one), 0
    for part in filter(str.strip, text.split(";")):
        entries = [entry.split() for entry in part.split(",")]
        for place, (name, times, *marks) in enumerate(entries):
            at = route.index(name, at)
            values = {mark[0]: mark[1:] for mark in marks}
            calls[at] = PlanCall(
                name,
                *_times(times, place, len(entries)),
                track=int(values["t"]) if "t" in values else None,
                line_track=int(values["l"]) if "l" in values else None,
                turns_to=values.get(">"),
                yard="yard" in marks,
                skipped="skip" in marks,
                unit_of=values.get("<"),
                spare="spare" in marks,
            )
            at += 1
    return calls


def _route(one):
    return [call.station for call in one.calls]


def _make_planned_turns(network, given):
    fed = {(call.turns_to, call.station) for calls in given.values() for call in calls}
    for number, one in network.trains.items():
        end = given[number][-1]
        if one.next and end.arrival is not None and end.turns_to is None:
            start = given[one.next][0]
            has_unit = start.unit_of or start.spare or (one.next, start.station) in fed
            if start.departure is not None and not has_unit:
                given[number][-1] = end._replace(turns_to=one.next)
    for calls in given.values():
        calls[:] = [
            call._replace(turns_to=None) if call.turns_to == "-" else call for call in calls
        ]


def _choose_line_tracks(network, given):
    runs = [
        (call.departure, calls[at + 1].arrival, number, at)
        for number, calls in given.items()
        for at, call in enumerate(calls)
        if call.departure is not None
    ]
    cleared = defaultdict(int)
    for _, exit_, number, at in sorted(runs):
        call = given[number][at]
        line = network.section(call.station, given[number][at + 1].station)
        own = list(range(1 if line.origin == call.station else 2, line.tracks + 1, 2)) or [1]
        behind = [track for track in own if cleared[line, track] <= exit_]
        track = call.line_track or (behind or own)[0]
        cleared[line, track] = exit_
        given[number][at] = call._replace(line_track=track)


def _choose_station_tracks(network, rules, given):
    free = defaultdict(int)
    for taken, freed, held in sorted(_holds(given, rules.shunt_time)):
        number, at = held[0]
        place = network.stations[given[number][at].station]
        options = _suitable_tracks(network, network.trains[number], at, given[number][at])
        vacant = [track for track in options if free[place.id, track] <= taken]
        track = given[number][at].track or (vacant or options or [1])[0]
        gap = rules.platform_headway if place.headway is None else place.headway
        free[place.id, track] = max(free[place.id, track], freed + gap)
        for number, at in held:
            given[number][at] = given[number][at]._replace(track=given[number][at].track or track)


def _holds(given, shunt):
    """(taken, freed, calls) for each stay of a unit on a station track."""
    starts = {
        (number, call.station): (number, at)
        for number, calls in given.items()
        for at, call in enumerate(calls)
        if call.arrival is None and call.departure is not None
    }
    for number, calls in given.items():
        for at, call in enumerate(calls):
            if call.arrival is None:
                continue
            if not call.yard and (onward := starts.pop((call.turns_to, call.station), None)):
                yield call.arrival, given[onward[0]][onward[1]].departure, [(number, at), onward]
            else:
                yield call.arrival, call.departure or call.arrival + shunt, [(number, at)]
    for number, at in starts.values():
        yield given[number][at].departure - shunt, given[number][at].departure, [(number, at)]


def _suitable_tracks(network, one, at, call):
    place, route = network.stations[call.station], _route(one)
    cut_short = 0 < at < len(route) - 1 and None in (call.arrival, call.departure)
    if one.calls[at].stop or cut_short or call.turns_to:
        options = list(range(1, place.platforms + 1))
    else:
        options = list(range(place.tracks, 0, -1))  # leave the platforms to those who need them
    if not network.is_directional(place.id):
        return options
    first = next(iter(network.neighbours[place.id]))
    odd = route[at - 1] == first if at else route[1] != first
    return [track for track in options if track % 2 == odd]


def one_unit_line(*more, spares=0, **rules):
    """One unit works 1 to 4, from A at 08:00 and 09:00 and back from B 20 minutes later."""
    return railway(
        [station("A", yard=True, spares=spares), station("B")],
        train("1", "A 08:00, B 08:10", next="2"),
        train("2", "B 08:20, A 08:30", next="3"),
        train("3", "A 09:00, B 09:10", next="4"),
        train("4", "B 09:20, A 09:30"),
        *more,
        **rules,
    )


def half_hourly(hours=3, **rules):
    """A – B – C from 08:00, with yards at the ends. Odd trains leave A at :00 and :30.

    Each is at B 10 minutes later and at C after 20. It returns from C 10 minutes after that.
    """
    trains = []
    for number in range(2 * hours):
        out, back = (
            f"{one} {{}}, B {{}}-{{}}, {other} {{}}".format(
                *(short_clock(60 * (480 + 30 * number + start + at)) for at in (0, 10, 11, 20))
            )
            for one, other, start in (("A", "C", 0), ("C", "A", 30))
        )
        odd, even = str(2 * number + 1), str(2 * number + 2)
        trains += [train(odd, out, next=even), train(even, back)]
    return railway(
        [station("A", yard=True), station("B"), station("C", yard=True)], *trains, **rules
    )
