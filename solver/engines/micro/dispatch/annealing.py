"""A round of annealing, on two threads."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from threading import Event
from typing import NamedTuple

from solver.engines.micro.dispatch.problem import FOREVER
from solver.engines.micro.dispatch.schedule import Schedule
from solver.engines.micro.dispatch.workspace import Workspace
from solver.runtime.budget import Budget

_COOLING = 0.05  # the last temperature of a round, as a share of the first
_STEPS = 30  # the least number of temperatures in a round
_SHARE_OF_TIME = 0.95  # the rest is for tidying
_SECONDS_A_REPORT = 0.2


class Round(NamedTuple):
    """Its `heat` is the first temperature, in minutes of typical delay."""

    start: Schedule
    moves: int
    heat: float


def anneal(
    workspaces: list[Workspace],
    rounds: list[Round],
    budget: Budget,
    report: Callable[[Schedule | None], bool],
) -> list[Schedule]:
    """The best that each workspace finds in its round.

    `report` is called often, now and then with a better schedule, and says whether to go on.
    """
    ended = Event()

    def goes_on(found: Schedule | None) -> bool:
        if not report(found):
            ended.set()
        return not ended.is_set()

    with ThreadPoolExecutor() as threads:
        others = [
            threads.submit(_run, workspace, own, budget, lambda _: not ended.is_set())
            for workspace, own in zip(workspaces[1:], rounds[1:], strict=True)
        ]
        try:
            first = _run(workspaces[0], rounds[0], budget, goes_on)
            return [first, *(other.result() for other in others)]
        finally:
            ended.set()


def _run(
    workspace: Workspace, own: Round, budget: Budget, goes_on: Callable[[Schedule | None], bool]
) -> Schedule:
    """Without a work limit it cools faster if time would run out."""
    workspace.start_annealing(own.start)
    heat = own.heat * workspace.prices.second * workspace.minute
    best, made, seconds = own.start, 0, _SHARE_OF_TIME * budget.seconds_left
    started = report_due = time.monotonic()
    while not budget.is_over:
        progress, found = made / own.moves, None
        if budget.moves is None:
            progress = max(progress, (time.monotonic() - started) / seconds)
        if progress >= 1:
            break
        moves = min(own.moves - made, own.moves // _STEPS + 1)
        made += workspace.anneal(moves, heat * _COOLING**progress * min(1, 10 * (1 - progress)))
        if budget.moves is None and time.monotonic() >= report_due:
            found, report_due = workspace.improved(), time.monotonic() + _SECONDS_A_REPORT
        best = found or best
        if not goes_on(found):
            break
    return _tidied(workspace, workspace.improved() or best, own.start, budget)


def _tidied(workspace: Workspace, found: Schedule, start: Schedule, budget: Budget) -> Schedule:
    """Heat leaves needless changes behind, so each unit takes the plainest of its best ways."""
    paths = enumerate(zip(found.paths, start.paths, strict=True))
    units = [unit for unit, (new, old) in paths if new.dislike and new != old]
    if not units or budget.is_over:
        return found
    workspace.load(found)
    for unit in units:
        if not budget.is_over:
            workspace.place(unit, -FOREVER, faults=0)
    return workspace.schedule()
