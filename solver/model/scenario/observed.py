"""What has been observed of a train, or is forecast by its operator, and at which call."""

from collections.abc import Iterator
from typing import Annotated, Self

from pydantic import Field, model_validator

from solver.model.clock import short_clock
from solver.model.network import Network
from solver.model.network.duty_calls import first_rows
from solver.model.scenario.pin_rows import unknown_train
from solver.model.schema import Clock, Name, Numeric, Record

EVENTS = ("arrival", "departure")
MOST_EARLY, MOST_LATE = 2 * 3600, 20 * 3600
"""A time further than this from the timetable's is of another day, or a slip."""


class Observation(Record):
    """A time before the clock has happened. A later one is a forecast, and an earliest time.

    `cancelled` is the run that leaves `station` or, without one, the rest of the train.
    `visit` counts a train's calls at one station. Without it, the nearest in time is meant.
    """

    train: Name
    station: Name | None = None
    arrival: Clock | None = None
    departure: Clock | None = None
    skipped: bool = False
    cancelled: bool = False
    visit: Annotated[int, Field(ge=1), Numeric] | None = None

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        if self.station is None and (self.times or self.skipped or not self.cancelled):
            raise ValueError('name the station, or else set "cancelled" for the whole train')
        if not (self.times or self.skipped or self.cancelled):
            raise ValueError('give an arrival or a departure, or set "skipped" or "cancelled"')
        if self.cancelled and self.departure is not None:
            raise ValueError("a cancelled run has no departure; remove one of the two")
        return self

    @property
    def times(self) -> list[int]:
        return [time for time in (self.arrival, self.departure) if time is not None]


def observed_row(network: Network, seen: Observation) -> int:
    """Its row of `network.calls`, or its train's first. See `observation_problems`."""
    return first_rows(network)[seen.train] + (_places(network, seen) or [0])[0]


def _places(network: Network, seen: Observation) -> list[int]:
    """The calls that it can mean, the likeliest first."""
    calls = network.trains[seen.train].calls
    places = [at for at, call in enumerate(calls) if call.station == seen.station]
    if seen.visit is not None:
        return places[seen.visit - 1 : seen.visit]

    def unlikeliness(place: int) -> tuple[bool, int]:
        due = calls[place].departure or calls[place].arrival or 0
        misfits = _misfit(network, seen, place) is not None
        return misfits, min((abs(time - due) for time in seen.times), default=0)

    return sorted(places, key=unlikeliness) if len(places) > 1 else places


def observation_problems(network: Network, observed: tuple[Observation, ...]) -> Iterator[str]:
    given: dict[tuple[int, str], int] = {}
    for number, seen in enumerate(observed, start=1):
        if problem := _problem(network, seen):
            yield f"observed {number}: {problem}"
            continue
        row = observed_row(network, seen)
        for event in EVENTS:
            time = getattr(seen, event)
            if time is not None and given.setdefault((row, event), time) != time:
                yield (
                    f"observed {number}: train {seen.train} has a second {event} at "
                    f"{seen.station}; remove {short_clock(given[row, event])} or "
                    f"{short_clock(time)}"
                )


def _problem(network: Network, seen: Observation) -> str | None:
    if seen.train not in network.trains:
        return unknown_train(network, seen.train)
    if seen.station is None:
        return None
    if places := _places(network, seen):
        misfit = _misfit(network, seen, places[0])
        return misfit and f"train {seen.train} {misfit}"
    route = dict.fromkeys(call.station for call in network.trains[seen.train].calls)
    if seen.station in route:
        return f"train {seen.train} does not come to {seen.station} so often; lower its visit"
    return f"train {seen.train} does not call at {seen.station!r}; use one of {', '.join(route)}"


def _misfit(network: Network, seen: Observation, place: int) -> str | None:
    call = network.trains[seen.train].calls[place]
    if seen.arrival is not None and call.arrival is None:
        return f"starts at {call.station}, and has no arrival there; give its departure alone"
    if (seen.departure is not None or seen.cancelled) and call.departure is None:
        return f"ends at {call.station}, and does not leave from there; give its arrival alone"
    if seen.skipped and not (call.stop and None not in (call.arrival, call.departure)):
        return f"has no stop on its way at {call.station} to skip; cancel the run instead"
    for time, due in ((seen.arrival, call.arrival), (seen.departure, call.departure)):
        if time is not None and due is not None and not -MOST_EARLY <= time - due <= MOST_LATE:
            return (
                f"is due at {call.station} at {short_clock(due)}, which is too far from "
                f"{short_clock(time)}; correct the time (24:30 is half past midnight)"
            )
    return None
