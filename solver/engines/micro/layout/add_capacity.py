"""Gives a drafted layout as much more capacity as its planned timetable shows it to have."""

from dataclasses import replace

import numpy as np

from solver.engines.micro.layout.blocking_times import BlockingTimes, on_routes, releases
from solver.engines.micro.layout.generate_layout import LayoutDraft, Line, Move
from solver.engines.micro.layout.signal_times import passing_times, routed
from solver.model.network import Network, Section
from solver.model.network.block_times import Paces
from solver.model.network.call_table import ABSENT, Flags, Ints
from solver.model.network.rules import Rules
from solver.model.plan import PlanTable
from solver.runtime.budget import watched

_ROUNDS = 29


def fitted_layout(network: Network, rules: Rules, planned: PlanTable) -> BlockingTimes:
    """The planned blocking times, in a layout generated for them.

    They overlap only where the timetable has a conflict that `check_network` would report.
    Stored plans name the parts of that layout, so a network must always get the same one.
    """
    fitting = _Fitting(network, rules, planned)
    for _ in watched(range(_ROUNDS), every=1):
        if not fitting.make_room():
            break
    return fitting.finished()


class _Fitting:
    """`pairs` has two rows of entries that overlap in `_times`: the trains ahead, and behind."""

    def __init__(self, network: Network, rules: Rules, planned: PlanTable) -> None:
        self._network, self._rules, self._planned = network, rules, planned
        self._runs = np.flatnonzero(planned.departure != ABSENT)
        self._reliefs: dict[tuple[Section, int], int] = {}
        self._relief_of = np.zeros(len(planned.station), dtype=np.int64)  # by row
        self._start_draft()
        self._time_draft()

    def make_room(self) -> bool:
        """Say whether anything changed. A remedy is tried only once those before it are spent."""
        times, (one, other) = self._times, self._times.overlaps
        # With a long approach, the train that comes second can be the first to want a section.
        pairs = np.where(times.end[one] <= times.end[other], (one, other), (other, one))
        pairs = pairs[:, ~self._collide(*times.row[pairs])]
        remedies = (self._relieve_throats, self._signal_and_pass, self._relieve, self._cut_margins)
        if changed := any(remedy(pairs) for remedy in remedies):
            self._time_draft()
        return changed

    def finished(self) -> BlockingTimes:
        layout, times = replace(self._draft.layout(), notes=self._notes()), self._times
        names = [self._draft.route_id(*way) for way in self._ways]
        routes = [names[at] for at in self._way[self._runs].tolist()]
        bounds = np.append(times.first[self._runs], len(times.moments))
        plan = routed(self._planned, self._runs, routes, times.moments, bounds)
        return replace(times, paces=Paces(self._network, self._rules, layout), plan=plan)

    def _start_draft(self) -> None:
        self._draft = LayoutDraft(self._network, self._rules, self._reliefs)
        self._shortened: set[Section] = set()
        self._freed: set[Move] = set()
        calls, plan = self._network.calls, self._planned
        self._line = _numbered(calls.section, calls.forward, plan.line_track, self._relief_of)
        way = _numbered(self._line, plan.track, np.roll(plan.track, -1))
        _, sample, number = np.unique(way[self._runs], return_index=True, return_inverse=True)
        self._ways = [self._moves(row) for row in self._runs[sample].tolist()]
        self._way = np.zeros_like(way)
        self._way[self._runs] = number

    def _time_draft(self) -> None:
        paces = Paces(self._network, self._rules, self._draft.outline(self._ways))
        plan, runs = self._planned, self._runs
        legs = paces.table(runs, self._way[runs])
        moments, begins = passing_times(plan, runs, legs)
        first = begins[np.append(0, np.cumsum(plan.departure != ABSENT))]
        self._times = on_routes(paces, plan, runs, legs, moments, first)
        self._running_in = np.zeros_like(self._way)
        self._running_in[runs] = legs.least[legs.first[legs.way + 1] - 1]

    def _collide(self, one: Ints, other: Ints) -> Flags:
        """Whether two runs meet or overtake on one line track, which no layout should hide."""
        calls, plan = self._network.calls, self._planned
        shared = calls.section[one] == calls.section[other]
        shared &= plan.line_track[one] == plan.line_track[other]
        enters, leaves = plan.departure[[one, other]], plan.arrival[[one + 1, other + 1]]
        meet = enters.max(axis=0) < leaves.min(axis=0)
        overtake = (enters[0] - enters[1]) * (leaves[0] - leaves[1]) < 0
        return shared & np.where(calls.forward[one] != calls.forward[other], meet, overtake)

    def _relieve_throats(self, pairs: Ints) -> bool:
        """No signalling lets two trains enter or leave one line together."""
        times = self._times
        leg, row = times.leg[pairs], times.row[pairs]
        # A line's own lane is the last section on the way out, and the first on the way in.
        leaving = (leg == 0) & (times.leg.take(pairs + 1, mode="clip") != 0)
        coming = (times.taken[pairs] == times.first[row + 1] - 2) & (times.leg[pairs - 1] != leg)
        return self._relieve(pairs[:, (leaving | coming).all(axis=0)])

    def _relieve(self, pairs: Ints) -> bool:
        """A train that is planned on the heels of another gets a track beside it."""
        times, moved = self._times, set[int]()
        departure, arrival = self._planned.departure, self._planned.arrival
        wanted = np.equal(*self._line[times.row[pairs]]) & self._is_hopeless(pairs)
        wanted &= ~times.paces.columns.is_station_track[times.section[pairs[0]]]
        rows = times.row[pairs[:, wanted]]
        order = np.lexsort((rows, arrival[rows + 1], departure[rows]), axis=0)
        for ahead, behind in np.take_along_axis(rows, order, axis=0).T.tolist():
            if ahead not in moved:
                moved.add(behind)
        for row in moved:
            self._relief_of[row] += 1
            section = self._network.sections[self._network.calls.section[row]]
            line = section, self._planned.line_track.item(row)
            self._reliefs[line] = max(self._reliefs.get(line, 0), self._relief_of.item(row))
        if moved:
            self._start_draft()
        return bool(moved)

    def _signal_and_pass(self, pairs: Ints) -> bool:
        times, network = self._times, self._network
        columns, section = times.paces.columns, times.section[pairs[0]]
        on_the_line = times.row[pairs[0, ~columns.in_interlocking[section]]]
        lines = (network.sections[at] for at in np.unique(network.calls.section[on_the_line]))
        shortened = {line for line in lines if self._draft.shorten_blocks(line)}
        self._shortened |= shortened

        in_a_throat = (columns.in_interlocking & ~columns.is_station_track)[section]
        pairs, lanes = pairs[:, in_a_throat], section[in_a_throat]
        moves = 2 * self._way[times.row[pairs]] + (times.leg[pairs] > 0)
        crossings = dict.fromkeys(zip(lanes.tolist(), *moves.tolist(), strict=True))
        passed = [
            self._pass_by(times.section_ids[lane], [self._ways[at // 2][at % 2] for at in both])
            for lane, *both in crossings
        ]
        return any([shortened, *passed])

    def _pass_by(self, lane: str, moves: list[Move]) -> bool:
        """Let one of two trains avoid a lane that it only crosses."""
        if not all(lane in self._draft.lanes[move] for move in moves):
            return True
        for move in sorted(moves, key=lambda move: -len(self._draft.lanes[move])):
            if lane != self._draft.lanes[move][0]:
                self._draft.lanes[move].remove(lane)
                self._freed.add(move)
                return True
        return False

    def _cut_margins(self, pairs: Ints) -> bool:
        times, draft = self._times, self._draft
        one, other = pairs[:, ~self._is_hopeless(pairs)]
        section, overlap = times.section[one], times.end[one] - times.start[other]
        cut = np.minimum(overlap, self._spare_lead(other))
        trim = np.where(cut > 0, times.paces.columns.trim[section] + cut, 0)
        release = np.where(overlap > cut, releases(times.paces)[section] - (overlap - cut), ABSENT)
        for at, more, shorter in zip(
            section.tolist(), trim.tolist(), release.tolist(), strict=True
        ):
            name = times.section_ids[at]
            if more:
                draft.trims[name] = max(draft.trims[name], more)
            if shorter != ABSENT:
                draft.releases[name] = min(draft.releases.get(name, shorter), shorter)
        return bool(len(one))

    def _spare_lead(self, entries: Ints) -> Ints:
        """How much later their blocking could start."""
        times = self._times
        on_track = times.paces.columns.is_station_track[times.section[entries]]
        least = np.minimum(0, 1 - self._running_in[times.row[entries]]) * on_track
        return np.where(times.leg[entries] == ABSENT, 0, times.lead[entries] - least)

    def _is_hopeless(self, pairs: Ints) -> Flags:
        """Whether they would overlap even without any margins."""
        times, (one, other) = self._times, pairs
        margins = self._spare_lead(other) + releases(times.paces)[times.section[one]]
        return times.end[one] - times.start[other] > margins

    def _notes(self) -> tuple[str, ...]:
        cut = {*self._draft.trims, *self._draft.releases}
        changes = {
            "Sections with closer signals": len(self._shortened),
            "Ways through a throat that avoid a crossing, as by a flyover": len(self._freed),
            "Relief tracks beside a line track": sum(self._reliefs.values()),
            "Track sections with shorter margins than the rules give": len(cut),
        }
        return (
            f"The track layout is assumed: signals about {self._rules.signal_spacing} m apart, "
            "and a ladder of switches at each end of a station.",
            *(
                f"{what}, so that the planned timetable fits: {count}."
                for what, count in changes.items()
                if count
            ),
        )

    def _moves(self, row: int) -> tuple[Move, Move]:
        """Out of a run's first station, and into its second."""
        plan = self._planned
        origin, destination = (plan.station_ids[plan.station[at]] for at in (row, row + 1))
        line = Line(plan.line_track.item(row), self._relief_of.item(row))
        out = Move(origin, destination, line, plan.track.item(row))
        return out, Move(destination, origin, line, plan.track.item(row + 1))


def _numbered(*columns: Ints | Flags) -> Ints:
    """A number for each combination of values, none of which is below `ABSENT`."""
    number = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        number = number * (column.max() + 2) + column + 1
    return number
