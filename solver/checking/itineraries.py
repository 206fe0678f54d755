"""What a plan's duties have each driver do, read apart from the engine that made them."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from solver.checking.case import Case
from solver.model.assumed.crew import crew_of
from solver.model.network.crew import Duty, DutyLeg
from solver.model.network.duty_calls import RunFormations, known_routes, span_of, taxi_times
from solver.model.plan.uncovered import listed_runs
from solver.model.resource_history import followed


class Ride(NamedTuple):
    """A leg, with the rows at which it leaves and arrives."""

    leg: DutyLeg
    first: int
    last: int

    @property
    def runs(self) -> range:
        return range(self.first, self.last)


class BusyPeriod(NamedTuple):
    """A time in which a driver is not resting, and the station at which it begins."""

    start: int
    end: int
    station: str
    is_local: bool = False


class Itineraries:
    """`rides` lacks the duties in `broken`, which have a leg that the plan's trains do not run."""

    def __init__(self, case: Case) -> None:
        self.case, self.crew = case, crew_of(case.network)
        self.now, duties, self.in_taxis = followed(case.network, case.scenario, case.actual)
        self.followed = {key: self._read(legs) for key, legs in duties.items()}
        self.arrival: list[int] = case.actual.arrival.tolist()
        self.departure: list[int] = case.actual.departure.tolist()
        self.turns = dict(case.turns.where(case.turns.arriving >= 0))
        self.listed = listed_runs(case.network, case.plan, "crew")
        self.formed = RunFormations(case.network, case.plan.compositions)
        self.planned = {key: self._read(duty.legs) for key, duty in self.crew.duties.items()}
        self.rides: dict[str, list[Ride]] = {}
        self.broken: list[tuple[str, DutyLeg]] = []
        for key in self.crew.duties:
            rides = self._read(legs := case.plan.duties.get(key, ()))
            running = [ride.leg for ride in rides if case.departs[ride.first : ride.last].all()]
            self.broken += [(key, leg) for leg in legs if leg not in running]
            if len(running) == len(legs):
                self.rides[key] = rides

    def __iter__(self) -> Iterator[tuple[Duty, list[Ride]]]:
        return ((self.crew.duties[key], rides) for key, rides in self.rides.items())

    def _read(self, legs: tuple[DutyLeg, ...]) -> list[Ride]:
        spans = ((leg, span_of(self.case.network, leg)) for leg in legs)
        return [Ride(leg, span.first, span.last) for leg, span in spans if span]

    @cached_property
    def drivers(self) -> dict[int, list[str]]:
        """The duties that drive each run, the broken ones included."""
        found = defaultdict(list)
        for key in self.crew.duties:
            for row, role in runs(self._read(self.case.plan.duties.get(key, ()))):
                if role == "driver":
                    found[row].append(key)
        return dict(found)

    def is_stop(self, row: int) -> bool:
        case = self.case
        return bool(
            not case.through[row] or (case.planned.stop[row] and not case.actual.skipped[row])
        )

    def is_relief(self, row: int) -> bool:
        return self.case.station(row) in self.crew.relief and self.is_stop(row)

    def knows(self, duty: Duty, row: int) -> bool:
        return bool(known_routes(self.case.network, duty)[row] and self.formed.known_to(duty)[row])

    def committed(self, rides: list[Ride]) -> int:
        """How many of a duty's runs are past, or follow from being on a train at that time."""
        own = runs(rides)
        count = sum(self.departure[row] < self.now for row, _ in own)
        while 0 < count < len(own):
            end, role = own[count - 1][0] + 1, own[count - 1][1]
            onward = self.turns.get(end, end) if role == "driver" else end
            if self.is_relief(end) or own[count] != (onward, role):
                break
            count += 1
        return count

    def goes_straight_home(self, rides: list[Ride]) -> bool:
        return self.committed(rides) == len(runs(rides))

    def busy(self, duty: Duty, rides: list[Ride]) -> list[BusyPeriod]:
        """Trains, the taxi, and the local tasks for which the driver is in the right place."""
        moves = [
            (
                BusyPeriod(self.departure[ride.first], self.arrival[ride.last], ride.leg.origin),
                ride.leg.destination,
            )
            for ride in rides
        ]
        if moves and (place := moves[-1][1]) != duty.base:
            leaves = max(moves[-1][0].end, 0 if duty.id in self.in_taxis else self.now)
            seconds = taxi_times(self.case.network, self.crew.rules, duty.base).get(place, 0)
            moves.append((BusyPeriod(leaves, leaves + seconds, place), duty.base))
        found = [move for move, _ in moves]
        for station, start, end in duty.local_tasks:
            before = [place for move, place in moves if move.end <= start]
            clashes = any(move.end > start and move.start < end for move, _ in moves)
            if not clashes and [duty.base, *before][-1] == station:
                found.append(BusyPeriod(start, end, station, is_local=True))
        return sorted(found)


def has_planned_taxi(duty: Duty, station: str) -> bool:
    return any((leg.destination, leg.then) == (station, "taxi") for leg in duty.legs)


def runs(rides: list[Ride]) -> list[tuple[int, str]]:
    return [(row, ride.leg.role) for ride in rides for row in ride.runs]
