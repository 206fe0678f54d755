"""Which departures a unit may work, when it has arrived or while it waits unused."""

import numpy as np

from solver.engines.timetable.graph.events import Origins
from solver.engines.timetable.graph.records import NONE
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.engines.timetable.problem.station_tracks import entering_units
from solver.model.network.call_table import ABSENT, Flags, Ints
from solver.model.scenario.closures import sections_of
from solver.model.scenario.disruptions import has_possession
from solver.runtime.arrays import distinct, spans

# A unit is offered every departure up to this long after its latest arrival, and a few more.
# So it is around the end of each disruption on its line, which it may sit out.
# Without a limit, the number of links grows with the square of the disruption's length.
LONGEST_LAYOVER = 3600
LATER_DEPARTURES = 2
# Where more than `DENSE` leave in that time, it is offered those just before and after it is
# ready or the line reopens, and a sample of the others.
DENSE, JUST_BEFORE, JUST_AFTER, ONE_IN = 15, 3, 6, 10

_TIME_BITS = 24


class TurnCandidates:
    """Calls are rows of the timetable.

    `turns` pairs arrivals with departures, and `entries` pairs `origins` with departures.
    """

    def __init__(self, problem: DecisionProblem) -> None:
        self._problem, calls = problem, problem.network.calls
        self.planned = _by_row(len(calls), calls.planned_turns())
        self.fixed = _by_row(len(calls), problem.fixed_turns)
        reserved = _among(len(calls), self.fixed)
        self.wanting = _among(len(calls), problem.run_rows)
        self.wanting &= ~(problem.departed | problem.arrived | reserved)
        self._group = problem.turn_group[calls.train]

        self._waits_for, self._due = _places_of_units(problem)
        self._has_own_unit = _among(len(calls), self._waits_for)
        self.origins, self.entries = self._entries()
        # Where no unused unit is needed elsewhere, a train gains nothing by leaving its own behind.
        unit, start = self.entries
        lent = (self.origins.unit_of[unit] != NONE) & (self.origins.row[unit] != start)
        self.keeps_own_unit = self._has_own_unit & ~_among(len(calls), self.origins.row[unit[lent]])

        ends = (np.roll(problem.open_runs, 1) | problem.present) & ~reserved
        arrival, departure = self._turns(np.flatnonzero(ends))
        # A stabled unit counts only if a train could need it.
        needed = _among(len(calls), arrival[~self.keeps_own_unit[departure]]) & problem.has_yard
        stabled = problem.left_track & (problem.onward_row == ABSENT) & (self.fixed == ABSENT)
        self.present = np.flatnonzero(problem.present & (needed | ~stabled))
        ends &= needed | ~stabled
        self.arrivals = np.flatnonzero(ends)
        self.turns = arrival[ends[arrival]], departure[ends[arrival]]

    def _entries(self) -> tuple[Origins, tuple[Ints, Ints]]:
        """An unused unit is offered its own train, and those of its group that have no unit.

        One that has may swap it only for a unit due later, as a swap gains nothing otherwise.
        """
        problem, calls = self._problem, self._problem.network.calls
        takes_any = ~calls.added
        for kind, begins, _, of, leaves, _ in calls.additions:
            takes_any[begins] = kind == "shuttle" or of == ABSENT or leaves == calls.first[of]
        starts, own = np.flatnonzero(self.wanting & takes_any), self._waits_for
        place = calls.station * (self._group.max() + 1) + self._group
        short = np.isin(place[own], place[starts[~self._has_own_unit[starts]]])
        unit, start = _matches(place[own], starts, place[starts])
        due = calls.departure[own[unit]]
        other = short[unit] & (~self._has_own_unit[start] | (calls.departure[start] < due))
        in_time = problem.departure_window[1][start] >= self._due[unit]
        kept = (start == own[unit]) | (other & in_time)
        moved, placed = self._overnight_moves(starts)
        unit, start = np.append(unit[kept], moved), np.append(start[kept], placed)

        stations = np.repeat(
            np.arange(len(problem.spares_left)), np.maximum(problem.spares_left, 0)
        )
        starts = starts[~calls.of_kind("extra")[starts]]
        spare, taker = _matches(stations, starts, calls.station[starts])
        unit, start = np.append(unit, len(own) + spare), np.append(start, taker)
        offered, first, unit = np.unique(unit, return_index=True, return_inverse=True)
        row, unit_of, due = (
            np.append(column, np.full(len(stations), spares))[offered]
            for column, spares in (
                (own, NONE),
                (calls.train[problem.unused_units], NONE),
                (self._due, problem.now),
            )
        )
        return Origins(np.where(row == NONE, start[first], row), unit_of, due), (unit, start)

    def _overnight_moves(self, starts: Ints) -> tuple[Ints, Ints]:
        """Before a possession, the units of the lines that it hits may be taken to other yards."""
        problem, calls, own = self._problem, self._problem.network.calls, self._waits_for
        if problem.now > 0 or not has_possession(problem.known):
            return own[:0], own[:0]
        closed = [at for each in problem.known for at in sections_of(problem.network, each)]
        is_hit = np.isin(self._group, self._group[np.isin(calls.section, closed)])
        starts = starts[(problem.has_yard & is_hit)[starts]]
        unit, start = _matches(self._group[own], starts, self._group[starts])
        elsewhere = calls.station[own[unit]] != calls.station[start]
        return unit[elsewhere], start[elsewhere]

    def _turns(self, ends: Ints) -> tuple[Ints, Ints]:
        """Each arrival's fixed turn if it has one, or else its planned one and then any others."""
        fixed, free = ends[self.fixed[ends] != ABSENT], ends[self.fixed[ends] == ABSENT]
        planned = free[np.append(self.wanting, False)[self.planned[free]]]
        may_turn = self.may_turn() & ~self._problem.network.calls.added
        arrival, departure = self._within_reach(free[may_turn[free]], self.wanting & may_turn)
        other = (departure != self.planned[arrival]) & self._suit(arrival, departure)
        return (
            np.concatenate([fixed, planned, arrival[other]]),
            np.concatenate([self.fixed[fixed], self.planned[planned], departure[other]]),
        )

    def may_turn(self) -> Flags:
        network, calls = self._problem.network, self._problem.network.calls
        allowed = np.array([[at.turn for at in network.stations.values()]] * len(calls.categories))
        for category, stations in self._problem.scenario.turn_stations.items():
            allowed[calls.categories.index(category)] &= np.isin(calls.station_ids, stations)
        return allowed[calls.category[calls.train], calls.station]

    def _suit(self, arrival: Ints, departure: Ints) -> Flags:
        problem, calls = self._problem, self._problem.network.calls
        measures, arrives = problem.scenario.measures, problem.arrival_window[0][arrival]
        short = (calls.departure[arrival] != ABSENT) | (calls.arrival[departure] != ABSENT)
        return (
            (calls.train[arrival] != calls.train[departure])
            & (problem.departure_window[1][departure] >= arrives + problem.rules.turn_time)
            & np.where(short, measures.short_turning, measures.terminal_turns)
            # A plan names only the train that a unit turns to, which means its next start here.
            & (self.earlier_visits()[departure] < arrives)
        )

    def earlier_visits(self) -> Ints:
        """By row: the soonest that its train may leave this station on the visit before."""
        calls, rows = self._problem.network.calls, self._problem.run_rows
        visit = calls.train * len(calls.station_ids) + calls.station
        rows = rows[np.argsort(visit[rows], kind="stable")]
        again, found = visit[rows[1:]] == visit[rows[:-1]], np.full(len(calls), ABSENT)
        found[rows[1:][again]] = self._problem.departure_window[0][rows[:-1][again]]
        return found

    def _within_reach(self, ends: Ints, starting: Flags) -> tuple[Ints, Ints]:
        problem, calls, rules = self._problem, self._problem.network.calls, self._problem.rules
        # A way is a station, the section by which it is left, and who may share units.
        starts = np.flatnonzero(starting)
        way = (2 * calls.section + calls.forward) * (self._group.max() + 1) + self._group
        back = (2 * calls.section + ~calls.forward) * (self._group.max() + 1) + self._group
        keys = (way[starts] << _TIME_BITS) + calls.departure[starts]
        order = np.argsort(keys, kind="stable")
        starts, keys, own = starts[order], keys[order], back[ends - 1] << _TIME_BITS
        first, end = np.searchsorted(keys, own), np.searchsorted(keys, own + (1 << _TIME_BITS))
        crowded = keys[DENSE:] - keys[:-DENSE] <= LONGEST_LAYOVER
        dense = np.isin(own >> _TIME_BITS, keys[DENSE:][crowded] >> _TIME_BITS)

        def place(times: Ints | int) -> Ints:
            return np.searchsorted(keys, own + np.maximum(times, 0))

        def offer(low: Ints, high: Ints, wanted: Flags) -> Ints:
            arrival, at = spans(np.maximum(low, first), np.minimum(high, end) * wanted)
            return (arrival << 32) + at

        def period(since: Ints | int, until: Ints | int, wanted: Flags) -> Ints:
            high = place(until + LONGEST_LAYOVER + 1) + LATER_DEPARTURES
            pairs = offer(place(since), high, wanted)
            arrival, at = pairs >> 32, pairs & 0xFFFFFFFF
            return pairs[~dense[arrival] | ((at - first[arrival] + ends[arrival]) % ONE_IN == 0)]

        def around(times: Ints | int, wanted: Flags) -> Ints:
            return offer(place(times) - JUST_BEFORE, place(times) + JUST_AFTER, wanted & dense)

        earliest, latest = (
            np.maximum(problem.now, times[ends]) for times in problem.arrival_window
        )
        ready, everywhere = earliest + rules.turn_time, ends >= 0
        # Trains that are free of max_delay were due before now, and may leave at any time.
        since = earliest - (problem.recovered - problem.now) - rules.max_delay
        found = [period(since, latest, everywhere), around(ready, everywhere)]
        for disruption in problem.known:
            crossing = np.isin(calls.section, sections_of(problem.network, disruption))
            hit, reopens = np.isin(self._group[ends], self._group[crossing]), disruption.end
            found.append(period(reopens - rules.max_delay, reopens, hit & (reopens > latest)))
            found.append(around(reopens, hit & (reopens > ready)))
        pairs = distinct(np.concatenate(found))
        return ends[pairs >> 32], starts[pairs & 0xFFFFFFFF]


