"""Disruptions that meet no train, or that miss the trains after midnight."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.model.clock import LAST_HOUR, short_clock
from solver.model.network import Network
from solver.model.scenario.closures import sections_of
from solver.model.scenario.disruptions import Breakdown, Delay, Disruption

DAY = 24 * 3600


class Reach(NamedTuple):
    """A timetable writes half past midnight as 24:30, so a start at 00:30 `misses_night_trains`."""

    meets_trains: bool
    misses_night_trains: bool


def reach_of(network: Network, disruption: Disruption) -> Reach:
    """By the planned timetable."""
    if isinstance(disruption, Delay | Breakdown):
        return Reach(meets_trains=True, misses_night_trains=False)
    calls, start, end = network.calls, disruption.start, disruption.end
    runs = np.flatnonzero(np.isin(calls.section, sections_of(network, disruption)))
    leaves, arrives = calls.departure[runs], calls.arrival[runs + 1]

    def meets(since: int, until: int) -> bool:
        return since < until and bool(((leaves < until) & (arrives > since)).any())

    # Once the day's own trains have begun, the times mean that day.
    night_ends = int(leaves.min(initial=end))
    misses = end + DAY <= LAST_HOUR * 3600 and meets(start + DAY, night_ends + DAY)
    # So they do if it meets the trains of the day before.
    trips = network.feed.trips.values() if network.feed else ()
    if (hits := meets(start, end)) and misses and any(trip.start_date for trip in trips):
        misses = False
    return Reach(hits, misses)


def a_day_later(disruption: Disruption) -> Disruption:
    times = {"start": disruption.start + DAY, "end": disruption.end + DAY}
    if isinstance(disruption.known, int):
        times["known"] = disruption.known + DAY
    return disruption.model_copy(update=times)


def missed_train_notes(network: Network, disruptions: Sequence[Disruption]) -> Iterator[str]:
    for number, disruption in enumerate(disruptions, start=1):
        reach, start, end = reach_of(network, disruption), disruption.start, disruption.end
        words = []
        if not reach.meets_trains:
            window = f"from {short_clock(start)} to {short_clock(end)}"
            words.append(f"touches no train: none is planned there {window}.")
        if reach.misses_night_trains:
            later = f"{short_clock(start + DAY)} to {short_clock(end + DAY)}"
            words.append(f"misses the trains after midnight; to meet them, write {later}.")
        if words:
            yield f"Disruption {number} {' It '.join(words)}"
