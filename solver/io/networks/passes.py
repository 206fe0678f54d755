"""Fills in the stations that a timetable leaves out between two calls."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import accumulate, pairwise

from solver.model.network import Call, Network, Section, Station, Train


class Lines:
    """The railway without its trains. It needs at least one section."""

    def __init__(self, stations: Mapping[str, Station], sections: tuple[Section, ...]) -> None:
        # Paths come from a Network, so that a train and a blockage agree on the shortest one.
        # A Network must have a train: this one passes over the first section.
        start, end = sections[0].origin, sections[0].destination
        train = Train("-", "-", "-", (Call(start, None, 0, False), Call(end, 0, None, False)))
        self.railway = Network(stations, sections, {train.id: train})
        self.path = cache(self._path)

    def _path(self, origin: str, destination: str) -> tuple[str, ...] | None:
        if destination in self.railway.neighbours[origin]:
            return origin, destination
        return self.railway.shortest_path(origin, destination)

    def with_passes(self, listed: Sequence[Call]) -> tuple[Call, ...]:
        """All calls of a train that runs at a steady speed from each listed time to the next."""
        calls = [listed[0]]
        for here, there in pairwise(listed):
            for station in (self.path(here.station, there.station) or ())[1:-1]:
                calls.append(Call(station, None, None, stop=False))
            calls.append(there)
        timed = [0, *(index for index, call in enumerate(calls) if call.arrival is not None)]
        for start, end in pairwise(timed):
            if end > start + 1:
                calls[start + 1 : end] = self._interpolate(calls[start : end + 1])
        return tuple(calls)

    def _interpolate(self, leg: Sequence[Call]) -> list[Call]:
        """The passes between the first and the last call of `leg`, with their times."""
        leaves, arrives = leg[0].departure or 0, leg[-1].arrival or 0
        runs = (self.railway.section(here.station, there.station) for here, there in pairwise(leg))
        *distances, total = accumulate(section.km for section in runs)
        times = (leaves + round((arrives - leaves) * km / total) for km in distances)
        return [
            call._replace(arrival=time, departure=time)
            for call, time in zip(leg[1:-1], times, strict=True)
        ]
