"""A scenario laid on a network: which tracks close when, and which trains are held."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from solver.model.clock import short_clock
from solver.model.error_messages import suggestion
from solver.model.errors import InputError, first_problems
from solver.model.network import Network
from solver.model.scenario.breakdown import Failure, absent_trains, breakdown_problems
from solver.model.scenario.disruptions import (
    Blockage,
    Breakdown,
    Delay,
    Disruption,
    SpeedLimit,
    StationClosure,
)
from solver.model.scenario.past_consistency import history_problems
from solver.model.scenario.pin_rows import pin_problems, runs_as, unknown_train
from solver.model.scenario.scenario import Scenario


class Closure(NamedTuple):
    """No run enters `tracks` of a section from `start` up to `end`."""

    section: int
    tracks: frozenset[int]
    start: int
    end: int


class Slowdown(NamedTuple):
    """A run that enters a section from `start` up to `end` takes at least `seconds`."""

    section: int
    seconds: int
    start: int
    end: int


class SingleTrackStretch(NamedTuple):
    """The sections around a partial blockage, from switches to switches."""

    sections: frozenset[int]
    start: int
    end: int


def sections_of(network: Network, disruption: Disruption) -> list[int]:
    """The sections that a disruption closes or slows, as indices in `network.sections`."""
    if isinstance(disruption, Delay):
        return []
    if isinstance(disruption, StationClosure):
        return list(network.neighbours[disruption.station].values())
    if isinstance(disruption, Breakdown):
        return [network.neighbours[disruption.between[0]][disruption.between[1]]]
    path = network.shortest_path(*disruption.between) or ()
    return [network.neighbours[here][there] for here, there in pairwise(path)]


def closures(network: Network, disruptions: Sequence[Disruption]) -> list[Closure]:
    """One entry for each section of each blockage and station closure."""
    found = []
    for disruption in disruptions:
        if isinstance(disruption, Blockage | StationClosure):
            named = disruption.tracks if isinstance(disruption, Blockage) else None
            for section in sections_of(network, disruption):
                every = frozenset(range(1, network.sections[section].tracks + 1))
                tracks = every.intersection(named or every)
                found.append(Closure(section, tracks, disruption.start, disruption.end))
    return found


def blocked_track(network: Network, failure: Failure, track: int) -> Closure:
    """What a train that fails on line track `track` closes to the others."""
    section, breakdown = network.calls.section.item(failure.run), failure.breakdown
    return Closure(section, frozenset([track]), breakdown.start, breakdown.end)


def slowdowns(network: Network, disruptions: Sequence[Disruption]) -> list[Slowdown]:
    """One entry for each section of each speed limit."""
    return [
        Slowdown(
            section,
            math.ceil(round(network.sections[section].km / limit.kmh * 3600, 6)),
            limit.start,
            limit.end,
        )
        for limit in disruptions
        if isinstance(limit, SpeedLimit)
        for section in sections_of(network, limit)
    ]


def held_departures(network: Network, disruptions: Sequence[Disruption]) -> dict[int, int]:
    """The seconds by which departures are held, by row of `network.calls`."""
    held: dict[int, int] = {}
    for delay in disruptions:
        if isinstance(delay, Delay):
            first = int(network.calls.first[network.calls.train_ids.index(delay.train)])
            for row, call in enumerate(network.trains[delay.train].calls, start=first):
                if call.station == delay.station and (call.departure or 0) >= delay.start:
                    held[row] = max(held.get(row, 0), delay.seconds)
    return held


def stations_without_switches(network: Network, disruptions: Sequence[Disruption]) -> set[str]:
    """Where a train cannot cross to the other direction's side of the line.

    Where the network does not say, those are the directional stations between sections of
    several tracks. Naming one as the end of a partial blockage says that it has switches.
    """
    ends = {end for blockage in _partial(network, disruptions) for end in blockage.between}
    return {
        key
        for key, station in network.stations.items()
        if (station.switches is False or (station.switches is None and key not in ends))
        and network.is_directional(key)
        and all(network.sections[index].tracks > 1 for index in network.neighbours[key].values())
    }


def single_track_stretches(
    network: Network, disruptions: Sequence[Disruption]
) -> list[SingleTrackStretch]:
    """Where trains may use the other direction's tracks: one stretch a partial blockage."""
    plain = stations_without_switches(network, disruptions)
    stretches = []
    for blockage in _partial(network, disruptions):
        sections, ends = set(sections_of(network, blockage)), list(blockage.between)
        while ends:
            if (end := ends.pop()) in plain:
                ends += [to for to, at in network.neighbours[end].items() if at not in sections]
                sections.update(network.neighbours[end].values())
        stretches.append(SingleTrackStretch(frozenset(sections), blockage.start, blockage.end))
    return stretches


