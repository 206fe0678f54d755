"""Which trains could take which group, and who gets the seats once the stops are known."""

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from solver.engines.seats.problem import departure
from solver.engines.seats.track_claims import TrackClaims


class Offer(NamedTuple):
    """A train could take the group bound for `to`, between the rows `on` and `off`."""

    train: int
    to: str
    on: int
    off: int


Seats = dict[Offer, int]


class Seating:
    """`offers` are in the order in which their trains are due to leave."""

    def __init__(self, occupation: TrackClaims) -> None:
        self._occupation, self._problem = occupation, occupation.problem
        problem = self._problem
        self.groups = {to: size for to, size in problem.breakdown.groups.items() if size}
        self.free = [train.free_seats or 0 for train in problem.network.trains.values()]
        offers = (one for train, free in enumerate(self.free) if free for one in self._of(train))
        self.offers = sorted(offers, key=lambda offer: problem.planned[departure(offer.on)])
        self.stops = frozenset(row for offer in self.offers for row in (offer.on, offer.off))
        self.most = sum(self.seated(self.stops).values())

    def seated(self, stops: Container[int]) -> Seats:
        """As many passengers as the trains with these stops can take, earliest trains first."""
        offers = [offer for offer in self.offers if offer.on in stops and offer.off in stops]
        seats, waiting = Counter[Offer](), dict(self.groups)
        for train in dict.fromkeys(offer.train for offer in offers):
            free = self.free[train]
            while free and (chain := _chain(train, offers, seats, waiting, {train})):
                count = min(free, waiting[chain[-1].to], *(seats[at] for at in chain[1::2]))
                for place, offer in enumerate(chain):
                    seats[offer] += -count if place % 2 else count
                waiting[chain[-1].to] -= count
                free -= count
        return {offer: seats[offer] for offer in offers if seats[offer]}

    def usual_stops(self) -> frozenset[int]:
        """The first trains, until their seats suffice, each stopping for every group."""
        used = {offer.train for offer in self.seated(self.stops)}
        return frozenset(row for at in self.offers if at.train in used for row in (at.on, at.off))

    def _of(self, train: int) -> Iterator[Offer]:
        problem, calls, breakdown = self._problem, self._problem.calls, self._problem.breakdown
        on, seen = None, set()
        for row in problem.rows_of(train):
            station, leaves = calls.station_ids[calls.station[row]], problem.planned[departure(row)]
            if on is not None and station in self.groups and station not in seen:
                seen.add(station)
                in_time = problem.planned[departure(on)] < breakdown.end + problem.rules.recovery
                if in_time and self._can_serve(on) and self._can_serve(row):
                    yield Offer(train, station, on, row)
            if station == problem.failure.transfer and leaves >= breakdown.start:
                on = row

    def _can_serve(self, row: int) -> bool:
        problem, occupation = self._problem, self._occupation
        dwell = problem.dwells.get(row)
        too_short = dwell is not None and dwell.most is not None and dwell.most < problem.boarding
        has_platform = bool(occupation.claims[occupation.stay_of[row]].platforms)
        return has_platform and problem.may_stand(row) and not too_short


def _chain(
    train: int, offers: Sequence[Offer], seats: Seats, waiting: dict[str, int], tried: set[int]
) -> list[Offer]:
    """Offers to fill and to empty, by turns, that end with a group that is still waiting."""
    own = [offer for offer in offers if offer.train == train]
    if direct := [offer for offer in own if waiting[offer.to]]:
        return direct[:1]
    for offer in own:
        for rival in offers:
            if rival.to == offer.to and seats.get(rival) and rival.train not in tried:
                tried.add(rival.train)
                if rest := _chain(rival.train, offers, seats, waiting, tried):
                    return [offer, rival, *rest]
    return []
