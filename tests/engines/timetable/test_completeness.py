"""No plan that the checker accepts costs less than the bound.

All engines read one event graph, so they would agree even if it left out something that the
rules allow. These plans are made without it.
"""

import random
from dataclasses import replace
from itertools import product

import pytest

from solver import NoPlanError, check_network, check_plan
from solver.checking import plan_cost
from solver.model.clock import short_clock
from solver.model.plan import PlanCall, PlanTable
from tests.engines.timetable.solving import solve
from tests.railways import (
    blockage,
    delay,
    make_plan,
    railway,
    random_case,
    scenario,
    station,
    train,
)

pytestmark = pytest.mark.slow

CENT = 0.011
STEP = 120
DELAYS = range(0, 4 * STEP, STEP)
MORNING = 8 * 3600


def gridded_case(seed):
    """Two generated trains on A–B–C, with every time and rule a multiple of `STEP`.

    So some best plan is on that grid too. No run can be stretched, and no train is caught.
    """
    rng = random.Random(seed)

    def one(number, route):
        start = MORNING + STEP * rng.randint(0, 6)
        at = [short_clock(start + STEP * steps) for steps in (0, 2, 3, 5)]
        return train(number, f"{route[0]} {at[0]}, B {at[1]}-{at[2]}, {route[2]} {at[3]}")

    while True:
        network = railway(
            ["A", station("B", rng.choice([1, 2, 2]), yard=rng.random() < 0.4), "C"],
            one("1", "ABC"),
            one("2", rng.choice(["CBA", "CBA", "CBA", "ABC"])),
            tracks=rng.choice([1, 2]),
            **dict.fromkeys(["headway", "crossing", "platform_headway", "min_dwell"], STEP),
            shunt_time=STEP,
            turn_time=2 * STEP,
            max_delay=DELAYS[-1],
            max_extra_run=0,
        )
        if not check_network(network):
            end = short_clock(MORNING + STEP * rng.randint(3, 12))
            weights = {"cancel": rng.choice([7, 20, 100]), "new_turn": rng.choice([0, 3])}
            closed = blockage(*rng.choice(["AB", "BC"]), "07:50", end)
            return network, scenario(closed, weights=weights)


def ways_to_run(one, other, weights):
    """Each run is cancelled or has one of `DELAYS`; each end may turn to the `other` train."""
    for delays in product([None, *DELAYS], repeat=2):
        if None not in delays and delays[1] < delays[0]:
            continue
        cost = sum(weights.cancel if late is None else 2 * late / 60 for late in delays)
        made = [at for at, late in enumerate(delays) if late is not None]
        if not made:
            yield cost, ""
            continue
        calls = []
        for at in range(made[0], made[-1] + 2):
            call = one.calls[at]
            times = [call.arrival + delays[at - 1]] if at - 1 in made else []
            times += [call.departure + delays[at]] if at in made else []
            calls.append(f"{call.station} {'-'.join(map(short_clock, times))}")
        text = ", ".join(calls)
        yield cost, text
        yield cost + weights.new_turn, f"{text} >{other}"
        yield cost + weights.new_turn, f"{text} >{other} yard"


def links_up(text, other_text):
    """Spares the checker the turns to a train that starts somewhere else."""
    return ">" not in text or text.split(", ")[-1][0] == other_text[:1]


@pytest.mark.parametrize("seed", range(8))
def test_the_proven_optimum_is_the_cheapest_of_all_plans(seed):
    network, case = gridded_case(seed)
    pairs = product(
        ways_to_run(network.trains["1"], "2", case.weights),
        ways_to_run(network.trains["2"], "1", case.weights),
    )
    candidates = sorted(
        (cost + other_cost, first, second)
        for (cost, first), (other_cost, second) in pairs
        if links_up(first, second) and links_up(second, first)
    )
    cheapest = next(
        cost
        for cost, first, second in candidates
        if check_plan(network, case, make_plan(network, case, {"1": first, "2": second})).ok
    )
    plan = solve(network, case, work_limit=200)
    assert (plan.objective, plan.bound) == (cheapest, cheapest)


def neighbours(network, plan):
    """The plan with one train cancelled, or with a stretch of its late events 5 s earlier."""
    for number, calls in plan.trains.items():
        planned = network.trains[number].calls
        late = [
            (at, event)
            for at, call in enumerate(calls)
            for event in ("arrival", "departure")
            if (getattr(call, event) or 0) > (getattr(planned[at], event) or 0)
        ]
        if late:
            yield {**plan.trains, number: [PlanCall(call.station) for call in calls]}
        for first in range(len(late)):
            moved = list(calls)
            for at, event in late[first:]:
                moved[at] = moved[at]._replace(**{event: getattr(moved[at], event) - 5})
                yield {**plan.trains, number: list(moved)}


def cheaper_neighbours(network, case, plan):
    for trains in neighbours(network, plan):
        other = replace(plan, calls=PlanTable.from_trains(trains), status="feasible", bound=None)
        if (cost := plan_cost(network, case, other)) < (plan.bound or 0) - CENT:
            yield replace(other, objective=cost)


def test_no_small_change_to_a_plan_beats_its_bound():
    tried = 0
    for seed in range(100, 125):
        network, case = random_case(seed)
        case = case.model_copy(update={"strategy": "foresight"})
        try:
            plan = solve(network, case)
        except NoPlanError:
            continue
        for other in cheaper_neighbours(network, case, plan):
            tried += 1
            assert not check_plan(network, case, other).ok, f"seed {seed}"
    assert tried >= 150


def test_the_engine_may_stretch_a_run_as_far_as_the_checker_allows():
    network = railway(
        ["A", station("B", 1), "C"],
        train("1", "A 08:00, B 08:05-08:06, C 08:11"),
        train("2", "A 08:10, B 08:15-08:16, C 08:21"),
        **{"max_extra_run": 0, "brake_loss": 20, "start_loss": 10},
    )
    case = scenario(delay("1", "B", 10, "08:01"))
    plan = solve(network, case)
    leaves, arrives = plan.trains["2"][0].departure, plan.trains["2"][1].arrival
    assert arrives - leaves == 300 + 20 + 10
