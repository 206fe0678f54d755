"""A duty from hour to hour: its trains, local tasks, meal breaks and taxi."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

from solver.model.network.crew import Crew, Duty, DutyLeg
from solver.model.network.duty_calls import LegRows, legs_of, taxi_times

if TYPE_CHECKING:
    from solver.model.network import Network
    from solver.model.network.call_table import CallTable
    from solver.model.plan.plan import PlanTable

Kind = Literal["driver", "passenger", "break", "local", "taxi"]


class Activity(NamedTuple):
    """`train` and `span` belong to a ride on a train."""

    kind: Kind
    origin: str
    destination: str
    start: int
    end: int
    train: str | None = None
    span: LegRows | None = None


class Roster:
    """Lays out duties over `times`, which has the rows of `network.calls`.

    No taxi is called before `known`, but for the duties that are `in_taxis` by then.
    """

    def __init__(
        self,
        network: Network,
        crew: Crew,
        times: CallTable | PlanTable | None = None,
        known: int = 0,
        in_taxis: Collection[str] = (),
    ) -> None:
        self.network, self.crew, self.known, self.in_taxis = network, crew, known, in_taxis
        calls = network.calls
        times = calls if times is None else times
        self.arrival: list[int] = times.arrival.tolist()
        self.departure: list[int] = times.departure.tolist()
        self.station: list[str] = [calls.station_ids[at] for at in calls.station.tolist()]
        self.train: list[str] = [calls.train_ids[at] for at in calls.train.tolist()]

    def day(self, duty: Duty, spans: Sequence[LegRows], *, home: bool = True) -> list[Activity]:
        """Every wait that is long enough, at a canteen, is a break. `home` ends the day."""
        found: list[Activity] = []
        station, since = duty.base, duty.start
        for ride in self._rides(duty, spans, home):
            found += [*self._wait(duty, station, since, ride.start), ride]
            station, since = ride.destination, ride.end
        if home:
            found += self._wait(duty, station, since, duty.end)
            if found and found[-1].kind == "break":  # the driver only stands by
                found.pop()
        return found

    def legs(self, duty: Duty, spans: Sequence[LegRows]) -> tuple[DutyLeg, ...]:
        """The spans as a plan states them: joined up, and with their breaks and taxi."""
        rides: list[tuple[LegRows, set[Kind]]] = []
        for activity in self.day(duty, spans):
            if (span := activity.span) is None:
                if rides and "taxi" not in rides[-1][1]:
                    rides[-1][1].add(activity.kind)
            elif rides and rides[-1][0][1:] == (span.first, span.role) and not rides[-1][1]:
                rides[-1] = (rides[-1][0]._replace(last=span.last), set())
            else:
                rides.append((span, set()))
        return tuple(
            leg
            for span, after in rides
            for leg in legs_of(
                self.network,
                span,
                "taxi" if "taxi" in after else "break" if "break" in after else None,
            )
        )

    def ride(self, span: LegRows) -> Activity:
        first, last, role = span
        places = self.station[first], self.station[last]
        return Activity(
            role, *places, self.departure[first], self.arrival[last], self.train[first], span
        )

    def _rides(self, duty: Duty, spans: Sequence[LegRows], home: bool) -> Iterator[Activity]:
        yield from map(self.ride, spans)
        if home and spans and (station := self.station[spans[-1].last]) != duty.base:
            start = self.arrival[spans[-1].last]
            if duty.id not in self.in_taxis:
                start = max(start, self.known)
            seconds = taxi_times(self.network, self.crew.rules, duty.base).get(station, 0)
            yield Activity("taxi", station, duty.base, start, start + seconds)

    def _wait(self, duty: Duty, station: str, since: int, until: int) -> Iterator[Activity]:
        for task in duty.local_tasks:
            if task.station == station and since <= task.start and task.end <= until:
                yield from self._rest(station, since, task.start)
                yield Activity("local", station, station, task.start, task.end)
                since = task.end
        yield from self._rest(station, since, until)

    def _rest(self, station: str, since: int, until: int) -> Iterator[Activity]:
        if station in self.crew.canteens and until - since >= self.crew.rules.break_time:
            yield Activity("break", station, station, since, until)


def planned_taxi(duty: Duty) -> str | None:
    """The station from which the duty is planned to end by taxi."""
    return duty.legs[-1].destination if duty.legs and duty.legs[-1].then == "taxi" else None


def stretches(duty: Duty, day: Sequence[Activity]) -> Iterator[tuple[Activity, int]]:
    """Each piece of work, with the time since which the driver has had no break."""
    rested = duty.start
    for activity in day:
        if activity.kind == "break":
            rested = activity.end
        else:
            yield activity, rested
