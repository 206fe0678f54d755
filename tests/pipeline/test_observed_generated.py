"""Whatever is observed on a generated railway, the plan goes on from it."""

import random

import pytest

from solver import NoPlanError, advance, check_plan, replan
from solver.io import parse_plan, plan_to_json
from solver.model.clock import short_clock
from solver.model.scenario import Measures
from tests.engines.timetable.solving import solve
from tests.pipeline.drawing import changed
from tests.random_railways import random_case, with_spares

pytestmark = pytest.mark.slow


def random_observations(rng, network, now):
    """Trains run early or late as they please, with no regard for one another."""
    for train in network.trains.values():
        if rng.random() < 0.35:
            continue
        if rng.random() < 0.08:
            yield {"train": train.id, "cancelled": True}
            continue
        late, visits = rng.choice([0, 0, -90, 45, 200, 600, 1500]), {}
        for call in train.calls:
            visits[call.station] = visits.get(call.station, 0) + 1
            seen = {}
            for event, due in (("arrival", call.arrival), ("departure", call.departure)):
                late += rng.choice([0, 0, 0, -20, 30, 400 * (rng.random() < 0.2)])
                if due is not None and due + late < now + 900 and rng.random() < 0.6:
                    seen[event] = short_clock(due + late)
            if call.stop and call.arrival and call.departure and rng.random() < 0.03:
                seen["skipped"] = True
            elif call.departure and "departure" not in seen and rng.random() < 0.01:
                seen["cancelled"] = True
            if seen:
                yield {
                    "train": train.id,
                    "station": call.station,
                    "visit": visits[call.station],
                } | seen


def observed_case(seed):
    rng = random.Random(f"observed {seed}")
    network, case = random_case(seed)
    network = with_spares(network, seed) if rng.random() < 0.2 else network
    starts = sorted(train.calls[0].departure for train in network.trains.values())
    now = rng.choice(starts) + rng.randint(0, 900)
    changes = {
        "now": short_clock(now),
        "observed": list(random_observations(rng, network, now)),
        "disruptions": case.disruptions if rng.random() < 0.5 else [],
        "measures": case.measures if rng.random() < 0.2 else {},
        "flexibility": {} if rng.random() < 0.2 else None,
        "resources": rng.choice([[], [], [], ["stock"], ["crew"], ["stock", "crew"]]),
    }
    return rng, network, changed(case, **changes)


def assert_facts_stand(network, case, plan):
    for seen in case.observed:
        calls = [call for call in plan.trains[seen.train] if call.station == seen.station]
        for event in ("arrival", "departure"):
            if (time := getattr(seen, event)) is not None and time < case.now:
                assert getattr(calls[seen.visit - 1], event) == time


@pytest.mark.parametrize("seed", range(40))
def test_there_is_a_checked_plan_in_which_every_fact_stands(seed):
    rng, network, case = observed_case(seed)
    try:
        plan = solve(network, case, work_limit=1)
    except NoPlanError:
        assert case.measures != Measures()
        return
    assert_facts_stand(network, case, plan)
    assert check_plan(network, case, parse_plan(plan_to_json(plan).encode(), "plan")).ok
    later = advance(network, case, plan, case.now + rng.choice([60, 600]))
    assert_facts_stand(network, later, solve(network, later, work_limit=1))


@pytest.mark.parametrize("seed", range(100, 110))
def test_the_next_message_gets_a_checked_plan_whatever_it_says(seed):
    rng, network, case = observed_case(seed)
    case = changed(case, measures={}, resources=[])
    earlier, now = solve(network, case, work_limit=1), case.now + 120
    news = changed(case, now=short_clock(now), observed=[*random_observations(rng, network, now)])
    assert check_plan(network, news, replan(network, news, earlier, work_limit=1, time_limit=60)).ok
