"""Works out a plan's blocking times anew, from its routes and its times at the signals."""

from collections.abc import Iterator

from solver.checking.columns import rows
from solver.checking.movements import Movements
from solver.model.network.block_times import Paces
from solver.model.network.call_table import ABSENT
from solver.model.network.layout import TrackSection
from solver.model.plan import Blocking, PlanTable, Routing, spare_name


def needed_blocking(moves: Movements, paces: Paces, times: PlanTable) -> list[Blocking]:
    """What the trains of `moves` need if they run at `times`, in an order that does not vary."""
    return list(_Blocker(moves, paces, times).all())


class _Blocker:
    def __init__(self, moves: Movements, paces: Paces, times: PlanTable) -> None:
        self._moves, self._paces, self._rules = moves, paces, moves.rules
        self._arrival, self._departure = times.arrival.tolist(), times.departure.tolist()
        self._routing: tuple[Routing, ...] = times.routing or ()
        self._through = moves.through.tolist()
        self._turn_to = dict(moves.turns.where(moves.turns.yard | True))
        self._stays_for = dict(moves.turns.where(~moves.turns.yard))
        self._unit: dict[int, str] = {}

    def all(self) -> Iterator[Blocking]:
        self._name_units()
        for row in rows(self._moves.departs):
            if not self._through[row]:
                yield from self._on_start(row)
            yield from self._on_run(row)

    def _name_units(self) -> None:
        starts, fed = rows(self._moves.starts), set(self._turn_to.values())
        # Units that go round in a circle, which breaks other rules, come last.
        for start in sorted(starts, key=fed.__contains__):
            row: int | None = start
            name = self._unit_name(start)
            while row is not None and row not in self._unit:
                self._unit[row] = name
                row = row + 1 if self._through[row + 1] else self._turn_to.get(row + 1)

    def _unit_name(self, start: int) -> str:
        moves = self._moves
        if moves.actual.spare[start]:
            return spare_name(moves.train(start), moves.station(start))
        meant_for = moves.actual.unit_of[start]
        return moves.train(start if meant_for == ABSENT else moves.planned.first[meant_for])

    def _on_start(self, row: int) -> Iterator[Blocking]:
        layout, leaves = self._paces.layout, self._departure[row]
        route = layout.routes[self._routing[row].route or ""]
        track = layout.station_tracks[route.origin, route.from_track]
        start = leaves - (0 if self._moves.takes_over_track[row] else self._rules.shunt_time)
        if start < (end := leaves + self._clearing(track)):
            yield Blocking(self._moves.train(row), self._unit[row], track.id, start, end)

    def _on_run(self, row: int) -> Iterator[Blocking]:
        layout, rules, (route, signals) = self._paces.layout, self._rules, self._routing[row]
        train, unit = self._moves.train(row), self._unit[row]
        passes = (self._departure[row], *signals, self._arrival[row + 1])
        for at, leg in enumerate(self._paces.legs(row, route or "")):
            sections = layout.blocks[leg.block].sections
            for place, name in enumerate(sections):
                section, end = layout.sections[name], passes[at + 1]
                before = rules.setup_time + rules.sight_time + leg.approach - section.trim
                if at == len(signals) and place == len(sections) - 1:
                    end = self._track_is_free(row + 1, section)
                elif section.interlocking is None:
                    end += self._clearing(section)
                else:
                    end += self._clearing(section) - leg.ahead[place]
                latest = passes[at] + (max(0, leg.least - 1) if section.track else 0)
                yield Blocking(train, unit, name, min(passes[at] - before, latest), end)

    def _track_is_free(self, row: int, track: TrackSection) -> int:
        if self._through[row]:
            return self._departure[row] + self._clearing(track)
        if row in self._stays_for:
            return self._departure[self._stays_for[row]]  # and then it is the next train's
        return self._arrival[row] + self._rules.shunt_time + self._clearing(track)

    def _clearing(self, section: TrackSection) -> int:
        if section.release is not None:
            return section.release
        return self._rules.clearing_time + self._rules.release_time
