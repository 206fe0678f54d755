"""A feed's alerts, and the disruption that each may stand for. None is ever applied unasked."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any, NamedTuple

from solver.model.clock import LAST_HOUR, short_clock
from solver.model.limits import MAX_LABEL_LENGTH
from solver.model.network import Network
from solver.model.scenario.disruptions import Blockage, Disruption, StationClosure

USUAL_LENGTH = 3600
"""Seconds, for an alert that names no end."""
MOST_STATIONS = 30
"""An alert that names more is about a whole line or network, and not about a place."""
_NO_SERVICE, _REDUCED_SERVICE = 1, 2
_ON_THE_LINE = (_NO_SERVICE, _REDUCED_SERVICE, 3, 4, 8)  # also long delays, a detour, or unknown
_UNSAID_CAUSES = (1, 2)


class Alert(NamedTuple):
    """`disruption` is a suggestion. An alert about a lift or a single trip has none."""

    id: str
    text: str
    disruption: Disruption | None


def alerts_of(
    network: Network, feed: Any, stations: dict[str, str], zero: int, clock: int
) -> Iterator[Alert]:
    """Those that are not over, and that begin before the timetable ends."""
    last = min(int(network.calls.arrival.max()), LAST_HOUR * 3600)
    for entity in feed.entity:
        if not entity.HasField("alert") or entity.is_deleted:
            continue
        alert = entity.alert
        periods = [(at.start - zero, at.end and at.end - zero) for at in alert.active_period]
        ahead = [at for at in periods or [(0, 0)] if at[0] < last and not 0 != at[1] <= clock]
        if not ahead:
            continue
        start, end = max(min(ahead)[0], clock), min(ahead)[1]
        window = start, min(end if end > start else start + USUAL_LENGTH, LAST_HOUR * 3600)
        named = [at.stop_id for at in alert.informed_entity if not at.HasField("trip")]
        places = list(dict.fromkeys(stations[stop] for stop in named if stop in stations))
        text = _words(alert.header_text) or _words(alert.description_text) or str(entity.id)
        yield Alert(str(entity.id), text, _disruption(network, alert, places, window, clock))


def _disruption(
    network: Network, alert: Any, places: Sequence[str], window: tuple[int, int], clock: int
) -> Disruption | None:
    from google.transit import gtfs_realtime_pb2  # slow to import

    if alert.effect not in _ON_THE_LINE or len(places) > MOST_STATIONS or window[0] >= window[1]:
        return None
    given: dict[str, Any] = dict(zip(("start", "end"), map(short_clock, window), strict=True))
    given |= {"known": short_clock(clock)} if clock < window[0] else {}
    if alert.cause not in _UNSAID_CAUSES:
        given["cause"] = gtfs_realtime_pb2.Alert.Cause.Name(alert.cause).replace("_", " ").lower()
    paths = [path for ends in combinations(places, 2) if (path := network.shortest_path(*ends))]
    if paths:
        first, *_, last = max(paths, key=len)
        tracks = (1,) if alert.effect == _REDUCED_SERVICE else None
        return Blockage(between=(first, last), tracks=tracks, **given)
    if len(places) == 1 and alert.effect == _NO_SERVICE:
        return StationClosure(station=places[0], **given)
    return None


def _words(text: Any) -> str:
    """In English if there is a choice, as the rest of the page is."""
    versions = sorted(text.translation, key=lambda at: not str(at.language).startswith("en"))
    words = next((at.text for at in versions if at.text), "")
    words = words.decode(errors="replace") if isinstance(words, bytes) else words
    plain = " ".join("".join(at if at.isprintable() else " " for at in words).split())
    return plain if len(plain) <= MAX_LABEL_LENGTH else f"{plain[: MAX_LABEL_LENGTH - 1]}…"
