"""What must hold between a network's tables before anything is computed from them."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

from solver.model.clock import short_clock
from solver.model.error_messages import suggestion
from solver.model.network.connection_consistency import connection_problems
from solver.model.network.demand import demand_problems
from solver.model.network.layout_consistency import layout_problems
from solver.model.network.route_coverage import coverage_problems

if TYPE_CHECKING:
    from solver.model.network.network import Network, Train


def network_problems(network: Network) -> list[str]:
    """Every inconsistency, each with its fix."""
    problems = [*_key_problems(network), *_section_problems(network), *_switch_problems(network)]
    for train in network.trains.values():
        problems += _call_problems(network, train)
    return problems or [
        *_next_problems(network),
        *_layout_problems(network),
        *connection_problems(network.connections, network.trains),
        *demand_problems(network.demand, network.stations),
    ]


def _layout_problems(network: Network) -> list[str]:
    if (layout := network.layout) is None:
        return []
    return layout_problems(layout, network) or coverage_problems(network, layout)


def _key_problems(network: Network) -> Iterator[str]:
    for table, entries in (("stations", network.stations), ("trains", network.trains)):
        if not entries:
            yield f"{table}: there are none; add at least one"
        for key, entry in entries.items():
            if key != entry.id:
                yield f"{table}: {entry.id!r} is filed under {key!r}; use its id as the key"


def _section_problems(network: Network) -> Iterator[str]:
    seen: set[frozenset[str]] = set()
    for section in network.sections:
        ends = (section.origin, section.destination)
        place = f"sections, {ends[0]}–{ends[1]}"
        for end in ends:
            if end not in network.stations:
                fix = suggestion(end, network.stations, "add it to stations")
                yield f"{place}: station {end!r} is unknown; {fix}"
        if ends[0] == ends[1]:
            yield f"{place}: joins a station to itself; name two stations"
        elif frozenset(ends) in seen:
            yield f"{place}: is listed twice; one row serves both directions"
        seen.add(frozenset(ends))


def _switch_problems(network: Network) -> Iterator[str]:
    for key, station in network.stations.items():
        if station.switches is False and not network.is_directional(key):
            yield (
                f"stations, {key}: switches is 'no', which needs two neighbours, an even number "
                "of tracks and no turning; leave it empty"
            )


def _call_problems(network: Network, train: Train) -> Iterator[str]:
    place, calls = f"timetable, train {train.id}", train.calls
    if len(calls) < 2:
        yield f"{place}: has fewer than two calls; add its calls or remove the train"
        return
    if unknown := [call.station for call in calls if call.station not in network.stations]:
        fix = suggestion(unknown[0], network.stations, "add it to stations")
        yield f"{place}: station {unknown[0]!r} is unknown; {fix}"
        return
    if calls[0].arrival is not None or calls[-1].departure is not None:
        yield f"{place}: remove the arrival at its first call and the departure at its last"
    for call in calls:
        if call.stop and not network.stations[call.station].platforms:
            yield f"{place}: stops at {call.station}, which has no platform; add one, or pass"
        if problem := _order_problem(call.arrival, call.departure):
            yield f"{place} at {call.station}: {problem}"
    for here, there in pairwise(calls):
        if there.station not in network.neighbours[here.station]:
            problem = "no section joins these stations; add it, or the calls between them"
        elif here.departure is None or there.arrival is None:
            problem = "needs a departure and an arrival; fill them in"
        else:
            problem = _order_problem(here.departure, there.arrival)
        if problem:
            yield f"{place}, {here.station}–{there.station}: {problem}"


def _order_problem(earlier: int | None, later: int | None) -> str | None:
    if earlier is None or later is None:
        return None
    if earlier < 0:
        return "a time is negative; count seconds from midnight"
    if later < earlier:
        return (
            f"time runs back from {short_clock(earlier)} to {short_clock(later)}; "
            "correct it, and write 24:10 for ten past midnight"
        )
    return None


def _next_problems(network: Network) -> Iterator[str]:
    feeder: dict[str, str] = {}
    for train in network.trains.values():
        if train.next is None:
            continue
        place, following = f"trains, {train.id}", network.trains.get(train.next)
        if following is None or following is train:
            yield f"{place}: next {train.next!r} is not another train; correct or clear it"
            continue
        end, start = train.calls[-1], following.calls[0]
        if end.station != start.station:
            yield (
                f"{place}: ends at {end.station}, but its next, {following.id}, "
                f"starts at {start.station}; correct or clear next"
            )
        elif (start.departure or 0) < (end.arrival or 0):
            yield f"{place}: its next, {following.id}, leaves before it arrives; clear or fix it"
        elif not network.stations[end.station].platforms:
            yield f"{place}: turns at {end.station}, which has no platform; add one, or clear next"
        if feeder.setdefault(train.next, train.id) != train.id:
            yield f"{place}: {feeder[train.next]} already has {train.next} as next; clear one"
