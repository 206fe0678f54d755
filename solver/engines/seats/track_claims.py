"""Runs and stays as claims on tracks, and what keeps two claims on one track apart."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from solver.engines.seats.problem import Arc, BreakdownProblem, arrival, departure
from solver.model.errors import InputError

Pair = tuple[int, int]
"""Two claims, the lower number first."""


class TrackClaim(NamedTuple):
    """One of `options` is held from `lead` before the event `taken` to `lag` after `freed`."""

    is_run: bool
    place: int  # a section or a station
    rows: tuple[int, ...]
    taken: int
    freed: int
    lead: int
    lag: int  # with the headway
    planned: int
    options: tuple[int, ...]
    platforms: tuple[int, ...] = ()  # those of `options` that have one


class TrackClaims:
    """The claims that the breakdown could touch."""

    def __init__(self, problem: BreakdownProblem) -> None:
        self.problem = problem
        claims = [*self._runs(), *self._stays()]
        # An earlier claim may still bar its track to a unit that is being brought out.
        since = problem.breakdown.start - problem.rules.shunt_time
        self.claims = [at for at in claims if problem.planned[at.freed] + at.lag >= since]
        self.run_of: dict[int, int] = {}
        self.stay_of: dict[int, int] = {}
        self.of_event: defaultdict[int, list[int]] = defaultdict(list)
        self._by_place: defaultdict[tuple[bool, int], list[int]] = defaultdict(list)
        for index, claim in enumerate(self.claims):
            (self.run_of if claim.is_run else self.stay_of).update(dict.fromkeys(claim.rows, index))
            self._by_place[claim.is_run, claim.place].append(index)
            for event in {claim.taken, claim.freed}:
                self.of_event[event].append(index)

    def near(self, index: int, times: Sequence[int], margin: int = 0) -> list[int]:
        """The other claims on the same place that overlap this one, on whichever track."""
        claims, own = self.claims, self.claims[index]
        start, end = times[own.taken] - own.lead - margin, times[own.freed] + own.lag + margin
        return [
            other
            for other in self._by_place[own.is_run, own.place]
            if times[(at := claims[other]).taken] - at.lead < end
            and times[at.freed] + at.lag > start
            and other != index
        ]

    def arcs(self, ahead: int, behind: int) -> list[Arc]:
        """What it takes for one claim to follow another on the same track."""
        problem, first, second = self.problem, self.claims[ahead], self.claims[behind]
        if not first.is_run:
            return [Arc(first.freed, second.taken, first.lag + second.lead)]
        planned, (one,), (other,) = problem.planned, first.rows, second.rows
        if problem.train[one] == problem.train[other]:
            return []
        if problem.calls.forward[one] != problem.calls.forward[other]:
            gap, full = planned[second.taken] - planned[first.freed], problem.rules.crossing
            return [Arc(first.freed, second.taken, min(full, gap) if gap >= 0 else full)]
        ends = ((first.taken, second.taken), (first.freed, second.freed))
        gaps, full = (
            [planned[head] - planned[tail] for tail, head in ends],
            self.problem.headways[first.place],
        )
        arcs = [
            Arc(*events, min(full, gap) if min(gaps) >= 0 else full)
            for events, gap in zip(ends, gaps, strict=True)
        ]
        if one == problem.failure.run and problem.is_open(second.taken):
            arcs.append(Arc(problem.midnight, second.taken, problem.breakdown.end))
        return arcs

    def follows(self, ahead: int, behind: int, times: Sequence[int]) -> bool:
        return all(times[head] - times[tail] >= gap for tail, head, gap in self.arcs(ahead, behind))

    def are_apart(self, one: int, other: int, times: Sequence[int]) -> bool:
        return self.follows(one, other, times) or self.follows(other, one, times)

    def clash_as_planned(self, one: int, other: int) -> bool:
        """A conflict of the timetable itself, which a plan may keep."""
        first, second, problem = self.claims[one], self.claims[other], self.problem
        if first.planned != second.planned or problem.pulled_in in (first.freed, second.freed):
            return False
        return not self.are_apart(one, other, problem.planned)

    def standing_arcs(self) -> Iterator[Arc]:
        """Those that hold in every plan: the blockage, and the order if it may not change."""
        problem, blocked = self.problem, self.claims[self.run_of[self.problem.failure.run]]
        yield Arc(problem.midnight, problem.pulled_in, problem.breakdown.end)
        for index in self._by_place[True, blocked.place]:
            if (claim := self.claims[index]).options == blocked.options and problem.is_open(
                claim.taken
            ):
                yield from self.arcs(self.run_of[problem.failure.run], index)
        if not problem.scenario.measures.reordering:
            queues = defaultdict(list)
            for index in self.run_of.values():
                claim = self.claims[index]
                queues[claim.place, claim.planned].append((problem.planned[claim.taken], index))
            for queue in queues.values():
                for (_, ahead), (_, behind) in pairwise(sorted(queue)):
                    if not self.clash_as_planned(ahead, behind):
                        yield from self.arcs(ahead, behind)

    def _runs(self) -> Iterator[TrackClaim]:
        problem, calls = self.problem, self.problem.calls
        for row, section in enumerate(calls.section.tolist()):
            if problem.happens(leaves := departure(row)):
                planned, tracks = (
                    problem.baseline.line_track.item(row),
                    problem.network.sections[section].tracks,
                )
                is_free = problem.is_open(leaves) and problem.scenario.measures.reordering
                options = tuple(range(2 - planned % 2, tracks + 1, 2)) if is_free else (planned,)
                lag = max(problem.headways[section], problem.rules.crossing)
                yield TrackClaim(
                    True, section, (row,), leaves, arrival(row + 1), 0, lag, planned, options
                )

    def _stays(self) -> Iterator[TrackClaim]:
        problem = self.problem
        onward = {end: to for end, to in problem.turns.items() if not problem.baseline.yard[end]}
        taken_over = set(onward.values())
        for row in range(len(problem.calls)):
            is_made = problem.happens(arrival(row)) or problem.happens(departure(row))
            if is_made and row not in taken_over:
                yield self._stay(row, onward.get(row, row))

    def _stay(self, row: int, last: int) -> TrackClaim:
        problem, shunt = self.problem, self.problem.rules.shunt_time
        station, planned = problem.calls.station.item(row), problem.baseline.track.item(row)
        taken, lead = (
            (arrival(row), 0) if problem.happens(arrival(row)) else (departure(row), shunt)
        )
        freed, lag = (
            (departure(last), 0) if problem.happens(departure(last)) else (arrival(row), shunt)
        )
        lag += problem.tracks.headway.item(station)
        is_failed = taken == problem.pulled_in
        options = self._station_tracks(
            row, problem.calls.stop[row] or row in problem.turns or is_failed
        )
        if problem.fixed[taken]:
            options = (planned,)
        place = problem.network.stations[problem.calls.station_ids[station]]
        platforms = tuple(track for track in options if track <= place.platforms)
        if not options:
            raise InputError(
                f"train {problem.breakdown.train} is pulled to {place.id}, which has no platform "
                "for it; give that station one, or let the train fail on another section"
            )
        rows = (row,) if last == row else (row, last)
        return TrackClaim(
            False, station, rows, taken, freed, lead, lag, planned, options, platforms
        )

    def _station_tracks(self, row: int, needs_platform: bool) -> tuple[int, ...]:
        tracks = self.problem.tracks
        return tuple(
            at for pool in tracks.pools(row, needs_platform) for at in tracks.members[pool]
        )
