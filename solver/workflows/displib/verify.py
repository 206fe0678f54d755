"""Checks a DISPLIB solution by playing its events in order. It shares nothing with the solver."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from solver.workflows.displib.instance import DisplibSolution, Instance, Start


def breaches(instance: Instance, solution: DisplibSolution) -> list[str]:
    found = [*_paths(instance, solution), *_resources(instance, solution)]
    times = [event.time for event in solution.events]
    if times != sorted(times):
        found.append("the events are not in order of time")
    if (cost := cost_of(instance, solution.events)) != solution.objective_value:
        found.append(f"the stated cost is {solution.objective_value}, but it costs {cost}")
    return found


def cost_of(instance: Instance, events: Iterable[Start]) -> int:
    times = {(event.train, event.operation): event.time for event in events}
    late = ((term, times.get((term.train, term.operation), -1)) for term in instance.objective)
    return sum(
        at.coeff * (time - at.threshold) + at.increment for at, time in late if time >= at.threshold
    )


def _paths(instance: Instance, solution: DisplibSolution) -> Iterator[str]:
    last: dict[int, Start] = {}
    for event in solution.events:
        train, before = instance.trains[event.train], last.get(event.train)
        step, place = train[event.operation], f"train {event.train}, operation {event.operation}"
        if event.operation not in (train[before.operation].successors if before else (0,)):
            yield f"{place}: does not follow the one before"
        if before and event.time < before.time + train[before.operation].min_duration:
            yield f"{place}: starts before the one before is done"
        if event.time < step.start_lb or (step.start_ub is not None and event.time > step.start_ub):
            yield f"{place}: starts outside its bounds"
        last[event.train] = event
    for number, train in enumerate(instance.trains):
        if number not in last or last[number].operation != len(train) - 1:
            yield f"train {number}: does not reach its exit"


def _resources(instance: Instance, solution: DisplibSolution) -> Iterator[str]:
    doing: dict[int, int] = {}
    holder: dict[str, int] = {}
    free_from: defaultdict[str, dict[int, int]] = defaultdict(dict)
    for time, train, operation in solution.events:
        for use in instance.trains[train][doing[train]].resources if train in doing else ():
            holder.pop(use.resource, None)
            own = free_from[use.resource]
            own[train] = max(own.get(train, 0), time + use.release_time)
        doing[train] = operation
        for use in instance.trains[train][operation].resources:
            others = [at for at, free in free_from[use.resource].items() if free > time]
            if blockers := {holder.get(use.resource, train), *others} - {train}:
                yield f"train {train} takes {use.resource} at {time} from train {min(blockers)}"
            holder[use.resource] = train
