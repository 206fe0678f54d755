"""From a choice of stops to a timetable without conflicts, which are settled as they come."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from solver.engines.seats.earliest_times import Timing
from solver.engines.seats.problem import Arc, departure
from solver.engines.seats.seat_assignment import Seating, Seats
from solver.engines.seats.track_claims import Pair, TrackClaims
from solver.runtime.budget import Budget

_ATTEMPTS = 8


class Draft(NamedTuple):
    """Trains keep the order that `times` gives them, wherever those keep them apart.

    Elsewhere, and without `times`, the first to come is served first.
    """

    serves: frozenset[int] = frozenset()  # the calls at which passengers get on or off
    stands: frozenset[int] = frozenset()  # other passes at which a train waits
    times: Sequence[int] | None = None
    tracks: Sequence[int] | None = None  # by claim


class SeatSolution(NamedTuple):
    """`settled` has the pairs between which the draft had not decided."""

    serves: frozenset[int]
    stands: frozenset[int]
    times: list[int]
    tracks: list[int]
    seats: Seats
    delay: float
    settled: set[Pair]

    @property
    def saved(self) -> int:
        return sum(self.seats.values())


class ConflictResolver:
    def __init__(self, occupation: TrackClaims, seating: Seating) -> None:
        self.problem = problem = occupation.problem
        self.occupation, self.seating = occupation, seating
        self.standing = list(occupation.standing_arcs())
        self.boarding = {offer.on for offer in seating.offers}
        # Arcs that the planned times keep. Those of extra stops are swapped in for each draft.
        self._plain = {
            row: list(problem.own_arcs(row, (), ())) for row in range(len(problem.calls))
        }
        self.by_tail: defaultdict[int, list[Arc]] = defaultdict(list)
        for arcs in self._plain.values():
            for arc in arcs:
                self.by_tail[arc.tail].append(arc)

    def earliest(self) -> list[int]:
        """Times that no plan can beat: there are no other trains, and no limits on waiting."""
        timing = Timing(self.problem, self._forward)
        timing.add(self.standing)
        return timing.times

    def dispatch(self, draft: Draft, budget: Budget) -> SeatSolution | None:
        """After a dead end, the trains that caused it keep their planned order."""
        careful: set[int] = set()
        for _ in range(_ATTEMPTS):
            attempt = _Attempt(self, draft, careful)
            if solution := attempt.run(budget):
                return solution
            if attempt.stuck <= careful:
                break
            careful |= attempt.stuck
        return None

    def timing(self, stands: frozenset[int], serves: frozenset[int]) -> Timing | None:
        problem, changed = (
            self.problem,
            sorted({at for row in stands | serves for at in (row - 1, row)} - {-1}),
        )
        dropped = {arc for row in changed for arc in self._plain[row]}
        kept = {
            tail: [at for at in self.by_tail[tail] if at not in dropped] for tail, _, _ in dropped
        }
        timing = Timing(problem, lambda event: kept.get(event, self.by_tail[event]))
        own = [arc for row in changed for arc in problem.own_arcs(row, stands, serves)]
        change = problem.rules.boarding_dwell
        waits = [Arc(problem.pulled_in, departure(row), change) for row in serves & self.boarding]
        return None if timing.add([*own, *self.standing, *waits]) is None else timing

    def _forward(self, event: int) -> Iterator[Arc]:
        """A limit on running or dwelling leads back to the event just before."""
        return (arc for arc in self.by_tail[event] if arc.gap > 0 or arc.head != event - 1)


class _Attempt:
    def __init__(self, dispatcher: ConflictResolver, draft: Draft, careful: set[int]) -> None:
        self._dispatcher, self._draft, self._careful = dispatcher, draft, careful
        self._occupation, self._problem = dispatcher.occupation, dispatcher.problem
        self._claims = claims = dispatcher.occupation.claims
        self._stands = draft.stands | (draft.serves & self._problem.passes)
        self._options = [claim.options for claim in claims]
        for row in draft.serves:
            index = self._occupation.stay_of[row]
            self._options[index] = claims[index].platforms
        wanted = draft.tracks or [claim.planned for claim in claims]
        self._tracks = [
            at if at in own else own[0] for at, own in zip(wanted, self._options, strict=True)
        ]
        self._settled: set[Pair] = set()
        self._kept: set[Pair] = set()
        self.stuck: set[int] = set()

    def run(self, budget: Budget) -> SeatSolution | None:
        if (timing := self._dispatcher.timing(self._stands, self._draft.serves)) is None:
            return None
        self._timing, self._times, problem = timing, timing.times, self._problem
        late = [at for at, time in enumerate(self._times) if time != problem.planned[at]]
        self._agenda = [(self._times[self._claims[at].taken], at) for at in self._rerouted()]
        self._due = set(self._rerouted())
        heapq.heapify(self._agenda)
        self._review([*late, problem.pulled_in, *self._spare()])
        while self._agenda:
            _, index = heapq.heappop(self._agenda)
            self._due.remove(index)
            if budget.is_over or not self._clear(index):
                return None
        return self._solution()

    def _spare(self) -> list[int]:
        """A spare unit holds its track at other times than the planned one did."""
        problem = self._problem
        if (train := problem.failure.spare_for) is None:
            return []
        return [departure(problem.rows_of(problem.calls.train_ids.index(train)).start)]

    def _rerouted(self) -> list[int]:
        return [at for at, claim in enumerate(self._claims) if self._tracks[at] != claim.planned]

    def _review(self, events: Iterable[int]) -> None:
        for event in events:
            for index in self._occupation.of_event.get(event, ()):
                if index not in self._due:
                    self._due.add(index)
                    heapq.heappush(self._agenda, (self._times[self._claims[index].taken], index))

    def _rivals(self, index: int, track: int) -> list[int]:
        return [
            other
            for other in self._occupation.near(index, self._times)
            if self._tracks[other] == track
            and not self._occupation.are_apart(index, other, self._times)
            and not self._is_excused(index, other)
        ]

    def _clear(self, index: int) -> bool:
        """Settle the claim's earliest conflict, and come back for the others."""
        if not (rivals := self._rivals(index, self._tracks[index])):
            return True
        other = min(rivals, key=lambda rival: self._times[self._claims[rival].taken])
        self._review([self._claims[index].taken])
        first, second = sorted((index, other), key=self._coming)
        trains = {
            self._problem.train[row] for at in (index, other) for row in self._claims[at].rows
        }
        guide = self._problem.planned if trains & self._careful else self._draft.times
        for ahead, behind in ((first, second), (second, first)):
            if (
                guide
                and self._occupation.follows(ahead, behind, guide)
                and self._order(ahead, behind)
            ):
                return True
        if self._reroute(second) or self._reroute(first):
            return True
        self._settled.add(_pair(index, other))
        if self._order(first, second) or self._order(second, first):
            return True
        if self._occupation.clash_as_planned(index, other):
            self._kept.add(_pair(index, other))  # it was under way; the checker has the last word
            return True
        self.stuck = trains
        return False

    def _is_excused(self, one: int, other: int) -> bool:
        """The timetable's own conflict may stay, while both trains keep to the timetable."""
        on_time = self._on_time(one) and self._on_time(other)
        return _pair(one, other) in self._kept or (
            on_time and self._occupation.clash_as_planned(one, other)
        )

    def _coming(self, index: int) -> tuple[int, int]:
        taken = self._claims[index].taken
        return self._times[taken] - self._claims[index].lead, self._problem.planned[taken]

    def _on_time(self, index: int) -> bool:
        claim, planned = self._claims[index], self._problem.planned
        return all(self._times[at] == planned[at] for at in (claim.taken, claim.freed))

    def _order(self, ahead: int, behind: int) -> bool:
        moved = self._timing.add(self._occupation.arcs(ahead, behind))
        self._review(moved or ())
        return moved is not None

    def _reroute(self, index: int, tracks: Iterable[int] | None = None) -> bool:
        for track in tracks or self._options[index]:
            if track in self._options[index] and not self._rivals(index, track):
                self._tracks[index] = track
                return True
        return False

    def _solution(self) -> SeatSolution:
        for index in self._rerouted():
            self._reroute(index, [self._claims[index].planned])
        problem, times, serves = self._problem, self._times, self._draft.serves
        ends = map(problem.last_event, range(len(problem.weight)))
        late = (times[event] - problem.planned[event] for event in ends)
        delay = sum(weight * seconds for weight, seconds in zip(problem.weight, late, strict=True))
        seats = self._dispatcher.seating.seated(serves)
        stands = self._stands - serves
        return SeatSolution(serves, stands, times, self._tracks, seats, delay / 60, self._settled)


def _pair(one: int, other: int) -> Pair:
    return min(one, other), max(one, other)
