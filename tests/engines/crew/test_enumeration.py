"""The stage against every set of duties that the checker accepts, on generated railways."""

import random
from dataclasses import replace

import pytest

from solver import reschedule
from solver.engines.crew.reschedule import task_penalties
from solver.engines.crew.tasks import Workload
from solver.model.assumed.crew import assumed_crew
from solver.model.network.crew import CrewRules, Duty
from solver.model.network.duty_calls import legs_of
from solver.model.plan.crew_consistency import crew_problems
from tests.engines.crew.shuttle import checked_cost, covered, violations
from tests.railways import random_case


def generated(seed):
    """Under the tightest rules that its duties keep, so that breaks and hours matter."""
    network, case = random_case(seed)
    crew, rng = assumed_crew(network), random.Random(seed)
    base = rng.choice(sorted(crew.bases))
    reserve = Duty("reserve", base, 8 * 3600, rng.choice([9, 10, 12]) * 3600)
    crew = replace(crew, duties={**crew.duties, reserve.id: reserve})
    for max_work in range(1800, 20_000, 600):
        tight = replace(crew, rules=CrewRules(max_work=max_work, break_time=600))
        if not crew_problems(network, tight):
            break
    network = replace(network, crew=tight)
    plan = reschedule(network, case, work_limit=1, engine="search")
    return network, case.model_copy(update={"resources": ("crew",)}), plan


def paths(work, duty, spans, tasks=()):
    """Every sequence of tasks that joins up in place and order."""
    yield tasks, spans
    place = work.roster.station[spans[-1].last] if spans else duty.base
    time = work.roster.arrival[spans[-1].last] if spans else duty.start
    for number, task in enumerate(work.tasks):
        if work.ends(task)[0] == place and time <= task.departure and task.arrival <= duty.end:
            yield from paths(work, duty, [*spans, *task.spans], (*tasks, number))


def options(network, case, plan, work, duty):
    """The least cost for each set of tasks driven and runs ridden, by the checker's word alone."""
    idle, found, straight_home = checked_cost(network, case, plan, {}), {}, None
    for tasks, spans in paths(work, duty, work.worked[duty.id]):
        own = [leg for span in spans for leg in legs_of(network, span)]
        if own and own[-1].destination != duty.base:
            own[-1] = own[-1]._replace(then="taxi")
        duties = {duty.id: tuple(own)}
        faults = violations(network, case, plan, duties)
        if any(
            f"duty {duty.id}" in (one.message[: len(duty.id) + 6].rstrip(" ,"),) for one in faults
        ):
            continue
        cost = checked_cost(network, case, plan, duties) - idle
        driven = frozenset(at for at in tasks if work.tasks[at].role == "driver")
        ridden = frozenset(work.tasks[at].spans[0].first for at in tasks if at not in driven)
        day = work.roster.day(duty, spans)
        if not tasks and day and not keeps_hours(work, duty, day):
            straight_home = cost
        else:
            found[driven, ridden] = min(cost, found.get((driven, ridden), cost))
    return found or {(frozenset(), frozenset()): straight_home}


def keeps_hours(work, duty, day):
    rested = max([duty.start, *(one.end for one in day if one.kind == "break")])
    tired = day[-1].kind == "taxi" and day[-1].end - rested > work.crew.rules.max_work
    return day[-1].end <= duty.end and not tired


def least_cost(network, case, plan, work, penalties):
    best = {(frozenset(), frozenset()): checked_cost(network, case, plan, {})}
    for duty in network.crew.duties.values():
        own, joined = options(network, case, plan, work, duty), {}
        for (driven, ridden), cost in best.items():
            for (more, rides), extra in own.items():
                if not driven & more:
                    key = driven | more, ridden | rides
                    joined[key] = min(cost + extra, joined.get(key, cost + extra))
        best = joined
    return min(
        cost + sum(penalties[at] for at in penalties.keys() - driven)
        for (driven, ridden), cost in best.items()
        if ridden
        <= {row for at in driven for span in work.tasks[at].spans for row in span.runs}
        | under_way(work)
    )


def under_way(work):
    return {row for spans in work.worked.values() for span in spans for row in span.runs}


# The seeds whose duties have few enough ways to be listed, and are upset by the disruption.
@pytest.mark.parametrize("seed", [0, 6, 7, 8, 12, 22, 24, 27, 29])
def test_the_stage_finds_the_least_cost(seed):
    network, case, plan = generated(seed)
    cover, work = covered(network, case, plan), Workload(network, case, plan)
    penalties = {at: cost for at, cost in enumerate(task_penalties(work, case, plan)) if cost}
    left = {(trip.train, trip.origin) for trip in cover.uncovered}
    firsts = {at: work.tasks[at].spans[0].first for at in penalties}
    roster = work.roster
    cost = checked_cost(network, case, plan, cover.schedule) + sum(
        penalties[at]
        for at, row in firsts.items()
        if (roster.train[row], roster.station[row]) in left
    )
    assert cost == pytest.approx(least_cost(network, case, plan, work, penalties))
