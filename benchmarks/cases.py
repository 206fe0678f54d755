"""The benchmark's generated scenarios and networks. All follow from fixed seeds."""

import random
from typing import Any

from solver import Network, Scenario, Train
from solver.model.clock import short_clock

KINDS = ("full", "partial", "closure")


def random_scenarios(network: Network, singles: int = 20, multiples: int = 10) -> list[Scenario]:
    """Single disruptions, three in five of them full blockages; then two or three at once."""
    kinds = ("full", "partial", "full", "closure", "full")
    scenarios = [_scenario(network, seed, [kinds[seed % len(kinds)]]) for seed in range(singles)]
    for seed in range(singles, singles + multiples):
        scenarios.append(
            _scenario(network, seed, random.Random(seed).choices(KINDS, k=2 + seed % 2))
        )
    return scenarios


def _scenario(network: Network, seed: int, kinds: list[str]) -> Scenario:
    chance = random.Random(seed)
    first = chance.randrange(6 * 60 + 30, 20 * 60)
    starts = [first, *(first + chance.randrange(1, 30) for _ in kinds[1:])]
    return Scenario.model_validate(
        {
            "name": f"{seed:02}-{'+'.join(kinds)}",
            "disruptions": [
                _disruption(network, chance, kind, start)
                for kind, start in zip(kinds, starts, strict=True)
            ],
        }
    )


def _disruption(network: Network, chance: random.Random, kind: str, start: int) -> dict[str, Any]:
    end = start + chance.randrange(45, 151)
    window = {"start": short_clock(60 * start), "end": short_clock(60 * end)}
    if kind == "closure":
        return {
            "kind": "station_closure",
            "station": chance.choice(list(network.stations)),
            **window,
        }
    section = chance.choice([at for at in network.sections if kind == "full" or at.tracks > 1])
    tracks = {"tracks": [chance.randint(1, section.tracks)]} if kind == "partial" else {}
    return {
        "kind": "blockage",
        "between": [section.origin, section.destination],
        **tracks,
        **window,
    }


def enlarged(network: Network, times: int, hub: str) -> Network:
    """Copies of a network around one hub, which gets the tracks of all of them.

    The first copy keeps its names, so that the same scenarios apply.
    """

    def name(old: str, copy: int) -> str:
        return f"{old}~{copy}" if copy else old

    def place(old: str, copy: int) -> str:
        return old if old == hub else name(old, copy)

    stations, sections, trains = {}, [], {}
    for copy in range(times):
        for station in network.stations.values():
            stations[place(station.id, copy)] = station.model_copy(
                update={"id": place(station.id, copy)}
            )
        for section in network.sections:
            ends = {end: place(getattr(section, end), copy) for end in ("origin", "destination")}
            sections.append(section.model_copy(update=ends))
        for train in network.trains.values():
            calls = tuple(call._replace(station=place(call.station, copy)) for call in train.calls)
            onward = train.next and name(train.next, copy)
            number = name(train.id, copy)
            trains[number] = Train(number, name(train.line, copy), train.category, calls, onward)
    shared = network.stations[hub]
    room = {"tracks": times * shared.tracks, "platforms": times * shared.platforms}
    stations[hub] = shared.model_copy(update=room)
    return Network(stations, tuple(sections), trains, network.rules, f"{network.name} × {times}")
