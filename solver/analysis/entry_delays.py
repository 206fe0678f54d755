"""Entry delays drawn at random, as ordinary `delay` disruptions."""

import math
import random
import re
from collections.abc import Iterable
from typing import NamedTuple

from solver.model.clock import parse_clock, short_clock
from solver.model.errors import InputError
from solver.model.network import Network, Train
from solver.model.network.rules import Rules
from solver.model.scenario import Scenario
from solver.model.scenario.disruptions import Delay


class Weibull(NamedTuple):
    shape: float
    scale: float  # seconds


class Fits(NamedTuple):
    departure: Weibull
    arrival: Weibull


# Yuan's (2006) fits to the trains at Den Haag HS, as averaged by Zhou (2023), section 4.3.
INTERCITY = Fits(departure=Weibull(1.2, 76), arrival=Weibull(1.1, 97))
STOPPING = Fits(departure=Weibull(0.9, 59), arrival=Weibull(0.8, 102))

_INTERCITY_NAMES = {"ic", "icd", "ice", "ec", "int", "intercity", "express"}
_STOPPING_NAMES = {"spr", "sprinter", "st", "stoptrein", "stopping", "local", "rb"}


def draw_entry_delays(
    network: Network, *, seed: int, start: str | None = None, end: str | None = None
) -> tuple[Delay, ...]:
    """A random delay at its first station for each train that sets out in a window of time.

    All are known at `start`, or else at the first entry. A train that stops nowhere gets none.

    Args:
        network: The railway and its planned timetable.
        seed: A train's delay depends only on this and on that train.
        start: "HH:MM". Trains due to leave before it get no delay.
        end: "HH:MM". Trains due to leave at it or later get no delay.
    """
    opens, closes = _clock("start", start), _clock("end", end)
    trains = [
        train
        for train in network.trains.values()
        if (opens or 0) <= entry_time(train) < (math.inf if closes is None else closes)
        and any(call.stop for call in train.calls)
    ]
    if not trains:
        raise InputError(_why_none(network, opens, closes))
    trains.sort(key=entry_time)
    known = entry_time(trains[0]) if opens is None else opens
    return tuple(entry_delay(train, _draw(train, seed), known) for train in trains)


def entry_time(train: Train) -> int:
    return train.calls[0].departure or 0


def entry_delay(train: Train, seconds: int, known: int) -> Delay:
    minutes = round(seconds / 60, 3)  # which gives back the whole seconds
    place = {"train": train.id, "station": train.calls[0].station}
    return Delay.model_validate({**place, "minutes": minutes, "start": short_clock(known)})


def with_entry_delays(network: Network, scenario: Scenario, delays: Iterable[Delay]) -> Scenario:
    """The scenario with `delays`, in place of any that it had for the same departures.

    Recovery counts from when a delay is known, which may be hours before its train is due. So it
    is lengthened if need be, to leave the network's usual recovery after the last entry.
    """
    added = {(delay.train, delay.station): delay for delay in delays}
    others = [
        one
        for one in scenario.disruptions
        if not (isinstance(one, Delay) and (one.train, one.station) in added)
    ]
    delayed = scenario.model_copy(update={"disruptions": (*others, *added.values())})
    entries = [entry_time(network.trains[one.train]) + one.seconds for one in added.values()]
    if not entries or max(entries) <= _last_end(delayed):
        return delayed
    return recovering_until(network, delayed, max(entries) + network.rules.recovery)


def end_of_recovery(network: Network, scenario: Scenario) -> int:
    return _last_end(scenario) + network.rules.overridden_by(scenario.rules).recovery


def recovering_until(network: Network, scenario: Scenario, time: int) -> Scenario:
    """The scenario, with a recovery that does not end before `time`."""
    if time <= end_of_recovery(network, scenario):
        return scenario
    longer = Rules(recovery=time - _last_end(scenario))
    return scenario.model_copy(update={"rules": scenario.rules.overridden_by(longer)})


def _last_end(scenario: Scenario) -> int:
    return max(one.end for one in scenario.disruptions)


def fit_for(train: Train) -> Weibull:
    """By the category's name, or else by whether the train stops at most stations on its way."""
    words = set(re.findall(r"[^\W\d_]+", train.category.casefold()))
    on_the_way = [call.stop for call in train.calls[1:-1]]
    if words & _INTERCITY_NAMES:
        fits = INTERCITY
    elif words & _STOPPING_NAMES or 2 * sum(on_the_way) >= len(on_the_way):
        fits = STOPPING
    else:
        fits = INTERCITY
    return fits.departure if train.calls[0].stop else fits.arrival


def _draw(train: Train, seed: int) -> int:
    # Of Python's generator, only the seeding and `random` are promised never to change.
    chance, fit = random.Random(f"{seed} {train.id}").random(), fit_for(train)
    return round(fit.scale * (-math.log1p(-chance)) ** (1 / fit.shape))


def _clock(name: str, text: str | None) -> int | None:
    try:
        return None if text is None else parse_clock(text)
    except ValueError as error:
        raise InputError(f"the {name} of the entry delays: {error}") from None


def _why_none(network: Network, opens: int | None, closes: int | None) -> str:
    entries = [
        entry_time(train)
        for train in network.trains.values()
        if any(call.stop for call in train.calls)
    ]
    if not entries:
        return f"no train of {network.name} stops anywhere, so no fit applies; type the delays"
    bounds = (("from", opens), ("before", closes))
    window = " and ".join(f"{word} {short_clock(at)}" for word, at in bounds if at is not None)
    return (
        f"no train enters {network.name} {window}; choose times that take in some of "
        f"{short_clock(min(entries))} to {short_clock(max(entries))}"
    )
