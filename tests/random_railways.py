"""Generated railways and disruptions, small enough for the textbook model to prove."""

import random
from dataclasses import replace
from itertools import pairwise

from solver.checking import check_network
from solver.model.clock import short_clock
from solver.model.network import Call, Network, Train
from solver.model.network.rules import Rules
from solver.model.scenario import Measures
from tests.builders import (
    blockage,
    broken_rules,
    delay,
    scenario,
    section,
    speed_limit,
    station,
    station_closure,
)

MORNING = 8 * 3600


def random_case(seed):
    """A network whose timetable can be run as planned, and disruptions that hit its trains.

    The same seed gives the same case. With measures switched off, some cases have no plan.
    """
    rng = random.Random(seed)
    while (network := _network(rng)) is None:
        pass
    return replace(network, name=f"generated-{seed}"), _scenario(rng, network)


def with_spares(network, seed):
    """The same railway with up to two spare units at some of its stations."""
    rng = random.Random(f"spares {seed}")
    stations = {
        code: place.model_copy(update={"spares": rng.choice([0, 1, 1, 2])})
        for code, place in network.stations.items()
    }
    return replace(network, stations=stations)


def _network(rng):
    """A network of at least four trains, or `None` if its tracks are too few for that."""
    stations, sections, routes = _layout(rng)
    rules, wanted = _rules(rng), rng.randint(4, 12)
    lines = [_line(rng, number, routes) for number in range(rng.randint(1, 3))]
    network, trains = None, {}
    for _ in range(60):
        diagram = _diagram(rng, rng.choice(lines), sections, len(trains), wanted - len(trains))
        candidate = Network(stations, sections, {**trains, **diagram}, rules)
        if not check_network(candidate) and not broken_rules(candidate, scenario()):
            network, trains = candidate, candidate.trains
        if len(trains) == wanted:
            break
    return network if len(trains) >= 4 else None


def _layout(rng):
    codes = "ABCDEF"[: rng.randint(3, 6)]
    routes = [codes]
    if len(codes) > 3 and rng.random() < 0.3:
        junction = rng.randint(1, len(codes) - 3)
        routes = [codes[:-1], codes[: junction + 1] + codes[-1]]
    termini = {route[end] for route in routes for end in (0, -1)}
    stations = {code: _station(rng, code, code in termini) for code in codes}
    usual = rng.choice([1, 2, 2, 2])
    sections = tuple(
        section(
            *rng.sample(ends, 2),
            tracks=rng.choice([usual, usual, usual, usual, 1, 2, 4]),
            km=rng.randint(3, 8),
            headway=rng.choice([None, None, None, 120, 240]),
        )
        for ends in dict.fromkeys(ends for route in routes for ends in pairwise(route))
    )
    return stations, sections, routes


def _station(rng, code, terminus):
    tracks = rng.choice([2, 2, 3, 4] if terminus else [1, 2, 2, 2, 2, 3, 4])
    return station(
        code,
        tracks,
        rng.choice([tracks, min(tracks, 2), max(tracks - 1, 1)]),
        turn=rng.random() < (0.9 if terminus else 0.55),
        yard=rng.random() < (0.6 if terminus else 0.15),
        headway=rng.choice([None, None, None, None, 90]),
    )


def _rules(rng):
    options = {
        "headway": [120, 180],
        "crossing": [0, 30, 60],
        "platform_headway": [60, 120, 180],
        "turn_time": [180, 300, 420],
        "min_dwell": [0, 30, 60],
        "shunt_time": [60, 120],
        "max_delay": [600, 900, 1500],
        "max_extra_run": [0, 120, 300],
        "recovery": [1200, 1800, 3600],
        "supplement": [0.0, 0.0, 0.05, 0.1],
        "brake_loss": [0, 0, 20],
        "start_loss": [0, 0, 30],
        "turn_between": ["line", "line", "category", "any"],
    }
    return Rules(**{rule: rng.choice(values) for rule, values in options.items()})


