"""What the user knows better than an import, and how that outlasts the next one."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from solver.model.errors import InputError, problems_in
from solver.model.network.network import Network, Section, Station, station_name
from solver.model.network.provenance import Sourced

Place = str | tuple[str, str]
"""A station's id, or those at the two ends of a section, in either order."""
_Record = TypeVar("_Record", bound=Sourced)
_NOT_VALUES = ("id", "origin", "destination", "sources")
_SAME_PLACE_DEGREES = 0.02  # about 2 km


class KeptCorrections(NamedTuple):
    """`kept` and `lost` read like "Meppel: tracks 3". What is lost has no place in `network`."""

    network: Network
    kept: tuple[str, ...]
    lost: tuple[str, ...]


def correct_network(network: Network, corrections: Mapping[Place, Mapping[str, Any]]) -> Network:
    """A copy with these values, marked as corrected. Giving a guess its own value confirms it.

    Raises `InputError` for an unknown place or an impossible value.

    Args:
        network: The railway and its planned timetable.
        corrections: Values by station id, or by the pair of ids at a section's ends, such as
            `{"Mp": {"tracks": 3}, ("Mp", "Zl"): {"tracks": 2}}`.
    """
    stations, sections = dict(network.stations), list(network.sections)
    for place, values in corrections.items():
        if find_place(network, place) is None:
            raise InputError(
                f"{place!r} is not in the network; give a station's id, or a pair of adjacent ones"
            )
        with problems_in(place_name(network, place)):
            if isinstance(place, str):
                stations[place] = corrected(stations[place], values)
            else:
                index = network.neighbours[place[0]][place[1]]
                sections[index] = corrected(sections[index], values)
    return replace(network, stations=stations, sections=tuple(sections))


def corrected(record: _Record, values: Mapping[str, Any]) -> _Record:
    """A station's tracks and platforms give way to each other, unless both are in `values`."""
    if fixed := [name for name in values if name in _NOT_VALUES]:
        raise InputError(f"{fixed[0]} cannot be corrected; edit the network's tables instead")
    tracks, platforms = values.get("tracks"), values.get("platforms")
    implied: dict[str, Any] = {}
    if isinstance(record, Station):
        if platforms is None and isinstance(tracks, int) and 0 < tracks < record.platforms:
            implied = {"platforms": tracks}
        if tracks is None and isinstance(platforms, int) and platforms > record.tracks:
            implied = {"tracks": platforms}
    sources = dict(record.sources) | dict.fromkeys(values, "corrected")
    return type(record)(**{**dict(record), **implied, **values, "sources": sources})


def keep_corrections(network: Network, earlier: Network) -> KeptCorrections:
    """A new import with the corrections of an earlier one, its rules included.

    Args:
        network: The new import. What has been corrected in it already stands.
        earlier: The same railway as it was imported before, and corrected since.
    """
    known = same_stations(network, earlier)
    corrections: dict[Place, dict[str, Any]] = {}
    kept: list[str] = []
    lost: list[str] = []
    for place, values in _corrections(earlier):
        ends = {place} if isinstance(place, str) else set(place)
        record = find_place(network, place) if ends <= known else None
        for name, value in values.items():
            # A record without sources was not inferred, but stated by the user.
            fits = record is not None and record.sources and record.source(name) != "corrected"
            if fits:
                corrections.setdefault(place, {})[name] = value
            if fits or record is None or getattr(record, name) != value:
                text = f"{place_name(earlier, place)}: {name} {_as_text(value)}"
                (kept if fits else lost).append(text)
    rules = {rule: getattr(earlier.rules, rule) for rule in sorted(earlier.corrected_rules)}
    rules = {rule: value for rule, value in rules.items() if rule not in network.corrected_rules}
    (kept if known else lost).extend(f"{rule} {_as_text(value)}" for rule, value in rules.items())
    if rules and known:
        marked = network.corrected_rules | set(rules)
        network = replace(
            network, rules=network.rules.model_copy(update=rules), corrected_rules=marked
        )
    return KeptCorrections(
        correct_network(network, corrections) if corrections else network, tuple(kept), tuple(lost)
    )


def same_stations(network: Network, earlier: Network) -> set[str]:
    """Two feeds may both number their stops from 1, so the name or the position must agree too."""
    return {
        key
        for key, old in earlier.stations.items()
        if (new := network.stations.get(key)) and _is_same(new, old)
    }


def find_place(network: Network, place: Place) -> Station | Section | None:
    if isinstance(place, str):
        return network.stations.get(place)
    is_section = len(place) == 2 and place[1] in network.neighbours.get(place[0], {})
    return network.section(*place) if is_section else None


def place_name(network: Network, place: Place) -> str:
    ends = (place,) if isinstance(place, str) else place
    return " – ".join(station_name(network, end) for end in ends)


def _is_same(new: Station, old: Station) -> bool:
    if new.name == old.name:
        return True
    is_moved = "corrected" in (old.source("lat"), old.source("lon"))
    if is_moved or new.lat is None or new.lon is None or old.lat is None or old.lon is None:
        return old.source("name") == "corrected"
    return math.dist((new.lat, new.lon), (old.lat, old.lon)) < _SAME_PLACE_DEGREES


def _corrections(network: Network) -> Iterator[tuple[Place, dict[str, Any]]]:
    records: list[Station | Section] = [*network.stations.values(), *network.sections]
    for at in records:
        place = at.id if isinstance(at, Station) else (at.origin, at.destination)
        yield place, {name: getattr(at, name) for name, by in at.sources if by == "corrected"}


def _as_text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "empty" if value is None else str(value)
