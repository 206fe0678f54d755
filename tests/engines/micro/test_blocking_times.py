from itertools import accumulate

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver.engines.micro.layout.routed_timetable import planned_blocking
from solver.model.network.block_times import Paces, spread, spread_each
from tests.engines.micro.line import blocked, line, micro
from tests.engines.timetable.solving import solve
from tests.railways import train

ONE = train("1", "A 08:00, B 08:01:40")


def test_each_section_is_blocked_from_setup_to_release():
    assert blocked(solve(line(ONE), micro()), "1") == {
        "A.1": (-120, 11),  # from the yard, until cleared and released
        "A.w": (-22, 16),  # no approach from a stand; released alone, 5 s into its block
        "l1": (-22, 36),
        "l2": (-22, 86),  # 25 s of approach; the open line is released as a whole block
        "l3": (-22, 86),
        "B.w": (3, 96),  # 50 s of approach
        "B.1": (3, 231),
    }


def test_a_platform_is_held_through_a_turn_by_one_unit():
    plan = solve(line(ONE._replace(next="2"), train("2", "B 08:10, A 08:11:40")), micro())
    assert (blocked(plan, "1")["B.1"], blocked(plan, "2")["B.1"]) == ((3, 600), (600, 611))
    assert {row.unit for row in plan.blocking} == {"1"}


def test_a_platform_is_held_through_a_dwell():
    plan = solve(line(train("1", "A 08:00, B 08:01:40-08:05, A 08:06:40")), micro())
    assert blocked(plan, "1")["B.1"] == (3, 311)


def test_the_rules_set_each_margin():
    rules = {"setup_time": 1, "sight_time": 2, "approach_time": 4, "clearing_time": 5}
    plan = solve(line(ONE, release_time=10, **rules), micro())
    assert blocked(plan, "1")["l2"] == (25 - 7, 75 + 15)


def test_accelerating_and_braking_take_time_from_the_middle_block():
    # At 1 m/s² a cruise at v = 50 − √500 = 27.6 m/s gives 500 / v + v / 2 = 32 s at either end.
    network = line(ONE, acceleration=1, braking=1)
    legs = Paces(network, network.rules, network.layout).legs(0, "A1-B1")
    assert [leg.planned for leg in legs] == [32, 36, 32]


@pytest.mark.parametrize(("running_time", "least"), [(None, 80), (90, 90), (70, 80), (120, 120)])
def test_the_least_time_is_the_supplement_s_or_the_route_s(running_time, least):
    network = line(ONE, running_time=running_time, supplement=0.2)
    legs = Paces(network, network.rules, network.layout).legs(0, "A1-B1")
    assert sum(leg.least for leg in legs) == least


def test_planned_trains_avoid_each_other_s_tracks():
    network = line(ONE, train("2", "A 08:02, B 08:03:40"))
    times = planned_blocking(network, network.rules)
    assert [at.route for at in times.plan.routing if at.route] == ["A1-B1", "A2-B2"]
    assert not len(times.overlaps[0])


@settings(derandomize=True, deadline=None)
@given(st.integers(-500, 500), st.lists(st.integers(0, 99), min_size=1, max_size=8))
def test_shares_add_up_and_stay_in_proportion(total, weights):
    shares = spread(total, weights)
    assert sum(shares) == total
    twice = np.array([total, total]), np.array(2 * weights), len(weights) * np.arange(3)
    assert spread_each(*twice).tolist() == 2 * shares
    for share, weight in zip(accumulate(shares), accumulate(weights), strict=True):
        assert abs(share * sum(weights) - total * weight) <= sum(weights)
