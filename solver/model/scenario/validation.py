"""Whether a scenario fits its network, and its own past."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from solver.model.clock import short_clock
from solver.model.error_messages import suggestion
from solver.model.errors import InputError, first_problems
from solver.model.network import Network
from solver.model.scenario.breakdown import absent_trains, breakdown_of, breakdown_problems
from solver.model.scenario.closures import sections_of
from solver.model.scenario.disruptions import (
    Blockage,
    Breakdown,
    Delay,
    Disruption,
    SpeedLimit,
    known_times,
)
from solver.model.scenario.observed import observation_problems
from solver.model.scenario.past_consistency import history_problems
from solver.model.scenario.pin_rows import pin_problems, runs_as, unknown_train
from solver.model.scenario.running import followed_plan
from solver.model.scenario.scenario import Scenario, with_infrastructure


def validate_scenario(network: Network, scenario: Scenario) -> None:
    """Raise `InputError` if the scenario names what the network lacks, or rewrites its past."""
    built = with_infrastructure(network.timetable, scenario)
    has_own_layout = network.layout is not None and not network.layout.assumed
    if scenario.level == "micro" and has_own_layout and built.layout is None:
        raise InputError(
            "infrastructure: the network's own layout has no routes for other tracks; "
            "solve at macro level, or add them to its tables"
        )
    if problems := first_problems(_scenario_problems(built, scenario)):
        raise InputError(problems)


def _scenario_problems(network: Network, scenario: Scenario) -> Iterator[str]:
    all_fits = True
    for number, disruption in enumerate(scenario.disruptions, start=1):
        for problem in _disruption_problems(network, scenario, disruption):
            all_fits = False
            yield f"disruption {number} ({disruption.kind}): {problem}"
    if scenario.past is not None and all_fits:
        for problem in history_problems(network, scenario.past, scenario.disruptions):
            all_fits = False
            yield problem
    for number, pin in enumerate(scenario.pins, start=1):
        for problem in pin_problems(network, pin):
            yield f"pin {number} ({pin.kind}): {problem}"
            all_fits = False
    for problem in observation_problems(network, scenario.observed):
        all_fits = False
        yield problem
    if all_fits and breakdown_of(scenario):
        yield from absent_trains(network, scenario, followed_plan(network, scenario))
    for train in scenario.train_weights:
        if train not in network.trains:
            yield f"train_weights: {unknown_train(network, train)}"
    yield from _category_problems(network, scenario)
    yield from _added_train_problems(network, scenario)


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
    for key, named in (
        ("category_weights", scenario.category_weights),
        ("turn_stations", scenario.turn_stations),
        ("diversions.categories", scenario.diversions.categories or ()),
    ):
        for category in named:
            if category not in categories:
                yield f"{key}: no train has category {category!r}; use {', '.join(categories)}"
    for category, stations in scenario.turn_stations.items():
        for problem in _unknown_stations(network, stations):
            yield f"turn_stations.{category}: {problem}"


def _added_train_problems(network: Network, scenario: Scenario) -> Iterator[str]:
    def unknown_line(line: str) -> str:
        fix = suggestion(line, network.calls.lines, "use a line from the trains table")
        return f"no train is of line {line!r}; {fix}"

    for problem in _unknown_stations(network, scenario.diversions.avoid):
        yield f"diversions.avoid: {problem}"
    for line, stations in scenario.pattern.items():
        if line not in network.calls.lines:
            yield f"pattern: {unknown_line(line)}"
        yield from (f"pattern.{line}: {each}" for each in _unknown_stations(network, stations))
    numbers = set[str]()
    for number, extra in enumerate(scenario.extra_trains, start=1):
        way = extra.between[0], *extra.via, extra.between[1]
        problems = list(_unknown_stations(network, (*way, *extra.stops)))
        problems = problems or [
            f"no line runs from {here} to {there}; choose stations that sections connect"
            for here, there in pairwise(way)
            if not network.shortest_path(here, there)
        ]
        if extra.train in network.trains or extra.train in numbers:
            problems.append(f"another train has the number {extra.train}; choose a free one")
        if extra.kind != "extra" and extra.line not in network.calls.lines:
            problems.append(unknown_line(extra.line or ""))
        numbers.add(extra.train)
        yield from (f"extra train {number}: {problem}" for problem in problems)
    for number, pin in enumerate(scenario.pins, start=1):
        measure = {"divert": "diversions", "set_back": "setting_back"}.get(pin.kind)
        if measure and not getattr(scenario.measures, measure):
            yield f"pin {number} ({pin.kind}): the measure {measure} is off; switch it on"
    yield from _bus_problems(network, scenario)


def _bus_problems(network: Network, scenario: Scenario) -> Iterator[str]:
    if not (orders := scenario.buses.ordered):
        return
    ready = min(known_times(scenario.disruptions), default=0) + scenario.buses.call_out
    for number, order in enumerate(orders, start=1):
        problems = list(_unknown_stations(network, order.between))
        if not (problems or network.shortest_path(*order.between)):
            problems.append("no line joins its stations; choose two that sections connect")
        if order.departure < ready:
            problems.append(f"no bus can be there before {short_clock(ready)}; let it leave then")
        if not scenario.disruptions:
            problems.append("there is no disruption; add one, or remove the bus")
        yield from (f"ordered bus {number}: {problem}" for problem in problems)
