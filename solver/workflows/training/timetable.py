"""The timetable as a simulation asks about it, call by call. A call goes by its row."""

from functools import lru_cache

from solver.engines.timetable.added.ways import Ways
from solver.engines.timetable.problem.baseline import baseline
from solver.model.network import Network, Station
from solver.model.network.added_trains import Addition, extended
from solver.model.network.call_table import ABSENT
from solver.model.network.network import station_name
from solver.model.network.rules import Rules
from solver.rules.headways import line_headways, platform_headways
from solver.rules.minimum_times import least_dwells, least_runs, least_turns, least_yard_turns


class Timetable:
    """Lists, which are quicker than arrays to read one value at a time.

    `origins` are the rows at which units wait to enter service. Each spare has a row of its own
    after the calls, with only a station and a time from which it may leave. An added train's rows
    are in `added`, and it runs only by order.
    """

    def __init__(self, network: Network, rules: Rules) -> None:
        calls, stations = network.calls, list(network.stations.values())
        self.network, self.rules, self.usual = network, rules, baseline(network, rules).plan
        self.arrival: list[int] = calls.arrival.tolist()
        self.departure: list[int] = calls.departure.tolist()
        self.stop: list[bool] = calls.stop.tolist()
        self.section: list[int] = calls.section.tolist()
        self.forward: list[bool] = calls.forward.tolist()
        self.station: list[Station] = [stations[at] for at in calls.station.tolist()]
        self.train: list[str] = [calls.train_ids[at] for at in calls.train.tolist()]
        self.track: list[int] = self.usual.track.tolist()
        self.line_track: list[int] = self.usual.line_track.tolist()
        self.by_yard: list[bool] = self.usual.yard.tolist()
        self._least_runs: list[int] = least_runs(calls, rules).tolist()
        self._least_dwells: list[int] = least_dwells(calls, rules).tolist()
        self._headways: list[int] = line_headways(network, rules).tolist()
        headways = platform_headways(network, rules).tolist()
        self._platform_headways: dict[str, int] = dict(zip(network.stations, headways, strict=True))
        self.next = calls.planned_turns()
        self.added = {row: at for at in calls.additions for row in range(at.first, at.last + 1)}
        for each in calls.diversions:
            self.arrival[each.last] = max(self.arrival[each.last], self.arrival[each.rejoins])
        self._ways = Ways(network, rules) if self.added else None
        self.first = dict(zip(calls.train_ids, calls.first.tolist(), strict=False))
        self.origins = sorted(set(self.first.values()) - {*self.next.values(), *self.added})
        self.directional = set(filter(network.is_directional, network.stations))
        self.leaving: dict[str, list[int]] = {station: [] for station in network.stations}
        for row in sorted(range(len(calls)), key=self.departure.__getitem__):
            if not self.is_last(row) and row not in self.added:
                self.leaving[self.station[row].id].append(row)
        standing_by = [station for station in stations for _ in range(station.spares)]
        self.spares = range(len(calls), len(calls) + len(standing_by))
        self.origins += self.spares
        self.station += standing_by
        self.train += ["a spare unit"] * len(standing_by)
        self.arrival += [ABSENT] * len(standing_by)
        self.departure += [0] * len(standing_by)

    def is_first(self, row: int) -> bool:
        return self.arrival[row] == ABSENT

    def is_last(self, row: int) -> bool:
        return self.departure[row] == ABSENT

    def is_pass(self, row: int) -> bool:
        return not self.stop[row] and self.arrival[row] == self.departure[row]

    def place(self, row: int) -> str:
        return station_name(self.network, self.station[row].id)

    def rows_of(self, train: str) -> range:
        return range(self.first[train], self.first[train] + len(self.network.trains[train].calls))

    def onward(self, row: int) -> int | None:
        """The departure that the timetable has after this arrival."""
        if (added := self.added.get(row)) and added.kind == "diversion" and row == added.last:
            row = added.rejoins
        return self.next.get(row) if self.is_last(row) else row

    def line_tracks(self, row: int) -> int:
        return self.network.sections[self.section[row]].tracks

    def headway(self, row: int) -> int:
        return self._headways[self.section[row]]

    def platform_headway(self, row: int) -> int:
        return self._platform_headways[self.station[row].id]

    def running(self, row: int) -> int:
        return self._least_runs[row]

    def stay(self, arriving: int, leaving: int) -> int:
        """The least time from an arrival to a departure, as a stop or as a turn."""
        if arriving == leaving:
            return self._least_dwells[arriving]
        if self.runs_on(arriving, leaving):
            own = leaving if arriving in self.added else arriving
            if self.is_first(own) or self.is_last(own):
                return self.rules.min_dwell
            return max(self._least_dwells[own], self.rules.brake_loss > 0)  # it counts as a stop
        planned = self.departure[leaving] - self.arrival[arriving]
        return int(least_turns(self.rules, planned, self.next.get(arriving) == leaving))

    def runs_on(self, arriving: int, leaving: int) -> bool:
        """To or from an added train, without a reversal."""
        if self._ways is None or not (arriving in self.added or leaving in self.added):
            return False
        rows = arriving - 1, arriving, leaving + 1
        return not self._ways.reverses(*(self.station[row].id for row in rows))

    def yard_time(self, row: int) -> int:
        return int(least_yard_turns(self.rules, self.platform_headway(row)))

    def is_odd_side(self, row: int) -> bool:
        """At a directional station, whether the call's direction has the odd tracks."""
        neighbour = next(iter(self.network.neighbours[self.station[row].id]))
        if self.is_first(row):
            return self.station[row + 1].id != neighbour
        return self.station[row - 1].id == neighbour


@lru_cache(maxsize=8)
def timetable_of(network: Network, rules: Rules, added: tuple[Addition, ...] = ()) -> Timetable:
    return Timetable(extended(network, added), rules)
