"""Trains in the making: each trip laid over the sections, once for every time that it runs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from solver.io.gtfs import limits
from solver.io.gtfs.findings import Findings
from solver.io.gtfs.linked_trips import link_trips
from solver.io.gtfs.midnight import cut_at_midnight
from solver.io.gtfs.portions import couple
from solver.io.gtfs.stop_times import StopTime, TimedTrip
from solver.io.gtfs.topology import Topology
from solver.io.gtfs.train_numbers import number_trains
from solver.io.gtfs.transfers import Transfer, time_transfers
from solver.io.gtfs.working import Working
from solver.model.clock import LAST_HOUR
from solver.model.errors import InputError


def make_workings(
    journeys: list[TimedTrip],
    topology: Topology,
    window: range,
    findings: Findings,
    transfers: Sequence[Transfer] = (),
) -> list[Working]:
    """One for each train, however many trips it is, in order of departure."""
    trips = _within(window, journeys, topology, findings)
    number_trains(trips)
    carriers = couple(trips, topology, findings)
    link_trips(carriers, transfers, findings)
    time_transfers(transfers, carriers, findings)
    findings.add(
        "assumed",
        "Trips in frequencies.txt run exactly at their headway, from the start of each period.",
        (working.trip.id for working in trips if working.trip.starts),
    )
    trains = dict.fromkeys(working for own in carriers.values() for working in own)
    workings = cut_at_midnight(trains, topology.km, findings)
    return sorted(workings, key=lambda working: (working.departure[0], working.id))


def _within(
    window: range, journeys: list[TimedTrip], topology: Topology, findings: Findings
) -> list[Working]:
    workings, calls = [], 0
    for journey in journeys:
        if topology.is_bus(journey):
            cause = "Trips that seem to be buses: slow, and across country between two lines."
            findings.add("dropped", cause, [journey.trip.id])
            continue
        for working in _each_time(_laid_out(journey, topology)):
            if working.arrival[-1] + journey.trip.ahead >= (LAST_HOUR + 1) * 3600:
                cause = f"Trips that run until after {LAST_HOUR}:59."
                findings.add("dropped", cause, [journey.trip.id])
            elif working.departure[0] < window.stop and working.arrival[-1] >= window.start:
                workings.append(working)
                calls += len(working.stations)
                _check_calls(calls)
    return workings


def _laid_out(journey: TimedTrip, topology: Topology) -> Working:
    trip, listed = journey
    stations, visits = [listed[0].station], list[StopTime | None](listed[:1])
    for here, there in pairwise(listed):
        way = topology.way(trip.route.mode, here.station, there.station)
        stations += way[1:]
        visits += [*[None] * (len(way) - 2), there]
    return Working(
        id=trip.id,
        trip=trip,
        stations=stations,
        visits=visits,
        published=[visit is not None and visit.arrival is not None for visit in visits],
        stops=[True, *(visit is not None and visit.stops for visit in visits[1:-1]), True],
        arrival=[(visit and visit.arrival) or 0 for visit in visits],
        departure=[(visit and visit.departure) or 0 for visit in visits],
        line=trip.route.name,
    )


def _each_time(model: Working) -> Iterator[Working]:
    """By the clock of the day that is imported."""
    starts = sorted({start for period in model.trip.starts for start in period})
    for start in starts or [model.departure[0]]:
        shift = start - model.departure[0] - model.trip.ahead
        if model.arrival[-1] + shift >= 0:
            yield replace(
                model.part(0, len(model.stations)),
                start=start if starts else None,
                arrival=[time + shift for time in model.arrival],
                departure=[time + shift for time in model.departure],
            )


def _check_calls(calls: int) -> None:
    if calls > limits.MAX_CALLS:
        raise InputError(
            f"the day has more than the limit of {limits.MAX_CALLS:,} calls; "
            "choose some routes or agencies, or a time window"
        )
