"""Signalling between stations: closed tracks, headways, and lines that both directions share."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from solver.model.network import Station
from solver.model.network.call_table import ABSENT
from solver.model.scenario import closures
from solver.model.scenario.breakdown import Failure
from solver.model.scenario.disruptions import Disruption
from solver.workflows.training.timetable import Timetable
from solver.workflows.training.units import Run, TrafficRecord, Unit

Lane = tuple[int, bool]
"""The odd or the even tracks of a section."""
RUNS_REMEMBERED = 6


def room_at(station: Station) -> int:
    """How many trains can surely wait there at once."""
    return station.platforms or station.tracks


class LineSignalling:
    """It is told the disruptions that have begun, and asks of them only what holds `now`."""

    def __init__(self, day: Timetable, record: TrafficRecord) -> None:
        self._day, self._record = day, record
        self._entered: dict[tuple[int, int], list[int]] = defaultdict(list)
        self._claims: dict[Lane, list[tuple[Unit, bool]]] = defaultdict(list)
        self._on_track: dict[tuple[int, int], list[Unit]] = defaultdict(list)
        self.learn((), ())

    def learn(self, disruptions: Sequence[Disruption], failures: Sequence[Failure]) -> None:
        network = self._day.network
        self._closures: dict[int, list[closures.Closure]] = defaultdict(list)
        self._blocked: dict[int, closures.Closure] = {}  # by failed run
        for failure in failures:
            track = self._record.line_track[failure.run]
            track = self._day.line_track[failure.run] if track == ABSENT else track
            self._blocked[failure.run] = closures.blocked_track(network, failure, track)
        for closure in (*closures.closures(network, disruptions), *self._blocked.values()):
            self._closures[closure.section].append(closure)
        self._slowdowns = closures.slowdowns(network, disruptions)
        self._stretches = closures.single_track_stretches(network, disruptions)
        self.plain = closures.stations_without_switches(network, disruptions)

    def is_shared(self, row: int, now: int) -> bool:
        """Whether trains of both directions may need the track of this run."""
        section = self._day.section[row]
        return self._day.line_tracks(row) == 1 or any(
            section in each.sections and each.start <= now < each.end for each in self._stretches
        )

    def passage(self, row: int, links: Mapping[int, int], now: int) -> list[Run]:
        """The runs up to the next place where trains can cross, on the side that is open."""
        day, rows = self._day, [row]
        while (onward := links.get(rows[-1] + 1)) is not None:
            station = day.station[onward]
            is_halt = room_at(station) < 2 and day.line_tracks(onward) == 1
            if not is_halt and (station.id not in self.plain or onward != rows[-1] + 1):
                break
            rows.append(onward)
        own = [Run(at, day.forward[at] or day.line_tracks(at) == 1) for at in rows]
        if not self._stretches or all(self.open_tracks(run, now) for run in own):
            return own
        other = [Run(run.row, not run.odd) for run in own]
        has_switches = day.station[row].id not in self.plain
        if has_switches and all(self.is_shared(at, now) for at in rows):
            return other if all(self.open_tracks(run, now) for run in other) else own
        return own

    def open_tracks(self, run: Run, now: int) -> list[int]:
        tracks = list(range(2 - run.odd, self._day.line_tracks(run.row) + 1, 2))
        if own := self._blocked.get(run.row):
            tracks = [track for track in tracks if track in own.tracks]
        for closure in self._closures.get(self._day.section[run.row], ()):
            if closure is not own and closure.start <= now < closure.end:
                tracks = [track for track in tracks if track not in closure.tracks]
        return tracks

    def is_opposed(self, unit: Unit, passage: Sequence[Run]) -> bool:
        """Whether a train of the other direction is in the passage, or has its way set."""
        return any(
            holder is not unit and forward != self._day.forward[run.row]
            for run in passage
            for holder, forward in self._claims[self._lane(run)]
        )

    def set_passage(self, unit: Unit, passage: list[Run]) -> None:
        for run in unit.passage:
            self._release(unit, run)
        unit.passage = passage
        for run in passage:
            self._claims[self._lane(run)].append((unit, self._day.forward[run.row]))

    def trains_on(self, row: int, track: int) -> list[Unit]:
        """The foremost first."""
        return self._on_track[self._day.section[row], track]

    def entry_time(self, row: int, track: int) -> int:
        day, record, times = self._day, self._record, [0]
        for ahead in self._before(row, track):
            if day.forward[ahead] == day.forward[row]:
                times.append(record.departure[ahead] + self._headways(ahead, row)[0])
            else:
                planned, full = day.departure[row] - day.arrival[ahead + 1], day.rules.crossing
                is_planned = 0 <= planned < full and not day.added.keys() & {ahead, row}
                times.append(record.arrival[ahead + 1] + (planned if is_planned else full))
        return max(times)

    def exit_time(self, row: int) -> int | None:
        """`None` while a train ahead is still on the track."""
        day, record, times = self._day, self._record, [0]
        for ahead in self._before(row, record.line_track[row]):
            if day.forward[ahead] == day.forward[row]:
                if record.arrival[ahead + 1] == ABSENT:
                    return None
                times.append(record.arrival[ahead + 1] + self._headways(ahead, row)[1])
        return max(times)

    def slowed_time(self, row: int, now: int) -> int:
        section = self._day.section[row]
        limits = (each for each in self._slowdowns if each.section == section)
        return max((each.seconds for each in limits if each.start <= now < each.end), default=0)

    def enter(self, unit: Unit, row: int, track: int) -> None:
        """Of two that a timetable in whole minutes sends off together, the faster is ahead."""
        day, departure = self._day, self._record.departure
        entered, units = self._entered[day.section[row], track], self.trains_on(row, track)
        behind = sum(
            departure[other] == departure[row] and day.arrival[other + 1] > day.arrival[row + 1]
            for other in entered[-RUNS_REMEMBERED:]
        )
        entered.insert(len(entered) - behind, row)
        units.insert(len(units) - behind, unit)

    def leave(self, unit: Unit, row: int) -> None:
        self.trains_on(row, self._record.line_track[row]).remove(unit)
        self._release(unit, unit.passage.pop(0))

    def _release(self, unit: Unit, run: Run) -> None:
        self._claims[self._lane(run)].remove((unit, self._day.forward[run.row]))

    def _lane(self, run: Run) -> Lane:
        return self._day.section[run.row], run.odd

    def _before(self, row: int, track: int) -> Iterator[int]:
        """The last runs of other trains to enter the track before this one."""
        entered, train = self._entered[self._day.section[row], track], self._day.train
        end = len(entered)
        if self._record.departure[row] != ABSENT:
            end = next(at for at in reversed(range(end)) if entered[at] == row)
        recent = entered[max(end - RUNS_REMEMBERED, 0) : end]
        return (ahead for ahead in recent if train[ahead] != train[row])

    def _headways(self, ahead: int, behind: int) -> tuple[int, int]:
        """At entry and at exit. A closer gap that the timetable plans is enough."""
        day, full = self._day, self._day.headway(ahead)
        at_entry = day.departure[behind] - day.departure[ahead]
        at_exit = day.arrival[behind + 1] - day.arrival[ahead + 1]
        if at_entry < 0 or at_exit < 0 or ahead in day.added or behind in day.added:
            return full, full
        return min(full, at_entry), min(full, at_exit)
