"""What one trip update says of its train's calls, as the GTFS-Realtime reference reads it."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from solver.io.realtime.trip_index import TripStop
from solver.model.network import Network
from solver.model.scenario.observed import MOST_EARLY, MOST_LATE

CANCELLED = (3, 7)  # CANCELED and DELETED
ADDED = (1, 6, 8)  # ADDED, DUPLICATED and NEW
_SKIPPED, _NO_DATA = 1, 2


class CallNews(NamedTuple):
    """Times are seconds of the service day. `cancelled` is the run that leaves the call."""

    arrival: int | None = None
    departure: int | None = None
    skipped: bool = False
    cancelled: bool = False


class TripNews(NamedTuple):
    """By train and place. The trip has left the stops before `ahead`. `unread` has reasons."""

    calls: dict[tuple[str, int], CallNews]
    ahead: Sequence[TripStop]
    unread: list[str]


def trip_news(
    network: Network,
    update: Any,
    stops: Sequence[TripStop],
    stations: dict[str, str],
    zero: int,
    clock: int,
) -> TripNews:
    """`zero` is the Unix time from which the day counts, and `stations` goes by stop id."""
    unread: list[str] = []
    if update.trip.schedule_relationship in CANCELLED:
        if any(stop.is_twin for stop in stops):
            unread.append("cancelled, but one train with another trip")
        return TripNews(dict(_cancelled(network, stops)), (), unread)
    given = dict(_matched(update.stop_time_update, stops, stations, unread))
    delay = update.delay if update.HasField("delay") else None
    if not given and (delay is None or not _is_likely(delay)):
        return TripNews({}, (), unread)
    due = (at for at, stop in enumerate(stops) if _last_time(stop) + (delay or 0) >= clock)
    first = min(given, default=next(due, len(stops)))
    calls: dict[tuple[str, int], CallNews] = {}
    for at, stop in enumerate(stops[first:], start=first):
        own = given.get(at)
        relation = own.schedule_relationship if own else None
        if relation == _SKIPPED:
            calls[stop.train, stop.place] = CallNews(skipped=True)
        elif relation == _NO_DATA:
            delay = None
        else:
            news, delay = _times(stop, own, delay, zero, unread)
            if news != CallNews():
                calls[stop.train, stop.place] = news
    return TripNews(_with_ends_cancelled(network, calls, stops), stops[first:], unread)


def _matched(
    updates: Sequence[Any], stops: Sequence[TripStop], stations: dict[str, str], unread: list[str]
) -> Iterator[tuple[int, Any]]:
    """By its number where that fits; else by its station, which survives a change of platform."""
    done = 0
    for update in updates:
        station = stations.get(update.stop_id) if update.stop_id else None
        there = [at for at, stop in enumerate(stops) if stop.call.station == station]
        numbered = [
            at
            for at in (there if update.stop_id else range(len(stops)))
            if update.HasField("stop_sequence") and stops[at].sequence == update.stop_sequence
        ]
        if found := numbered or [at for at in there if at >= done] or there:
            done = found[0] + 1
            # Where a trip passes from one train to another, its stop is a call of each.
            yield from (
                (at, update) for at in found if stops[at].sequence == stops[done - 1].sequence
            )
        else:
            unread.append(f"has no stop {update.stop_id or update.stop_sequence}")


def _times(
    stop: TripStop, update: Any, delay: int | None, zero: int, unread: list[str]
) -> tuple[CallNews, int | None]:
    """The call's times, and the delay that it passes on. Only lateness carries forward."""
    call, times = stop.call, {}
    for event, due in (("arrival", call.arrival), ("departure", call.departure)):
        said = _lateness(update, event, _last_time(stop) if due is None else due, zero)
        if said is not None and not _is_likely(said):
            unread.append(f"has a time at {stop.stop_id} that is far from the timetable's")
            said = None
        if due is None:  # a feed may say when the unit comes in, or only when it leaves
            if event == "departure" and said is not None and "arrival" not in times:
                times["arrival"] = _last_time(stop) + said
            delay = delay if said is None else said
            continue
        delay = delay if said is None else said
        if said is not None or (delay or 0) > 0:
            times[event] = max(due + (delay or 0), 0)
    return CallNews(times.get("arrival"), times.get("departure")), delay


def _lateness(update: Any, event: str, due: int, zero: int) -> int | None:
    """A time goes before a delay."""
    if update is None or not update.HasField(event):
        return None
    if (given := getattr(update, event)).time:
        return int(given.time) - zero - due
    return int(given.delay) if given.HasField("delay") else None


def _is_likely(delay: int) -> bool:
    return -MOST_EARLY <= delay <= MOST_LATE


def _last_time(stop: TripStop) -> int:
    return stop.call.departure or stop.call.arrival or 0


def _cancelled(
    network: Network, stops: Sequence[TripStop]
) -> Iterator[tuple[tuple[str, int], CallNews]]:
    for train in dict.fromkeys(stop.train for stop in stops if not stop.is_twin):
        for place in range(len(network.trains[train].calls) - 1):
            yield (train, place), CallNews(cancelled=True)


def _with_ends_cancelled(
    network: Network, calls: dict[tuple[str, int], CallNews], stops: Sequence[TripStop]
) -> dict[tuple[str, int], CallNews]:
    """A train that skips its first or last stops does not run there. Its twin may still call."""
    for train, own in groupby(stops, key=lambda stop: stop.train):
        skipped = {stop: calls.get((train, stop.place), CallNews()).skipped for stop in own}
        served = [stop.place for stop, is_skipped in skipped.items() if not is_skipped]
        first, *_, last = [*skipped] * 2
        start = min(served, default=last.place) if skipped[first] else 0
        end = max(served, default=0) if skipped[last] else len(network.trains[train].calls) - 1
        for stop in (stop for stop, is_skipped in skipped.items() if is_skipped):
            if stop.is_twin or not (start < stop.place < end and stop.call.stop):
                del calls[train, stop.place]
        for place in range(0 if first.is_twin else len(network.trains[train].calls) - 1):
            if not start <= place < end:
                arrival = calls.get((train, place), CallNews()).arrival if place > start else None
                calls[train, place] = CallNews(arrival, cancelled=True)
        if not first.is_twin and start and (news := calls.get((train, start))):
            calls[train, start] = news._replace(arrival=None)
    return calls
