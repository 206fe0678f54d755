"""Changes to stations and sections that hold for one scenario alone."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Annotated, Any

from pydantic import Field

from solver.model.error_messages import suggestion
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.added_trains import additions_of, extended
from solver.model.network.corrections import Place, correct_network, find_place
from solver.model.network.network import MAX_SPARES, MAX_TRACKS, TrackCount
from solver.model.schema import Name, Numeric, Record, Seconds, at_most

MOST_CHANGES, _KEPT = 1000, 8


class StationChange(Record):
    """Each value that is given takes the place of the station's own."""

    turn: bool | None = None
    yard: bool | None = None
    switches: bool | None = None
    tracks: Annotated[TrackCount, Numeric] | None = None
    platforms: Annotated[int, Field(ge=0, le=MAX_TRACKS), Numeric] | None = None
    spares: Annotated[int, Field(ge=0, le=MAX_SPARES), Numeric] | None = None
    headway: Seconds | None = None


class SectionChange(Record):
    """The same for every section on the shortest way `between` two stations."""

    between: tuple[Name, Name]
    tracks: Annotated[TrackCount, Numeric] | None = None
    headway: Seconds | None = None


class Infrastructure(Record):
    """`price` is what the changes cost to build, for a payback time."""

    stations: Annotated[dict[Name, StationChange], Field(max_length=MOST_CHANGES)] = Field(
        default_factory=dict
    )
    sections: Annotated[tuple[SectionChange, ...], at_most(MOST_CHANGES)] = ()
    price: Annotated[float, Field(ge=0, le=1e15), Numeric] | None = None

    def __bool__(self) -> bool:
        return bool(self.stations or self.sections)


def changed_network(network: Network, changes: Infrastructure) -> Network:
    """The same object if it has them already. Raises `InputError`."""
    if not changes:
        return network
    timetable, key = network.timetable, changes.model_dump_json(exclude={"price"})
    known: dict[str, Network | None] = timetable.derived.setdefault(__name__, {})
    try:
        built = known[key]
    except KeyError:
        if len(known) >= _KEPT:
            known.clear()
        built = known[key] = _built(timetable, changes)
    return extended(built, additions_of(network)) if built else network


def changed_values(network: Network, changes: Infrastructure) -> dict[Place, dict[str, Any]]:
    """Those that differ from the network's, by place."""
    found: dict[Place, dict[str, Any]] = {}
    for place, values in _asked(network, changes):
        record = find_place(network, place)
        if own := {name: value for name, value in values.items() if getattr(record, name) != value}:
            found.setdefault(place, {}).update(own)
    return found


def _asked(network: Network, changes: Infrastructure) -> Iterator[tuple[Place, dict[str, Any]]]:
    for station in (*changes.stations, *(at for each in changes.sections for at in each.between)):
        if station not in network.stations:
            fix = suggestion(station, network.stations, "use a code from the stations table")
            raise InputError(f"infrastructure: station {station!r} is not in {network.name}; {fix}")
    for station, change in changes.stations.items():
        values = change.model_dump(exclude_none=True)
        # Turning, or a track for one side alone, needs switches.
        if network.stations[station].switches is False and {"turn", "tracks", "platforms"} & {
            *values
        }:
            values.setdefault("switches", None)
        yield station, values
    for each in changes.sections:
        if len(way := network.shortest_path(*each.between) or ()) < 2:
            ends = " and ".join(each.between)
            raise InputError(f"infrastructure: no line joins {ends}; name two ends of a stretch")
        for ends_of_one in pairwise(way):
            yield ends_of_one, each.model_dump(exclude={"between"}, exclude_none=True)


def _built(network: Network, changes: Infrastructure) -> Network | None:
    """With other tracks, the layout no longer fits, and one is generated when it is needed."""
    if not (values := changed_values(network, changes)):
        return None
    if network.layout and any({"tracks", "platforms"} & {*own} for own in values.values()):
        network = replace(network, layout=None)
    try:
        return correct_network(network, values)
    except InputError as error:
        raise InputError(f"infrastructure: {problem}" for problem in error.problems) from None
