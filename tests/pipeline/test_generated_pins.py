"""Pins and the clock on generated railways. `solve` has each plan checked."""

import random
from dataclasses import replace

import pytest

from solver import PinClashError, advance
from solver.engines.timetable.graph.build import build_graph
from solver.engines.timetable.problem.first_problem import first_problem
from solver.engines.timetable.textbook.solve import solve_textbook
from tests.engines.timetable.solving import AMPLE_SECONDS, solve
from tests.engines.timetable.test_generated import ALL_DAY, CENT
from tests.pipeline.drawing import as_driven, changed, pin_kept_by, random_pin, with_new_estimates
from tests.railways import random_case

pytestmark = pytest.mark.slow


def drawn(seed, **fields):
    """With every measure allowed, so that there is a plan."""
    network, case = random_case(seed)
    start = min(disruption.start for disruption in case.disruptions)
    return random.Random(seed), network, changed(case, measures={}, **fields), start


def textbook_optimum(network, case, **changes):
    graph, findings = build_graph(replace(first_problem(network, case), **changes)), []
    solve_textbook(graph, AMPLE_SECONDS, 0, findings.append)
    assert findings[-1].finished
    return None if findings[-1].paths is None else graph.cost(findings[-1].paths)


@pytest.mark.parametrize("seed", range(20))
def test_whatever_a_plan_does_can_be_pinned(seed):
    rng, network, case, start = drawn(seed)
    plan = solve(network, case, work_limit=1)
    pins = [pin_kept_by(rng, network, plan, start) for _ in range(4)]
    pinned = solve(network, changed(case, pins=pins))
    if case.strategy == "foresight" and pinned.recovery >= plan.recovery:
        assert (pinned.bound or 0) <= plan.objective + CENT


@pytest.mark.parametrize("seed", range(10, 25))
def test_the_textbook_model_agrees_on_bounds_and_on_clashes(seed):
    rng, network, case, start = drawn(seed, strategy="foresight")
    case = changed(case, pins=[random_pin(rng, network, start) for _ in range(2)])
    try:
        plan = solve(network, case)
    except PinClashError as clash:
        if "however long the recovery" in str(clash):
            others = frozenset({0, 1}) - set(clash.pins)
            assert textbook_optimum(network, case, recovery=ALL_DAY, left_out=others) is None
    else:
        optimum = textbook_optimum(network, case, recovery=plan.recovery)
        assert (plan.bound or 0) - CENT <= optimum <= plan.objective + CENT


@pytest.mark.parametrize(
    ("seed", "level"), [*((seed, "macro") for seed in range(20)), (1, "micro"), (2, "micro")]
)
def test_there_is_a_plan_however_the_estimates_change(seed, level):
    rng, network, case, clock = drawn(seed, level=level)
    plan = solve(network, case, work_limit=1)
    for _ in range(3):
        clock += rng.choice([0, 45, 200, 420, 900, 1500])
        followed = as_driven(rng, network, case, plan) if level == "macro" and seed % 2 else plan
        case = with_new_estimates(rng, advance(network, case, followed, clock))
        plan = solve(network, case, work_limit=1)
        assert events_before(plan, clock) == events_before(followed, clock)


def events_before(plan, clock):
    return {
        (number, place, event, time, call.track)
        for number, calls in plan.trains.items()
        for place, call in enumerate(calls)
        for event, time in enumerate((call.arrival, call.departure))
        if time is not None and time < clock
    }
