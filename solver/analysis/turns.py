"""Which train becomes which: where, when and on which track."""

from dataclasses import dataclass, field
from typing import Literal

from solver.checking.movements import Movements
from solver.model.network import Network
from solver.model.plan import Plan

TurnKind = Literal["short", "terminal", "planned"]


@dataclass(frozen=True)
class Turn:
    """`track` and `line` are the arriving train's. Times are seconds after midnight.

    A turn is "short" if either train is mid-route, and "terminal" if it is an unplanned one
    from a last call to a first call. `numbers` are those of the two trains, or of their parts.
    """

    station: str
    arriving: str
    departing: str
    arrival: int
    departure: int
    track: int
    departure_track: int
    yard: bool
    kind: TurnKind
    line: str
    numbers: tuple[str, str] = field(default=("", ""), compare=False)


def list_turns(network: Network, plan: Plan, *, with_planned: bool = True) -> list[Turn]:
    """Every turn of the day, planned ones included, in order of arrival.

    Args:
        network: The railway and its planned timetable.
        plan: A plan for that network.
        with_planned: Whether to list the turns that the timetable has too.
    """
    moves = Movements(network, network.rules, plan)
    actual = moves.actual
    turns = [
        Turn(
            station=moves.station(end),
            arriving=moves.train(end),
            departing=moves.train(start),
            arrival=int(actual.arrival[end]),
            departure=int(actual.departure[start]),
            track=int(actual.track[end]),
            departure_track=int(actual.track[start]),
            yard=yard,
            kind="short" if short else "planned" if planned else "terminal",
            line=moves.network.trains[moves.train(end)].line,
            numbers=(actual.number_at(end), actual.number_at(start)),
        )
        for end, start, yard, planned, short, _, diverts in zip(
            *(column.tolist() for column in moves.turns), strict=True
        )
        if (with_planned or short or not planned) and not diverts
    ]
    return sorted(turns, key=lambda turn: (turn.arrival, turn.departure, turn.arriving))
