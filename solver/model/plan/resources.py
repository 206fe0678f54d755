"""The resources that a plan can cover, and the record of the loop that covers them."""

from typing import Annotated, Literal, NamedTuple

from pydantic import AfterValidator

Resource = Literal["stock", "crew"]
Want = Literal["track", "stock", "crew"]
Reason = Literal[
    "already_left",
    "pinned",
    "cancelling_off",
    "under_way",
    "no_timetable",
    "out_of_time",
    "stopped",
]

SCHEDULES: dict[Resource, str] = {"stock": "compositions", "crew": "duties"}
"""The field of a plan that holds each resource's schedule."""


def _each_once(resources: tuple[Resource, ...]) -> tuple[Resource, ...]:
    if len(set(resources)) < len(resources):
        raise ValueError('names one twice; use ["stock", "crew"], the other order, or one of them')
    return resources


Resources = Annotated[tuple[Resource, ...], AfterValidator(_each_once)]


class Trip(NamedTuple):
    """A train's runs from one of its calls to a later one."""

    train: str
    origin: str
    destination: str


class Cancellation(NamedTuple):
    """A trip that does not run, with its planned `seconds`, and what it lacked."""

    train: str
    origin: str
    destination: str
    seconds: int
    want: Want


class Uncovered(NamedTuple):
    """A trip that is timetabled to run in `want` of a resource, and why it was not cancelled.

    Where the train leaves `origin` more than once, `visit` says which time is meant.
    """

    train: str
    origin: str
    destination: str
    want: Resource
    reason: Reason
    visit: int = 1


class LoopStep(NamedTuple):
    """One stage's turn in the loop.

    A timetable step lists what it `cancelled` that still ran before it, and counts the `uncovered`
    trips that it could not cancel. It is `undone` if that covered no more. A resource's step counts
    the trips that it left `uncovered`, and is `skipped` if its earlier schedule still held.
    """

    iteration: int
    stage: Literal["timetable", "stock", "crew"]
    seconds: float
    cost: float
    cancelled: tuple[Cancellation, ...] = ()
    uncovered: int = 0
    skipped: bool = False
    undone: bool = False
