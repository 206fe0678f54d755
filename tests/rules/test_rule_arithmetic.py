"""The engines' arithmetic on paper, and against the checker's own."""

import pytest

from solver.checking import timing
from solver.checking.case import Case
from solver.rules.headways import line_headways, platform_headways
from solver.rules.minimum_times import least_dwells, least_runs, least_turns, least_yard_turns
from tests.railways import make_plan, railway, random_case, scenario, section, station, train

LINE = railway(
    [station("A", headway=90), "B", "C", "D"],
    train("1", "A 08:00, B 08:01:40-08:02, (C) 08:05-08:06, D 08:11"),
    sections=[section("A", "B", headway=100), section("B", "C"), section("C", "D")],
    supplement=0.29,
)


def test_a_run_may_use_its_supplement_in_whole_seconds():
    # 29% of 100, 180 and 300 s are 29, 52.2 and 87 s.
    assert least_runs(LINE.calls, LINE.rules)[:3].tolist() == [71, 128, 213]


def test_a_short_stop_stays_short_and_a_pass_needs_no_wait():
    assert least_dwells(LINE.calls, LINE.rules)[1:3].tolist() == [20, 0]


def test_only_a_planned_turn_may_be_shorter_than_the_rule():
    assert least_turns(LINE.rules, [200, 200, 400], [True, False, True]).tolist() == [200, 300, 300]
    assert least_yard_turns(LINE.rules, 90) == 2 * 120 + 90


def test_a_place_s_own_headway_comes_before_the_rule():
    assert line_headways(LINE, LINE.rules).tolist() == [100, 180, 180]
    assert platform_headways(LINE, LINE.rules).tolist() == [90, 180, 180, 180]


@pytest.mark.parametrize("seed", range(10))
def test_the_checker_works_out_the_same(seed):
    network, _ = random_case(seed)
    case = Case(network, scenario(), make_plan(network, scenario()))
    runs, dwells = (least(network.calls, network.rules) for least in (least_runs, least_dwells))
    assert (runs == timing.shortest_runs(case))[case.departs].all()
    assert (dwells == timing.shortest_dwells(case))[case.through].all()
