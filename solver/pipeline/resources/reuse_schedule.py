"""An earlier schedule on a later timetable. If it still holds, its stage need not run again."""

from collections.abc import Sequence
from typing import Any

from solver.engines.stock.formations import as_formations
from solver.model.network import Network
from solver.model.network.crew import Duties, DutyLeg
from solver.model.network.duty_calls import first_rows, spans_of
from solver.model.network.stock import Compositions, Formation, Units
from solver.model.plan import Plan, PlanCall
from solver.model.plan.resources import Resource


def carried_over(resource: Resource, schedule: Any, plan: Plan) -> Any:
    """The schedule without what no longer runs. Only the checker can say whether it holds."""
    return _compositions(schedule, plan) if resource == "stock" else _duties(schedule, plan)


def covered_runs(network: Network, plan: Plan, resource: Resource) -> set[int]:
    """The rows of `network.calls` from which the plan's schedule gives a run units, or a driver."""
    if resource == "crew":
        spans = (span for legs in plan.duties.values() for span in spans_of(network, legs))
        return {row for span in spans if span.role == "driver" for row in span.runs}
    return {
        first_rows(network)[train] + at
        for train in plan.compositions.keys() & network.trains.keys()
        for at in _units_by_run(plan.all_trains[train], plan.compositions[train])
    }


def _compositions(earlier: Compositions, plan: Plan) -> Compositions:
    kept = {
        train: as_formations(calls, _units_by_run(calls, earlier.get(train, ())))
        for train, calls in plan.all_trains.items()
    }
    return {train: formations for train, formations in kept.items() if formations}


def _units_by_run(calls: Sequence[PlanCall], formations: Sequence[Formation]) -> dict[int, Units]:
    found, reached = dict[int, Units](), 0
    for origin, destination, units in formations:
        runs = runs_between(calls, origin, destination, reached)
        found |= {at: units for at in runs if calls[at].departure is not None}
        reached = max(reached, runs.stop)
    return found


def _duties(earlier: Duties, plan: Plan) -> Duties:
    return {duty: tuple(leg for leg in legs if _runs(leg, plan)) for duty, legs in earlier.items()}


def _runs(leg: DutyLeg, plan: Plan) -> bool:
    return all(plan.all_trains[leg.train][at].departure is not None for at in leg_runs(plan, leg))


def leg_runs(plan: Plan, leg: DutyLeg) -> range:
    """The indices of the calls that the leg leaves."""
    calls = plan.all_trains.get(leg.train, ())
    visits = [at for at, call in enumerate(calls) if call.station == leg.origin]
    start = visits[leg.visit - 1] if 0 < leg.visit <= len(visits) else 0
    return runs_between(calls, leg.origin, leg.destination, start)


def runs_between(calls: Sequence[PlanCall], origin: str, destination: str, start: int = 0) -> range:
    """From the first call at `origin`, counting from `start`, to the next at `destination`."""
    route = [call.station for call in calls]
    try:
        first = route.index(origin, start)
        return range(first, route.index(destination, first + 1))
    except ValueError:
        return range(0)
