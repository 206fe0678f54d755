"""Follows a feed from message to message. A forecast that has run out becomes what happened."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from solver.io.exports.trips import day_zero
from solver.io.realtime.alerts import Alert, alerts_of
from solver.io.realtime.messages import Message
from solver.io.realtime.trip_index import TripIndex
from solver.io.realtime.trip_updates import ADDED, CallNews, TripNews, trip_news
from solver.model.clock import LAST_HOUR, short_clock
from solver.model.network import Network
from solver.model.network.duty_calls import first_rows
from solver.model.scenario import Scenario
from solver.model.scenario.observed import observed_row

MOST_NAMED = 5
_DIFFERENTIAL, _MOST_AHEAD = 1, 600


class Tracker:
    """It starts from what `scenario` has observed. `unmatched` is of the last trip updates."""

    def __init__(self, network: Network, scenario: Scenario) -> None:
        self._network, self._index = network, TripIndex.of(network)
        self._calls = defaultdict[str, dict[int, CallNews]](dict)
        self.clock, self.matched = scenario.clock or 0, 0
        self.day: datetime.date | None = None
        self.alerts: list[Alert] = []
        self.has_read_alerts = False
        self.unmatched: list[str] = []
        for seen in scenario.observed:
            place = observed_row(network, seen) - first_rows(network)[seen.train]
            runs = range(len(network.trains[seen.train].calls) - 1)
            for at in [place] if seen.station else runs:
                known = self._calls[seen.train].get(at, CallNews())
                news = seen.arrival, seen.departure, seen.skipped, seen.cancelled
                merged = (
                    old if new in (None, False) else new
                    for old, new in zip(known, news, strict=True)
                )
                self._calls[seen.train][at] = CallNews._make(merged)

    def time_of(self, message: Message) -> int:
        """In seconds of the service day, which is that of the first message."""
        self.day = self.day or self._index.service_day(message.stamp)
        return message.stamp - day_zero(self._network, self.day)

    def read(self, message: Message) -> None:
        feed, clock = message.parsed(), self.time_of(message)
        zero, self.clock = message.stamp - clock, min(max(clock, self.clock), LAST_HOUR * 3600)
        updates = [at.trip_update for at in feed.entity if at.HasField("trip_update")]
        has_alerts = any(at.HasField("alert") for at in feed.entity)
        if has_alerts or not updates:
            stations, self.has_read_alerts = self._index.stations, True
            self.alerts = list(alerts_of(self._network, feed, stations, zero, self.clock))
        listed: set[str] = set()
        if updates or not has_alerts:
            for news in self._news(updates, zero):
                self._take(news)
                listed.update(train for train, _ in news.calls)
            if feed.header.incrementality != _DIFFERENTIAL:
                self._forget_forecasts(but=listed)

    def observed(self, since: int = 0) -> list[dict[str, Any]]:
        """As a scenario holds it, without the trains of which nothing is known `since` then."""
        return [
            entry
            for train, calls in self._calls.items()
            if calls and self._last_time(train) >= since
            for entry in self._entries(train)
        ]

    def _news(self, updates: list[Any], zero: int) -> Iterator[TripNews]:
        assert self.day is not None
        index, problems, self.matched = self._index, defaultdict[str, list[str]](list), 0
        found = []
        for update in updates:
            name = str(update.trip.trip_id or f"{update.trip.route_id} {update.trip.start_time}")
            if update.trip.schedule_relationship in ADDED:
                problems["added by the operator, and left out of the plan"].append(name)
            elif isinstance(trip := index.trip(update.trip, self.day, self.clock), str):
                problems[trip].append(name)
            else:
                news = trip_news(
                    self._network, update, trip.stops, index.stations, zero, self.clock
                )
                found.append((not trip.stops[0].is_twin, news))
                self.matched += 1
                for reason in dict.fromkeys(news.unread):
                    problems[reason].append(name)
        self.unmatched = [_unmatched(names, reason) for reason, names in problems.items()]
        return (news for _, news in sorted(found, key=lambda each: each[0]))  # a train's own last

    def _take(self, news: TripNews) -> None:
        """What was forecast for the stops that the trip has left is taken to have happened."""
        ahead = defaultdict[str, list[int]](list)
        for stop in news.ahead:
            ahead[stop.train].append(stop.place)
        for train, places in ahead.items():
            self._calls[train] = {
                place: known if place > max(places) else _as_happened(known, self.clock)
                for place, known in self._calls[train].items()
                if not min(places) <= place <= max(places)
                and not (known.cancelled and not news.calls.get((train, place)))
            }
        for (train, place), call in news.calls.items():
            known = self._calls[train].get(place, CallNews())
            if not (call.cancelled and _has_happened(known.departure, self.clock)):
                keeps = call.cancelled and _has_happened(known.arrival, self.clock)
                self._calls[train][place] = call._replace(arrival=known.arrival) if keeps else call

    def _forget_forecasts(self, but: set[str]) -> None:
        """Nothing is known of the future of a train that a whole feed no longer lists."""
        for train in self._calls.keys() - but:
            calls = self._calls[train]
            for place, known in list(calls.items()):
                if max(known.arrival or 0, known.departure or 0) >= self.clock:
                    arrival = known.arrival if _has_happened(known.arrival, self.clock) else None
                    calls[place] = known._replace(arrival=arrival, departure=None)

    def _last_time(self, train: str) -> int:
        times = (max(at.arrival or 0, at.departure or 0) for at in self._calls[train].values())
        return max(self._network.trains[train].calls[-1].arrival or 0, *times)

    def _entries(self, train: str) -> Iterator[dict[str, Any]]:
        calls, own = self._network.trains[train].calls, self._calls[train]
        if list(own.values()) == [CallNews(cancelled=True)] * (len(calls) - 1):
            yield {"train": train, "cancelled": True}
            return
        visits = Counter(call.station for call in calls)
        for place, (arrival, departure, skipped, cancelled) in sorted(own.items()):
            if own[place] == CallNews():
                continue
            station = calls[place].station
            entry: dict[str, Any] = {"train": train, "station": station}
            if visits[station] > 1:
                entry["visit"] = sum(call.station == station for call in calls[: place + 1])
            for event, time in (("arrival", arrival), ("departure", departure)):
                entry |= {} if time is None else {event: short_clock(min(time, LAST_HOUR * 3600))}
            yield (
                entry
                | ({"skipped": True} if skipped else {})
                | ({"cancelled": True} if cancelled else {})
            )


def _has_happened(time: int | None, clock: int) -> bool:
    return time is not None and time < clock


def _as_happened(known: CallNews, clock: int) -> CallNews:
    """Not if it is so far ahead that the feed must have left it out for another reason."""
    arrival, departure = (
        None if time is None or time > clock + _MOST_AHEAD else min(time, clock - 1)
        for time in known[:2]
    )
    return known._replace(arrival=arrival, departure=departure)


def _unmatched(names: list[str], reason: str) -> str:
    more = f" and {len(names) - MOST_NAMED:,} more" if len(names) > MOST_NAMED else ""
    return (
        f"Trip{'s' * (len(names) > 1)} {', '.join(map(repr, names[:MOST_NAMED]))}{more}: {reason}."
    )