def _places_of_units(problem: DecisionProblem) -> tuple[Ints, Ints]:
    """For each unused unit: the call that it waits for, and from when it can leave.

    Before a possession it has been taken to where the plan in force needs it.
    """
    calls, own = problem.network.calls, problem.unused_units
    if not has_possession(problem.scenario.disruptions):
        return own, calls.departure[own]
    units, entry = entering_units(problem.earlier), calls.first[:-1].copy()
    entry[units[units != ABSENT]] = np.flatnonzero(units != ABSENT)
    return entry[calls.train[own]], np.full(len(own), problem.now)


def _by_row(count: int, pairs: dict[int, int]) -> Ints:
    found = np.full(count, ABSENT)
    found[list(pairs)] = list(pairs.values())
    return found


def _among(count: int, rows: Ints) -> Flags:
    found = np.zeros(count, dtype=np.bool_)
    found[rows[rows != ABSENT]] = True
    return found


def _matches(wanted: Ints, rows: Ints, keys: Ints) -> tuple[Ints, Ints]:
    """Each of `rows` whose key is wanted, after the index in `wanted` that it is for."""
    order = np.argsort(keys, kind="stable")
    owner, at = spans(*(np.searchsorted(keys[order], wanted, side) for side in ("left", "right")))
    return owner, rows[order[at]]