def _partial(network: Network, disruptions: Sequence[Disruption]) -> list[Blockage]:
    return [
        blockage
        for blockage in disruptions
        if isinstance(blockage, Blockage)
        and any(
            len(closure.tracks) < network.sections[closure.section].tracks
            for closure in closures(network, [blockage])
        )
    ]


def validate_scenario(network: Network, scenario: Scenario) -> None:
    """Raise `InputError` if the scenario names what the network lacks, or rewrites its past."""
    if problems := first_problems(_scenario_problems(network, scenario)):
        raise InputError(problems)


def _scenario_problems(network: Network, scenario: Scenario) -> Iterator[str]:
    disruptions_fit = True
    for number, disruption in enumerate(scenario.disruptions, start=1):
        for problem in _disruption_problems(network, scenario, disruption):
            disruptions_fit = False
            yield f"disruption {number} ({disruption.kind}): {problem}"
    if scenario.past is not None and disruptions_fit:
        for problem in history_problems(network, scenario.past, scenario.disruptions):
            disruptions_fit = False
            yield problem
    if disruptions_fit:
        yield from absent_trains(network, scenario)
    for number, pin in enumerate(scenario.pins, start=1):
        for problem in pin_problems(network, pin):
            yield f"pin {number} ({pin.kind}): {problem}"
    for train in scenario.train_weights:
        if train not in network.trains:
            yield f"train_weights: {unknown_train(network, train)}"
    yield from _category_problems(network, scenario)


def _disruption_problems(
    network: Network, scenario: Scenario, disruption: Disruption
) -> Iterator[str]:
    names = (
        disruption.between
        if isinstance(disruption, Blockage | SpeedLimit | Breakdown)
        else (disruption.station,)
    )
    if unknown := list(_unknown_stations(network, names)):
        yield from unknown
    elif isinstance(disruption, Breakdown):
        yield from breakdown_problems(network, scenario, disruption)
    elif isinstance(disruption, Delay):
        yield from _delay_problems(network, disruption)
    elif not (sections := sections_of(network, disruption)):
        yield f"no line runs to {' from '.join(names)}; choose stations that sections connect"
    elif isinstance(disruption, Blockage):
        most = max(network.sections[section].tracks for section in sections)
        if (track := max(disruption.tracks or [1])) > most:
            yield f"there is no track {track} between {' and '.join(names)}; use at most {most}"


def _unknown_stations(network: Network, names: Sequence[str]) -> Iterator[str]:
    for name in names:
        if name not in network.stations:
            codes = [
                key for key, at in network.stations.items() if at.name.casefold() == name.casefold()
            ]
            otherwise = "use a code from the stations table"
            fix = (
                f"use its code, {codes[0]!r}"
                if codes
                else suggestion(name, network.stations, otherwise)
            )
            yield f"station {name!r} is not in {network.name}; {fix}"


def _delay_problems(network: Network, delay: Delay) -> Iterator[str]:
    if delay.train not in network.trains:
        yield unknown_train(network, delay.train)
        return
    departures = {
        call.station: call.departure
        for call in network.trains[delay.train].calls
        if call.departure is not None
    }
    if delay.station not in departures:
        fix = f"use one of {', '.join(departures)}"
        for host in runs_as(network, delay.train):
            if any(call.station == delay.station for call in network.trains[host].calls[:-1]):
                fix = f"there it is coupled to {host}, so delay that"
        yield f"train {delay.train} does not leave from {delay.station}; {fix}"
    elif departures[delay.station] < delay.start:
        leaves = short_clock(departures[delay.station])
        yield (
            f"train {delay.train} leaves {delay.station} at {leaves}, before the delay is known "
            f"at {short_clock(delay.start)}; set the start to {leaves} or earlier"
        )


def _category_problems(network: Network, scenario: Scenario) -> Iterator[str]:
    categories = sorted({train.category for train in network.trains.values()})
    for key in ("category_weights", "turn_stations"):
        for category in getattr(scenario, key):
            if category not in categories:
                yield f"{key}: no train has category {category!r}; use {', '.join(categories)}"
    for category, stations in scenario.turn_stations.items():
        for problem in _unknown_stations(network, stations):
            yield f"turn_stations.{category}: {problem}"
