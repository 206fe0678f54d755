"""The planned and the new timetable on their tracks, worked out when a view first asks."""

from functools import lru_cache
from typing import NamedTuple

from solver.analysis.conflicts import Conflict, list_conflicts
from solver.engines.micro.layout.blocking_times import BlockingTimes
from solver.model.network import Network
from solver.model.network.rules import Rules
from solver.model.plan import Plan, PlanTable
from solver.model.plan.added_trains import laid_on, with_added

KEPT = 4


class TimetableOnTracks(NamedTuple):
    """Without a `plan` it is the planned timetable."""

    network: Network
    rules: Rules
    plan: Plan | None

    @property
    def is_macroscopic(self) -> bool:
        return self.plan is not None and self.plan.calls.routing is None


@lru_cache(maxsize=KEPT)
def blocking_times(timetable: TimetableOnTracks) -> BlockingTimes:
    from solver.engines.micro.layout.routed_timetable import (  # brings in HiGHS
        blocking_of,
        planned_blocking,
    )

    network, rules, plan = timetable
    if plan is None:
        return planned_blocking(network, rules)
    return blocking_of(network := with_added(network, plan), rules, laid_on(network, plan.calls))


@lru_cache(maxsize=KEPT)
def conflicts(timetable: TimetableOnTracks) -> list[Conflict]:
    return list_conflicts(blocking_times(timetable))


def planned_tracks(timetable: TimetableOnTracks) -> PlanTable:
    """The planned timetable with the tracks from which this one's solver set out."""
    from solver.engines.timetable.problem.baseline import baseline

    if timetable.is_macroscopic or timetable.network.layout is None:
        return baseline(timetable.network, timetable.rules).plan
    return blocking_times(timetable._replace(plan=None)).plan