def _line(rng, number, routes):
    """(name, category, stations with whether it stops there)."""
    route = rng.choice(routes)
    if len(route) > 3 and rng.random() < 0.3:
        route = rng.choice([route[1:], route[:-1]])
    category = rng.choice(["SPR", "SPR", "IC"])
    # A few lines run on beyond the modelled area, and pass their first or last station.
    chances = [0.95, *[1 if category == "SPR" else 0.3] * (len(route) - 2), 0.95]
    stops = [(code, rng.random() < chance) for code, chance in zip(route, chances, strict=True)]
    return f"L{number + 1}", category, stops


def _diagram(rng, line, sections, existing, room):
    """One unit's trains, back and forth along a line."""
    name, category, stops = line
    km = {frozenset((one.origin, one.destination)): one.km for one in sections}
    numbers = [str(101 + existing + at) for at in range(min(room, rng.choice([1, 2, 2, 3])))]
    time, trains = MORNING + 60 * rng.randint(0, 60), {}
    stops = rng.choice([stops, stops[::-1]])
    for number, following in zip(numbers, [*numbers[1:], None], strict=True):
        calls = [Call(stops[0][0], None, time, stops[0][1])]
        for (here, _), (there, stop) in pairwise(stops):
            arrival = time + round(km[frozenset((here, there))] * (35 if category == "IC" else 45))
            time = arrival + rng.choice([30, 60, 60, 120] if stop else [0] * 9 + [60])
            calls.append(Call(there, arrival, time, stop))
        calls[-1] = calls[-1]._replace(departure=None)
        trains[number] = Train(number, name, category, tuple(calls), following)
        time, stops = time + 60 * rng.randint(2, 14), stops[::-1]
    return trains


def _scenario(rng, network):
    categories = sorted({one.category for one in network.trains.values()})
    turning = [code for code, place in network.stations.items() if place.turn]
    fields = {
        "strategy": rng.choice(["foresight", "foresight", "combined", "sequential"]),
        "weights": _weights(rng),
        "measures": {name: False for name, is_on in Measures() if is_on and rng.random() < 0.06},
    }
    if rng.random() < 0.3:
        fields["category_weights"] = {rng.choice(categories): {"cancel": 200, "arrival": 2}}
    if rng.random() < 0.15:
        fields["turn_stations"] = {rng.choice(categories): rng.sample(turning, len(turning) // 2)}
    if rng.random() < 0.2:
        fields["rules"] = {"turn_time": rng.choice([120, 360])}
    count = rng.choice([1, 1, 1, 2, 2, 3])
    return scenario(*(_disruption(rng, network) for _ in range(count)), **fields)


def _weights(rng):
    return {
        "cancel": rng.choice([5, 20, 100, 100, 300]),
        "cancel_minute": rng.choice([0, 0, 0, 2]),
        "arrival": rng.choice([1, 1, 2]),
        "departure": rng.choice([0, 1, 1]),
        "new_turn": rng.choice([0, 0, 10]),
        "extra_stop": rng.choice([0, 0, 3]),
        "skip_stop": rng.choice([None, None, None, 1, 8]),
    }


def _disruption(rng, network):
    """Starts shortly before a chosen run, so that it hits at least that one."""
    victim = rng.choice(list(network.trains.values()))
    here, there = rng.choice(list(pairwise(victim.calls)))
    ends = rng.sample([here.station, there.station], 2)
    minute = here.departure // 60 * 60
    start = short_clock(minute - 60 * rng.randint(0, 12))
    end = short_clock(minute + 60 * rng.randint(3, 35))
    line = network.section(*ends)
    kind = rng.choice(["full", "full", "full", "partial", "partial", "closure", "delay", "slow"])
    if kind == "delay":
        return delay(victim.id, here.station, rng.randint(2, 15), start)
    if kind == "slow":
        return speed_limit(*ends, rng.choice([30, 40, 60]), start, end)
    if kind == "closure":
        return station_closure(here.station, start, end)
    if kind == "partial" and line.tracks > 1:
        own = range(1 if line.origin == here.station else 2, line.tracks + 1, 2)
        return blockage(*ends, start, end, tracks=tuple(own))
    return blockage(*ends, start, end)
