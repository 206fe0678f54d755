"""Gives a drafted layout as much more capacity as its planned timetable shows it to have."""

from collections import Counter
from dataclasses import replace

import numpy as np

from solver.engines.micro.layout.blocking_times import (
    BlockingTimes,
    blocking_times,
    least_lead,
    release_of,
)
from solver.engines.micro.layout.generate_layout import LayoutDraft, Line, Move
from solver.engines.micro.layout.route_choice import with_own_tracks
from solver.model.network import Network, Section
from solver.model.network.block_times import Paces
from solver.model.network.call_table import ABSENT
from solver.model.network.layout import TrackSection
from solver.model.network.rules import Rules
from solver.model.plan import PlanTable
from solver.runtime.budget import watched

_ROUNDS = 30
Pair = tuple[int, int]  # two entries of the blocking times that overlap, the train ahead first


def fitted_layout(network: Network, rules: Rules, planned: PlanTable) -> BlockingTimes:
    """The planned blocking times, in a layout generated for them.

    They overlap only where the timetable has a conflict that `check_network` would report.
    """
    fitting = _Fitting(network, rules, planned)
    for _ in watched(range(_ROUNDS), every=1):
        if not fitting.make_room(times := fitting.blocking_times()):
            break
    return times


class _Fitting:
    def __init__(self, network: Network, rules: Rules, planned: PlanTable) -> None:
        self._network, self._rules, self._planned = network, rules, planned
        self._reliefs: dict[tuple[Section, int], int] = {}
        self._relief_of: Counter[int] = Counter()  # by row
        self._draft = LayoutDraft(network, rules, self._reliefs)
        self._shortened: set[Section] = set()
        self._freed: set[Move] = set()

    def blocking_times(self) -> BlockingTimes:
        paces = Paces(
            self._network, self._rules, replace(self._draft.layout(), notes=self._notes())
        )
        usual = {row: self._draft.route_id(*self._moves(row)) for row in self._relief_of}
        return blocking_times(paces, with_own_tracks(paces, self._planned, usual))

    def make_room(self, times: BlockingTimes) -> bool:
        """Say whether anything changed. A remedy is tried only once those before it are spent."""
        one, other = times.overlaps
        # With a long approach, the train that comes second can be the first to want a section.
        ordered = np.where(times.end[one] <= times.end[other], (one, other), (other, one))
        pairs = list(zip(*ordered.tolist(), strict=True))
        pairs = [pair for pair in pairs if not self._collide(*times.row[list(pair)].tolist())]
        remedies = (self._relieve_throats, self._signal_and_pass, self._relieve, self._cut_margins)
        return any(remedy(times, pairs) for remedy in remedies)

    def _collide(self, one: int, other: int) -> bool:
        """Whether two runs meet or overtake on one line track, which no layout should hide."""
        calls, plan = self._network.calls, self._planned
        if (calls.section[one], plan.line_track[one]) != (
            calls.section[other],
            plan.line_track[other],
        ):
            return False
        enters, leaves = plan.departure[[one, other]], plan.arrival[[one + 1, other + 1]]
        if calls.forward[one] != calls.forward[other]:
            return bool(enters.max() < leaves.min())
        return bool((enters[0] - enters[1]) * (leaves[0] - leaves[1]) < 0)

    def _relieve_throats(self, times: BlockingTimes, pairs: list[Pair]) -> bool:
        """No signalling lets two trains enter or leave one line together."""
        shared = [pair for pair in pairs if all(self._is_own_lane(times, at) for at in pair)]
        return self._relieve(times, shared)

    def _relieve(self, times: BlockingTimes, pairs: list[Pair]) -> bool:
        """A train that is planned on the heels of another gets a track beside it."""
        departure, arrival, moved = self._planned.departure, self._planned.arrival, set[int]()
        for pair in pairs:
            ahead, behind = sorted(
                times.row[list(pair)], key=lambda at: (departure[at], arrival[at + 1], at)
            )
            follows = self._moves(ahead)[0][:3] == self._moves(behind)[0][:3]
            on_line = _section(times, pair[0]).track is None
            if follows and on_line and _is_hopeless(times, *pair) and ahead not in moved:
                moved.add(int(behind))
        for row in moved:
            self._relief_of[row] += 1
            line = self._line_section(row), self._planned.line_track.item(row)
            self._reliefs[line] = max(self._reliefs.get(line, 0), self._relief_of[row])
        if moved:
            self._draft = LayoutDraft(self._network, self._rules, self._reliefs)
            self._shortened, self._freed = set(), set()
        return bool(moved)

    def _signal_and_pass(self, times: BlockingTimes, pairs: list[Pair]) -> bool:
        open_line = (at for at, _ in pairs if _section(times, at).interlocking is None)
        lines = {self._line_section(times.row[at]) for at in open_line}
        shortened = {section for section in lines if self._draft.shorten_blocks(section)}
        self._shortened |= shortened
        return any([shortened, *(self._pass_by(times, pair) for pair in pairs)])

    def _pass_by(self, times: BlockingTimes, pair: Pair) -> bool:
        """Let one of two trains avoid a lane that it only crosses."""
        lane = _section(times, pair[0])
        if lane.interlocking is None or lane.track is not None:
            return False
        moves = [self._move(times, entry) for entry in pair]
        if not all(lane.id in self._draft.lanes[move] for move in moves):
            return True
        for move in sorted(moves, key=lambda move: -len(self._draft.lanes[move])):
            if lane.id != self._draft.lanes[move][0]:
                self._draft.lanes[move].remove(lane.id)
                self._freed.add(move)
                return True
        return False

    def _cut_margins(self, times: BlockingTimes, pairs: list[Pair]) -> bool:
        trims, releases = self._draft.trims, self._draft.releases
        pairs = [pair for pair in pairs if not _is_hopeless(times, *pair)]
        for one, other in pairs:
            section, overlap = _section(times, one), int(times.end[one] - times.start[other])
            if trim := min(overlap, _lead(times, other)):
                trims[section.id] = max(trims[section.id], section.trim + trim)
            if overlap > trim:
                shorter = release_of(times.paces, section) - (overlap - trim)
                releases[section.id] = min(releases.get(section.id, shorter), shorter)
        return bool(pairs)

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

    def _line_section(self, row: int) -> Section:
        return self._network.sections[self._network.calls.section[row]]

    def _moves(self, row: int) -> tuple[Move, Move]:
        """Out of a run's first station, and into its second."""
        plan = self._planned
        origin, destination = (plan.station_ids[plan.station[at]] for at in (row, row + 1))
        line = Line(plan.line_track.item(row), self._relief_of[row])
        out = Move(origin, destination, line, plan.track.item(row))
        return out, Move(destination, origin, line, plan.track.item(row + 1))

    def _move(self, times: BlockingTimes, entry: int) -> Move:
        return self._moves(times.row.item(entry))[times.leg.item(entry) > 0]

    def _is_own_lane(self, times: BlockingTimes, entry: int) -> bool:
        return _section(times, entry).id == self._draft.lanes[self._move(times, entry)][0]


def _section(times: BlockingTimes, entry: int) -> TrackSection:
    return times.paces.layout.sections[times.section_ids[times.section[entry]]]


def _lead(times: BlockingTimes, entry: int) -> int:
    """How much later its blocking could start."""
    if times.leg[entry] == ABSENT:
        return 0
    row = times.row.item(entry)
    legs = times.paces.legs(row, (times.plan.routing or ())[row].route or "")
    return times.lead.item(entry) - least_lead(legs[times.leg[entry]], _section(times, entry))


def _is_hopeless(times: BlockingTimes, one: int, other: int) -> bool:
    """Whether they would overlap even without any margins."""
    margins = _lead(times, other) + release_of(times.paces, _section(times, one))
    return bool(times.end[one] - times.start[other] > margins)
