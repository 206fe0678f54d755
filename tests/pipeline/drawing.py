"""Pins in a few words, and seeded pins, estimates and drivers for generated railways."""

from dataclasses import replace
from itertools import pairwise

from solver import Delay, Plan, Scenario, check_plan
from solver.checking import plan_cost
from solver.model.clock import short_clock
from solver.model.plan import PlanTable
from solver.pipeline.clock import with_end


def changed(case, **fields):
    return Scenario(**{**case.to_dict(), **fields})


def keep(train, *between):
    return {"kind": "keep", "train": train, "between": between or None}


def cancel(train, *between):
    return {"kind": "cancel", "train": train, "between": between or None}


def turn(train, station, into):
    return {"kind": "turn", "train": train, "station": station, "into": into}


def hold(train, station, until):
    return {"kind": "hold", "train": train, "station": station, "until": until}


def track(train, station, number):
    return {"kind": "track", "train": train, "station": station, "track": number}


def order(train, station, before):
    return {"kind": "order", "train": train, "station": station, "before": before}


def random_pin(rng, network, after=0):
    """Any pin that the network accepts, on a departure planned `after` then if there is one."""
    calls = [(one, at) for one in network.trains.values() for at in range(len(one.calls) - 1)]
    one, at = rng.choice([c for c in calls if c[0].calls[c[1]].departure >= after] or calls)
    here, there = one.calls[at : at + 2]
    kind = rng.choice(["keep", "cancel", "turn", "hold", "track", "track", "order", "order"])
    pin = {"kind": kind, "train": one.id}
    if kind in ("keep", "cancel"):
        return pin | rng.choice([{}, {"between": [here.station, there.station]}])
    if kind == "track":
        return track(one.id, there.station, rng.randint(1, network.stations[there.station].tracks))
    station = there.station if kind == "turn" else here.station
    others = [
        other.id
        for other in network.trains.values()
        for call in other.calls[:-1]
        if other is not one and call.station == station
        if -900 < (call.departure - here.departure) * (1 if kind == "turn" else -1) < 1500
    ]
    if kind == "hold" or not others:
        until = short_clock(here.departure + 60 * rng.randint(1, 35))
        return pin | {"kind": "hold", "station": here.station, "until": until}
    return pin | {"station": station, "into" if kind == "turn" else "before": rng.choice(others)}


def with_new_estimates(rng, case):
    """Most disruptions that still last end at the clock, or up to an hour after it."""
    clock = case.past.until
    for index, one in enumerate(case.disruptions):
        if not isinstance(one, Delay) and one.start < clock <= one.end and rng.random() < 0.8:
            case = with_end(case, index, clock + 60 * rng.choice([0, 2, 10, 25, 60]))
    return case


def pin_kept_by(rng, network, plan, after):
    """A pin on something that `plan` does. Holds and orders are on departures `after` then."""
    left = [
        (call.departure, number, call)
        for number, calls in plan.trains.items()
        for call in calls
        if call.departure is not None and call.departure >= after
    ]
    pins = {kind: [] for kind in ("keep", "cancel", "turn", "hold", "track", "order")}
    for number, calls in plan.trains.items():
        for call, onward in pairwise(calls):
            kind = "cancel" if call.departure is None else "keep"
            pins[kind].append({"train": number, "between": [call.station, onward.station]})
        for call in calls:
            at = {"train": number, "station": call.station}
            pins["track"] += [at | {"track": call.track}] * (call.track is not None)
            pins["turn"] += [at | {"into": call.turns_to}] * (call.turns_to is not None)
    for time, number, call in left:
        at = {"train": number, "station": call.station}
        pins["hold"].append(at | {"until": short_clock(time)})
        pins["order"] += [
            at | {"before": other}
            for later, other, there in left
            if there.station == call.station and time < later < time + 900
        ]
    kind = rng.choice([kind for kind, options in pins.items() if options])
    return {"kind": kind} | rng.choice(pins[kind])


def as_driven(rng, network, case, plan):
    """The plan with stray delays and tracks that no engine would choose, within the rules."""
    for _ in range(25):
        number = rng.choice(list(plan.trains))
        calls = list(plan.trains[number])
        place, late = rng.randrange(len(calls)), rng.choice([0, 7, 40, 150])
        for at in range(place, len(calls)):
            arrival, departure = (time and time + late for time in calls[at][1:3])
            calls[at] = calls[at]._replace(arrival=arrival, departure=departure)
        if not late and calls[place].track:
            calls[place] = calls[place]._replace(track=rng.randint(1, 4))
        table = PlanTable.from_trains({**plan.trains, number: calls})
        tried = Plan(table, 0.0, recovery=plan.recovery)
        tried = replace(tried, objective=plan_cost(network, case, tried))
        plan = tried if check_plan(network, case, tried).ok else plan
    return plan
