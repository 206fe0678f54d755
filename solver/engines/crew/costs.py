"""What a duty and an uncovered task cost: table 3 of Dollevoet et al."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from solver.engines.crew.tasks import DrivingTask, Workload, runs_of
from solver.model.network.crew import CrewPenalties, Duty
from solver.model.network.duty_calls import LegRows
from solver.model.plan.duty_day import planned_taxi


def uncovered_cost(work: Workload, penalties: CrewPenalties, task: DrivingTask) -> float:
    origin, destination = work.ends(task)
    fixed = penalties.uncovered_task
    if origin == destination and penalties.uncovered_round_trip is not None:
        fixed = penalties.uncovered_round_trip
    return fixed + penalties.uncovered_minute * (task.arrival - task.departure) / 60


def duty_cost(
    work: Workload, penalties: CrewPenalties, duty: Duty, spans: Sequence[LegRows]
) -> float:
    """Of a whole day. A duty that is only delayed has not changed."""
    done = (
        sum(one.kind == "local" for one in work.roster.day(duty, spans)) if duty.local_tasks else 0
    )
    cost = penalties.uncovered_local_task * (len(duty.local_tasks) - done)
    if runs_of(spans) == runs_of(work.planned[duty.id]):
        return cost
    if spans and work.roster.station[spans[-1].last] not in (duty.base, planned_taxi(duty)):
        cost += penalties.taxi
    return cost + penalties.changed_duty + novelty_cost(work, penalties, duty, spans)


def novelty_cost(
    work: Workload, penalties: CrewPenalties, duty: Duty, spans: Sequence[LegRows]
) -> float:
    """Of the tasks that are new to the duty, and the transfers that are new to every duty."""
    planned = dict(runs_of(work.planned[duty.id]))
    new = sum(
        any(row not in planned or (role, planned[row]) == ("driver", "passenger") for row in runs)
        for runs, role in _trips(work, spans)
    )
    return penalties.new_task * new + penalties.new_transfer * new_transfers(work, spans)


def new_transfers(work: Workload, spans: Sequence[LegRows]) -> int:
    return sum(
        a.last != b.first and (a.last, b.first) not in work.transfers for a, b in pairwise(spans)
    )


def _trips(work: Workload, spans: Sequence[LegRows]) -> Iterator[tuple[list[int], str]]:
    """The runs of each stay on a train in one role, from one relief station to the next."""
    runs: list[int] = []
    role = ""
    for row, own in runs_of(spans):
        if runs and (work.cuts[row] or row != runs[-1] + 1 or own != role):
            yield runs, role
            runs = []
        runs.append(row)
        role = own
    if runs:
        yield runs, role
