"""Gives a drafted layout as much more capacity as its planned timetable shows it to have."""

from collections import Counter
from dataclasses import replace

from solver.micro.blocking import BlockingTimes, blocking_times, release_of
from solver.micro.drafting import Draft, Move
from solver.micro.routing import with_own_tracks
from solver.model.call_table import ABSENT
from solver.model.layout import Layout
from solver.model.network import Network, Section
from solver.model.pace import Paces
from solver.model.plan import PlanTable
from solver.model.rules import Rules

_ROUNDS = 12


def fitted_layout(network: Network, rules: Rules, planned: PlanTable) -> BlockingTimes:
    """The planned blocking times, in a layout generated for them.

    They overlap only where two trains are planned in one place at one time.
    """
    fitting = _Fitting(network, rules)
    for _ in range(_ROUNDS):
        paces = Paces(network, rules, replace(fitting.draft.layout(), notes=fitting.notes()))
        times = blocking_times(paces, with_own_tracks(paces, planned))
        if not fitting.make_room(times):
            break
    return times


class _Fitting:
    def __init__(self, network: Network, rules: Rules) -> None:
        self.draft, self._network, self._rules = Draft(network, rules), network, rules
        self._shortened: set[Section] = set()
        self._freed: set[Move] = set()

    def make_room(self, times: BlockingTimes) -> bool:
        """Say whether anything changed. Margins are cut only where nothing else helps."""
        pairs = list(zip(*(entries.tolist() for entries in times.overlaps), strict=True))
        lines = [self._line_of(times, one) for one, _ in pairs]
        shortened = {at for at in set(lines) if at is not None and self.draft.shorten_blocks(at)}
        self._shortened |= shortened
        passed = [self._pass_by(times, *pair) for pair in pairs]
        if shortened or any(passed):
            return True
        before = Counter(self.draft.trims), dict(self.draft.releases)
        for pair in pairs:
            self._cut_margins(times, *pair)
        return before != (self.draft.trims, self.draft.releases)

    def notes(self) -> tuple[str, ...]:
        cut = {*self.draft.trims, *self.draft.releases}
        changes = {
            "Sections with closer signals": len(self._shortened),
            "Ways through a throat that avoid a crossing, as by a flyover": len(self._freed),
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

    def _line_of(self, times: BlockingTimes, entry: int) -> Section | None:
        section = times.paces.layout.sections[times.section_ids[times.section[entry]]]
        if section.interlocking is not None:
            return None
        return self._network.sections[self._network.calls.section[times.row[entry]]]

    def _pass_by(self, times: BlockingTimes, one: int, other: int) -> bool:
        """Let one of two trains avoid a lane that it only crosses."""
        lane, layout = times.section_ids[times.section[one]], times.paces.layout
        if layout.sections[lane].interlocking is None or layout.sections[lane].track is not None:
            return False
        moves = [_move(times, layout, entry) for entry in (one, other)]
        lanes = [self.draft.lanes[move] for move in moves]
        if not all(lane in own for own in lanes):
            return True
        for move, own in sorted(zip(moves, lanes, strict=True), key=lambda way: -len(way[1])):
            if lane != own[0]:
                own.remove(lane)
                self._freed.add(move)
                return True
        return False

    def _cut_margins(self, times: BlockingTimes, one: int, other: int) -> None:
        section = times.paces.layout.sections[times.section_ids[times.section[one]]]
        overlap, release = (
            int(times.end[one] - times.start[other]),
            release_of(times.paces, section),
        )
        lead = 0 if times.leg[other] == ABSENT else int(times.lead[other])
        if overlap > lead + release:
            return
        if trim := min(overlap, lead):
            self.draft.trims[section.id] = max(self.draft.trims[section.id], section.trim + trim)
        if overlap > lead:
            shorter = release - (overlap - lead)
            self.draft.releases[section.id] = min(
                self.draft.releases.get(section.id, release), shorter
            )


def _move(times: BlockingTimes, layout: Layout, entry: int) -> Move:
    assert times.plan.routing is not None
    route = layout.routes[times.plan.routing[times.row[entry]].route or ""]
    if times.leg[entry] == 0:
        return Move(route.origin, route.destination, route.line_track, route.from_track)
    return Move(route.destination, route.origin, route.line_track, route.to_track)
