"""The days from which the railway is inferred. They do not depend on the day that is imported."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Callable, Collection
from contextlib import suppress

from solver.io.gtfs.midnight import earlier_trips, journeys_of
from solver.io.gtfs.schedule import GtfsSchedule, GtfsTrip
from solver.io.gtfs.stop_times import TimedTrip
from solver.io.gtfs.trains import Working
from solver.model.errors import InputError

MOST_TRAINS = 20_000  # of all these days together
MOST_STOPS_OF_FIRST, MOST_STOPS_OF_OTHERS = 200_000, 70_000  # rows of stop_times.txt
_MOST_LOOK_UPS, _FEWEST_DATES = 200_000, 14


def typical_days(schedule: GtfsSchedule, routes: Collection[str]) -> list[list[GtfsTrip]]:
    """The trips of the busiest day, then of the day that adds the most others, and so on."""
    trips = [trip for trip in schedule.trips if trip.route.id in routes]
    unseen: Counter[str] = Counter()
    for trip in trips:
        unseen[trip.service] += trip.trains
    kinds = defaultdict(list)
    served = schedule.days(routes)
    for date in _dates(served, len(unseen)):
        kinds[frozenset(at for at in unseen if schedule.calendar.runs(at, date))].append(date)
    days, room = [], MOST_TRAINS
    while kinds:
        services = max(kinds, key=lambda kind: (sum(unseen[at] for at in kind), len(kinds[kind])))
        day = [trip for trip in trips if trip.service in services]
        if (room := room - sum(trip.trains for trip in day)) < 0:
            break
        # The first day of a feed lacks the night trains that every other morning has.
        date = max(kinds.pop(services), key=lambda at: at - datetime.timedelta(1) in served)
        days.append(day + earlier_trips(schedule, date, routes))
        unseen = Counter({key: count for key, count in unseen.items() if key not in services})
    return days


def _dates(trains: dict[datetime.date, int], services: int) -> list[datetime.date]:
    """All of them, or in a vast calendar those around the busiest."""
    busiest = min(trains, key=lambda date: (-trains[date], date))
    nearest = sorted(trains, key=lambda date: (abs(date - busiest), date))
    return nearest[: max(_MOST_LOOK_UPS // services, _FEWEST_DATES)]


def trains_of(
    days: list[list[GtfsTrip]],
    journeys: list[TimedTrip],
    make_trains: Callable[[list[TimedTrip]], list[Working]],
) -> list[list[Working]]:
    """The trains of as many of these days as can be worked through quickly."""
    found, room = [], MOST_STOPS_OF_FIRST
    for index, trips in enumerate(days):
        own = journeys_of(trips, journeys)
        if (
            room := room
            - sum(len(visits) * (1 if trip.date else trip.trains) for trip, visits in own)
        ) < 0:
            break
        room = room if index else MOST_STOPS_OF_OTHERS
        with suppress(InputError):  # too many calls, of which the user may have asked for few
            found.append(make_trains(own))
    return [trains for trains in found if trains]
