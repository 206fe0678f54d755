"""What the rules ask about each call of the planned timetable, as columns."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from solver.model.network import Network
from solver.model.network.call_table import ABSENT, Flags, Ints
from solver.model.network.rules import Rules


class PlannedCalls:
    """Every column has the rows of `network.calls`. A run has the row of its departure."""

    def __init__(self, network: Network, rules: Rules) -> None:
        self.network = network
        self.rules = rules
        self.planned = planned = network.calls
        self.is_first: Flags = planned.arrival == ABSENT
        self.is_last: Flags = planned.departure == ABSENT
        self.mid_route: Flags = ~self.is_first & ~self.is_last
        self.planned_exit: Ints = np.roll(planned.arrival, -1)
        self.clear_pass: Flags = ~planned.stop & (planned.arrival == planned.departure)
        self.came_from: Ints = np.where(self.is_first, ABSENT, np.roll(planned.station, 1))
        self.heads_to: Ints = np.where(self.is_last, ABSENT, np.roll(planned.station, -1))

    def by_station(self, values: Iterable[int]) -> Ints:
        """One value a station, spread over the calls there."""
        return np.fromiter(values, dtype=np.int64)[self.planned.station]

    def by_section(self, values: Iterable[int]) -> Ints:
        """One value a section, spread over the runs on it. Last calls get 0."""
        return np.array([*values, 0], dtype=np.int64)[self.planned.section]

    @cached_property
    def station_tracks(self) -> Ints:
        return self.by_station(station.tracks for station in self.network.stations.values())

    @cached_property
    def platforms(self) -> Ints:
        return self.by_station(station.platforms for station in self.network.stations.values())

    @cached_property
    def has_yard(self) -> Flags:
        return self.by_station(station.yard for station in self.network.stations.values()) > 0

    @cached_property
    def allows_turns(self) -> Flags:
        return self.by_station(station.turn for station in self.network.stations.values()) > 0

    @cached_property
    def directional(self) -> Flags:
        return self.by_station(map(self.network.is_directional, self.network.stations)) > 0

    @cached_property
    def platform_headway(self) -> Ints:
        return self.by_station(
            self.rules.platform_headway if station.headway is None else station.headway
            for station in self.network.stations.values()
        )

    @cached_property
    def yard_time(self) -> Ints:
        """The shortest turn by the yard."""
        return 2 * self.rules.shunt_time + self.platform_headway

    @cached_property
    def section_tracks(self) -> Ints:
        return self.by_section(section.tracks for section in self.network.sections)

    @cached_property
    def tracks_that_way(self) -> Ints:
        return np.maximum((self.section_tracks + self.planned.forward) // 2, 1)

    @cached_property
    def headway(self) -> Ints:
        return self.by_section(
            self.rules.headway if section.headway is None else section.headway
            for section in self.network.sections
        )

    @cached_property
    def odd_side(self) -> Flags:
        """At a directional station, whether the call's direction is that of the odd tracks."""
        index = {station: number for number, station in enumerate(self.network.stations)}
        first_neighbour = self.by_station(
            index.get(next(iter(self.network.neighbours[station]), ""), ABSENT) for station in index
        )
        return np.where(
            self.is_first, self.heads_to != first_neighbour, self.came_from == first_neighbour
        )

    @cached_property
    def planned_turns(self) -> tuple[Ints, Ints]:
        """The rows at which each planned turn's trains end and start."""
        first, onward = self.planned.first, self.planned.next_train
        feeders = np.flatnonzero(onward != ABSENT)
        return first[feeders + 1] - 1, first[onward[feeders]]

    @cached_property
    def wants_platform(self) -> Flags:
        """Planned stops, and arrivals that are planned to turn."""
        wants = self.planned.stop.copy()
        wants[self.planned_turns[0]] = True
        return wants

    @cached_property
    def lacks_platform(self) -> Flags:
        """Calls that the timetable sends to the side of a station that has no platform."""
        lacks = self.directional & ~self.odd_side & (self.platforms == 1)
        return self.wants_platform & lacks & ~self.planned.added

    @cached_property
    def has_feeder(self) -> Flags:
        """Whether this call's train is another's `next`, or is added without a unit."""
        named = np.zeros(len(self.planned.train_ids), dtype=np.bool_)
        named[self.planned.next_train[self.planned.next_train != ABSENT]] = True
        return named[self.planned.train] | self.planned.of_kind("diversion", "shuttle", "empty")

    def train(self, row: int) -> str:
        return self.planned.train_ids[self.planned.train[row]]

    def trains(self, *calls: int) -> tuple[str, ...]:
        return tuple(dict.fromkeys(map(self.train, calls)))

    def station(self, row: int) -> str:
        return self.planned.station_ids[self.planned.station[row]]

    def run(self, row: int) -> str:
        """'Std–Lut', in the direction of travel."""
        return f"{self.station(row)}–{self.station(row + 1)}"
