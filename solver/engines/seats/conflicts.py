"""The trains that a breakdown has been seen to touch, and the claims seen to meet."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from random import Random

from solver.engines.seats.dispatcher import SeatSolution
from solver.engines.seats.track_claims import Pair, TrackClaims

_CLOSE = 300  # seconds
_NEIGHBOURHOOD = (2, 5)  # trains


class KnownConflicts:
    def __init__(self, occupation: TrackClaims, trains: set[int]) -> None:
        self._occupation, self._problem, self._claims = (
            occupation,
            occupation.problem,
            occupation.claims,
        )
        self._trains = trains
        self.pairs: set[Pair] = set()

    @property
    def size(self) -> tuple[int, int]:
        return len(self.pairs), len(self._trains)

    def trains_with(self, pairs: Iterable[Pair]) -> set[int]:
        return self._trains.union(*(self._trains_of(at) for pair in pairs for at in pair))

    def add(self, pairs: Iterable[Pair], times: Sequence[int]) -> None:
        """Trains that meet once tend to meet all along their common way, and to fill a station."""
        self._trains |= self._late(times)
        for one, other in list(pairs):
            crowd = {
                one,
                other,
                *([] if self._claims[one].is_run else self._occupation.near(one, times)),
            }
            for pair in combinations(sorted(crowd), 2):
                if pair not in self.pairs and self._can_clash(*pair):
                    self.pairs |= {pair, *self._common_way(*pair)}
        self._trains = self.trains_with(self.pairs)

    def add_clashes(self, times: Sequence[int], tracks: Sequence[int]) -> None:
        """Those of a draft that could not be made sound at its own cost."""
        shared = (at for at in self._near(self._trains, times, 0) if tracks[at[0]] == tracks[at[1]])
        self.add((pair for pair in shared if not self._occupation.are_apart(*pair, times)), times)

    def around(self, solution: SeatSolution) -> set[Pair]:
        """The known pairs, and all that are close in a solution or in the timetable."""
        late = self._late(solution.times)
        close = {
            pair
            for times in (solution.times, self._problem.planned)
            for pair in self._near(late, times, _CLOSE)
        }
        return self.pairs | {pair for pair in close if self._can_clash(*pair)}

    def neighbourhood(self, solution: SeatSolution, chance: Random) -> set[int]:
        """A late train, and a few that it meets."""
        trains = {chance.choice(sorted(self._late(solution.times) or self._trains))}
        for _ in range(chance.randint(*_NEIGHBOURHOOD) - 1):
            met = [
                train
                for pair in self._near(trains, solution.times, _CLOSE)
                for claim in pair
                for train in self._trains_of(claim) - trains
            ]
            trains.update(chance.sample(met, min(1, len(met))))
        return trains

    def _near(self, trains: set[int], times: Sequence[int], margin: int) -> Iterator[Pair]:
        occupation = self._occupation
        for row in (row for train in sorted(trains) for row in self._problem.rows_of(train)):
            for one in (
                table[row] for table in (occupation.run_of, occupation.stay_of) if row in table
            ):
                for other in occupation.near(one, times, margin):
                    yield min(one, other), max(one, other)

    def _common_way(self, one: int, other: int) -> Iterator[Pair]:
        calls, run_of = self._problem.calls, self._occupation.run_of
        own, others = (
            {
                (calls.section[row], calls.forward[row]): run_of[row]
                for row in self._problem.rows_of(self._problem.train[self._claims[claim].rows[0]])
                if row in run_of
            }
            for claim in (one, other)
        )
        pairs = (
            (min(own[way], others[way]), max(own[way], others[way])) for way in own.keys() & others
        )
        return (pair for pair in pairs if self._can_clash(*pair))

    def _can_clash(self, one: int, other: int) -> bool:
        """The timetable's own conflicts are left to the dispatcher."""
        shares = not set(self._claims[one].options).isdisjoint(self._claims[other].options)
        return one != other and shares and not self._occupation.clash_as_planned(one, other)

    def _trains_of(self, claim: int) -> set[int]:
        return {self._problem.train[row] for row in self._claims[claim].rows}

    def _late(self, times: Sequence[int]) -> set[int]:
        planned, train = self._problem.planned, self._problem.train
        return {train[event // 2] for event, time in enumerate(times) if time != planned[event]}
