"""What holds for any input, tried on generated cases."""

import random
import re
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver.checking import check_network
from solver.checking.columns import overlapping_pairs
from solver.checking.plan_check import RULES
from solver.model.network.rules import Rules
from solver.model.plan import PlanTable
from solver.model.scenario.validation import validate_scenario
from solver.pipeline.check import check_plan
from tests.railways import broken_rules, edit_call, make_plan, random_case, scenario

pytestmark = pytest.mark.slow

quick = settings(max_examples=30, derandomize=True, deadline=None, database=None)
seeds = st.integers(0, 10_000)
times = st.none() | st.integers(0, 40_000)
tracks = st.none() | st.integers(0, 5)


@settings(quick, max_examples=200)
@given(st.lists(st.tuples(st.integers(0, 2), st.integers(-9, 9), st.integers(0, 6)), max_size=12))
def test_overlapping_pairs_agrees_with_trying_every_pair(spans):
    group, start, length = np.array(spans, dtype=np.int64).reshape(-1, 3).T
    end = start + length
    expected = [
        (a, b)
        for a, b in combinations(range(len(spans)), 2)
        if group[a] == group[b] and start[a] < end[b] and start[b] < end[a]
    ]
    pairs = zip(*overlapping_pairs(group, start, end), strict=True)
    assert sorted(tuple(sorted(pair)) for pair in pairs) == expected


@quick
@given(seeds)
def test_a_generated_timetable_can_be_run_until_its_disruptions_hit_it(seed):
    network, case = random_case(seed)
    validate_scenario(network, case)
    assert check_network(network) == ()
    assert broken_rules(network, scenario()) == set()
    assert broken_rules(network, case) & {"closed_track", "held_departure", "speed_limit"}


def test_a_seed_always_gives_the_same_case():
    (network, case), (again, same) = random_case(7), random_case(7)
    assert (network.stations, network.trains, case) == (again.stations, again.trains, same)
    assert network.trains != random_case(8)[0].trains


@quick
@given(seeds, st.sampled_from([-60, -1, 1, 60]))
def test_no_moved_event_goes_unnoticed_on_an_undisturbed_day(seed, seconds):
    (network, _), rng = random_case(seed), random.Random(seed)
    plan, number = make_plan(network, scenario()), rng.choice(list(network.trains))
    place = rng.randrange(1, len(plan.trains[number]))
    moved = edit_call(plan, number, place, arrival=plan.trains[number][place].arrival + seconds)
    violations = check_plan(network, scenario(), moved).violations
    assert ("past", (number,)) in [(one.rule, one.trains) for one in violations]


@settings(quick, max_examples=60)
@given(seeds, st.data())
def test_any_garbled_plan_gets_the_same_verdict_in_any_train_order(seed, data):
    network, case = random_case(seed)
    plan, numbers = make_plan(network, case), st.sampled_from(list(network.trains))
    garbage = {"arrival": times, "departure": times, "track": tracks, "line_track": tracks}
    garbage |= {"turns_to": st.none() | numbers, "yard": st.booleans(), "skipped": st.booleans()}
    garbage |= {"unit_of": st.none() | numbers, "spare": st.booleans()}
    for field in data.draw(st.lists(st.sampled_from(list(garbage)), min_size=1, max_size=6)):
        place, value = data.draw(st.sampled_from([0, 1, -1])), data.draw(garbage[field])
        plan = edit_call(plan, data.draw(numbers), place, **{field: value})
    backwards = PlanTable.from_trains(dict(reversed(list(plan.trains.items()))))
    verdict = check_plan(network, case, plan)
    assert verdict == check_plan(network, case, replace(plan, calls=backwards))
    for violation in verdict.violations:
        assert all(number in violation.message for number in violation.trains)


def test_the_manual_names_every_rule_and_gives_every_default():
    pages = (Path(__file__).parents[2] / "docs" / page for page in ("reference/rules.md",))
    manual = "".join(page.read_text(encoding="utf-8") for page in pages)
    assert [rule.__name__ for rule in RULES if f"`{rule.__name__}`" not in manual] == []
    for rule, default in Rules().model_dump().items():
        assert re.search(rf"\| `{rule}` \| `?{default}`? \|", manual), rule
