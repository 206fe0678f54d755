"""A dispatching problem: each unit takes a path of operations, and no two share a resource."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from solver.engines.micro.dispatch.kernels.state import FOREVER as FOREVER
from solver.engines.micro.dispatch.kernels.state import NONE as NONE


class Claim(NamedTuple):
    """A resource is held from `lead` before an operation starts to `release` after it ends."""

    resource: int
    lead: int = 0
    release: int = 0


class Lateness(NamedTuple):
    """Starting after `due` costs `weight` for each unit of time. From `due` on it costs `step`."""

    due: int
    weight: float
    step: float = 0.0


class Operation(NamedTuple):
    """It leads from node `tail` to node `head`, and lasts until the unit's next one starts."""

    tail: int
    head: int
    train: int
    opens: int  # it starts from `opens` to `closes`, inclusive
    closes: int
    least: int = 0
    most: int = FOREVER
    claims: tuple[Claim, ...] = ()
    lateness: tuple[Lateness, ...] = ()
    cost: float = 0.0
    dislike: int = 0
    tasks: tuple[int, ...] = ()
    deadline: tuple[int, int] | None = None  # an event, and how soon after this start it is due

    def cost_at(self, time: int) -> float:
        cost = self.cost
        for due, weight, step in self.lateness:
            if time >= due:
                cost += weight * (time - due) + step
        return cost


class Requirement(NamedTuple):
    """At most one operation in use does it. If none does, that costs `penalty`."""

    penalty: float = 0.0
    required: bool = False


class Reservation(NamedTuple):
    """A resource that a train outside the problem holds."""

    resource: int
    start: int
    end: int
    train: int


class Point(NamedTuple):
    """The start of whichever of `operations` is in use; without any, a fixed `time`."""

    operations: tuple[int, ...] = ()
    time: int = 0


class Wait(NamedTuple):
    """If both take place, `after` is at least `gap` later than `before`.

    That lapses if any point of `unless` is later than the time beside it.
    """

    before: Point
    after: Point
    gap: int
    unless: tuple[tuple[Point, int], ...] = ()


@dataclass(frozen=True, eq=False)
class DispatchProblem:
    """A unit's path leads from its node in `starts` to any of `ends`.

    Nodes of which at most one is ever visited share an `event`, and so one variable for its time.
    No node is visited twice, whether by one unit or by two.
    """

    operations: Sequence[Operation]
    event: Sequence[int]  # by node
    starts: Sequence[int]
    ends: frozenset[int]
    tasks: Sequence[Requirement] = ()
    reservations: Sequence[Reservation] = ()
    waits: Sequence[Wait] = ()

    @cached_property
    def leaving(self) -> list[list[int]]:
        """The operations that leave each node."""
        found: list[list[int]] = [[] for _ in self.event]
        for index, operation in enumerate(self.operations):
            found[operation.tail].append(index)
        return found

    @cached_property
    def reserved(self) -> Mapping[int, list[Reservation]]:
        """By resource, in order of time, with any that overlap joined."""
        found: defaultdict[int, list[Reservation]] = defaultdict(list)
        for reservation in sorted(self.reservations):
            own = found[reservation.resource]
            if own and reservation.start < own[-1].end:
                own[-1] = own[-1]._replace(end=max(own[-1].end, reservation.end))
            else:
                own.append(reservation)
        return dict(found)

    @cached_property
    def penalties(self) -> float:
        return sum(task.penalty for task in self.tasks)

    @cached_property
    def required(self) -> frozenset[int]:
        return frozenset(index for index, task in enumerate(self.tasks) if task.required)
