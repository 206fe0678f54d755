"""Two rules of thumb, as scenarios: their plans keep every track and unit rule.

Within its rule each is solved as well as any other scenario, so it is seen at its best.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from solver.model.clock import LAST_HOUR
from solver.model.errors import InputError
from solver.model.network import Network, Train
from solver.model.network.network import station_name
from solver.model.scenario import Scenario
from solver.model.scenario.closures import Closure, closures
from solver.model.scenario.disruptions import Blockage
from solver.model.scenario.scenario import ADDING_MEASURES, varied
from solver.workflows.studies.study import Variant

QUEUE = 1800
"""The seconds that a waiting train may need, beyond the closure, for its turn to go."""
_NO_ADDING = dict.fromkeys(ADDING_MEASURES, False)


def waiting(network: Network, scenario: Scenario) -> tuple[Variant, ...]:
    """Wait until it is over. Cancelling stays: hours of trains seldom fit in the queue."""
    measures = {"short_turning": False, "single_track_working": False, "retiming": True}
    strict = varied(scenario, measures={**_NO_ADDING, **measures, "cancelling": True}, pins=[])
    note = (
        "No train turns short or runs wrong-way. Those under way wait or end at a yard; "
        f"others wait up to the longest delay or are cancelled.{_without_pins(scenario)}"
    )
    return _with_patience(network, Variant(strict, note))


def turning(network: Network, scenario: Scenario) -> tuple[Variant, ...]:
    """Turn everything at the last station. A partial blockage is treated as a full one."""
    disruptions = [
        each.model_copy(update={"tracks": None}) if isinstance(each, Blockage) else each
        for each in scenario.disruptions
    ]
    last, allowed = _turning_stations(network, scenario)
    strict = varied(
        scenario,
        disruptions=disruptions,
        turn_stations=allowed,
        measures={**_NO_ADDING, "short_turning": True, "cancelling": True},
        pins=[],
    )
    places = ", ".join(station_name(network, at) for at in network.stations if at in last)
    note = f"Trains turn short only at {places}." if last else "No train has a place to turn short."
    if closures(network, disruptions) != closures(network, scenario.disruptions):
        note += " The open track is not used."
    return _with_patience(network, Variant(strict, note + _without_pins(scenario)))


def _closed(network: Network, scenario: Scenario) -> list[Closure]:
    if not (closed := closures(network, scenario.disruptions)):
        raise InputError(
            "Waiting and turning are answers to a closed line; add a blockage or a station closure."
        )
    return closed


def _with_patience(network: Network, first: Variant) -> tuple[Variant, ...]:
    """The variant, and to fall back on, one in which any train can sit out all the closures."""
    scenario = first.scenario
    closed, rules = _closed(network, scenario), network.rules.overridden_by(scenario.rules)
    length = max(each.end for each in closed) - min(each.start for each in closed)
    enough = min(-(-length // 60) * 60 + QUEUE, LAST_HOUR * 3600)
    raised = {rule: enough for rule in ("max_delay", "recovery") if getattr(rules, rule) < enough}
    if not raised:
        return (first,)
    lifted = f"{' and '.join(raised)} had to be lifted to {enough // 60} minutes"
    return first, Variant(varied(scenario, rules=raised), f"{first.note} To find a plan, {lifted}.")


def _without_pins(scenario: Scenario) -> str:
    return " Pins are left out." if scenario.pins else ""


def _turning_stations(
    network: Network, scenario: Scenario
) -> tuple[set[str], dict[str, list[str]]]:
    """The last stations, and by category those with the terminals that no train runs through."""
    closed = _closed(network, scenario)
    last, ends, passed = (defaultdict[str, set[str]](set) for _ in range(3))
    for train in network.trains.values():
        route = [call.station for call in train.calls]
        listed = scenario.turn_stations.get(train.category, network.stations)
        can_turn = [at for at in route if at in listed and _can_turn(network, at)]
        last[train.category].update(_last_stations(network, train, closed, can_turn))
        ends[train.category].update(at for at in (route[0], route[-1]) if at in listed)
        passed[train.category].update(route[1:-1])
    allowed = {name: sorted(last[name] | (ends[name] - passed[name])) for name in last}
    return set().union(*last.values()), allowed


def _can_turn(network: Network, station: str) -> bool:
    return network.stations[station].turn and network.stations[station].platforms > 0


def _last_stations(
    network: Network, train: Train, closed: Sequence[Closure], can_turn: Sequence[str]
) -> Iterator[str]:
    """Where the train can last turn before a closure, and first start again after it."""
    route = [call.station for call in train.calls]
    sections = [network.neighbours[here][there] for here, there in pairwise(route)]
    for start, end in {(each.start, each.end) for each in closed}:
        shut = {each.section for each in closed if (each.start, each.end) == (start, end)}
        runs = [at for at, section in enumerate(sections) if section in shut]
        if any(start <= (train.calls[at].departure or 0) < end for at in runs):
            for side in (route[runs[0] :: -1], route[runs[-1] + 1 :]):
                yield from [station for station in side if station in can_turn][:1]
