"""What breaks no rule of a network's tables, but cannot be true of a railway."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

from solver.model.clock import short_clock
from solver.model.network.network import Section, Station, Train

MOST_KMH = 400
_ROUNDED_KM = 2.5  # times in whole minutes may give a run this short no time at all
_MOST_NAMED = 3


def is_too_fast(km: float, seconds: float) -> bool:
    return km > max(MOST_KMH * seconds / 3600, _ROUNDED_KM)


def doubts(
    stations: Mapping[str, Station], sections: Sequence[Section], trains: Iterable[Train]
) -> Iterator[str]:
    """Warnings, each with its fix."""
    km = {(at.origin, at.destination): at.km for at in sections}
    km |= {way[::-1]: length for way, length in km.items()}
    joined = {station for station, _ in km}
    lone = [
        f"stations, {key}: is on no section; add its sections, or remove the row if it is a total"
        for key in stations
        if key not in joined
    ]
    yield from _first(lone, "stations", "on no section")
    yield from _first(_too_fast(km, trains), "sections", f"run at over {MOST_KMH} km/h")


def _too_fast(km: Mapping[tuple[str, str], float], trains: Iterable[Train]) -> list[str]:
    """One warning a section, as a wrong length makes every train too fast."""
    runs: dict[frozenset[str], list[str]] = {}
    for train in trains:
        for here, there in pairwise(train.calls):
            way, leaves = (here.station, there.station), here.departure or 0
            if is_too_fast(length := km.get(way, 0), seconds := (there.arrival or 0) - leaves):
                speed = f"at {3600 * length / seconds:,.0f} km/h" if seconds > 0 else "in no time"
                runs.setdefault(frozenset(way), []).append(
                    f"timetable, train {train.id}: runs the {length:g} km of {'–'.join(way)} "
                    f"{speed}, leaving at {short_clock(leaves)}"
                )
    return [
        first
        + (f", and {len(more):,} more there at an absurd speed" if more else ", an absurd speed")
        + "; correct the times or the section's km"
        for first, *more in runs.values()
    ]


def _first(warnings: list[str], table: str, fault: str) -> Iterator[str]:
    yield from warnings[:_MOST_NAMED]
    if len(warnings) > _MOST_NAMED:
        yield f"{table}: {len(warnings) - _MOST_NAMED:,} more {fault}"
