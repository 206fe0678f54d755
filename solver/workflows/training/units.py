"""Where each unit is, and what has happened so far."""

from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from solver.model.network.call_table import ABSENT


class Place(Enum):
    DEPOT = auto()  # it has not entered service
    LINE = auto()
    STATION = auto()
    YARD = auto()
    GONE = auto()


class Run(NamedTuple):
    """A run on the odd or the even tracks of its section."""

    row: int
    odd: bool


@dataclass(eq=False)
class Unit:
    """`row` is the call that it last arrived at or is running to, or else its origin.

    `ready` is when it can reach the next signal, or leave after coming out of the yard.
    `passage` has the runs that are set for it, up to where trains can next cross.
    `fetched_for` is the departure that it last came out of the yard for.
    """

    row: int
    place: Place = Place.DEPOT
    has_run: bool = False
    track: int | None = None
    ready: int = 0
    shunted: bool = False
    wrong_way: bool = False
    passage: list[Run] = field(default_factory=list)
    waiting_since: int | None = None
    fetched_for: int = ABSENT


class TrafficRecord:
    """A plan's columns, filled as things happen."""

    def __init__(self, calls: int) -> None:
        self.arrival, self.departure, self.track, self.line_track = (
            [ABSENT] * calls for _ in range(4)
        )
        self.turns: dict[int, int] = {}
        self.entries: dict[int, int] = {}  # by origin: where its unit entered service
        self.by_yard: set[int] = set()
