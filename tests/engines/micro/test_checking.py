"""Each rule of the micro level catches a plan that breaks it."""

from dataclasses import replace

import pytest

from solver import check_plan
from solver.checking import plan_cost
from solver.engines.micro.layout.routed_timetable import blocking_of
from solver.model.network.connection import Connection
from solver.pipeline.check import check_layout
from tests.engines.micro.line import EIGHT, line, micro, two_following
from tests.engines.timetable.solving import solve
from tests.railways import delay, edit_call, make_plan, train

LATE = micro(delay("1", "A", 4, "07:50"))


def routed(network, case, changes):
    plan = make_plan(network, case, changes)
    times = blocking_of(network, network.rules, plan.calls)
    return replace(plan, calls=times.plan, blocking=times.rows())


def broken(network, case, plan):
    plan = replace(plan, objective=plan_cost(network, case, plan))
    return {violation.rule for violation in check_plan(network, case, plan).violations}


def following(second):
    changes = {"1": "A 08:04 t1, B 08:05:40 t1", "2": f"A {second[0]} t2, B {second[1]} t2"}
    return routed(two_following(), LATE, changes)


def test_blocking_times_replace_the_headway():
    # 86 s until the middle block is free, and it is needed 22 s before leaving: 108 s, not 180.
    assert broken(two_following(), LATE, following(("08:05:48", "08:07:28"))) == set()
    assert broken(two_following(), LATE, following(("08:05:47", "08:07:27"))) == {
        "blocking_overlap"
    }


@pytest.mark.parametrize(
    ("changes", "rules"),
    [
        ({"route": None}, {"route"}),
        ({"route": "nowhere"}, {"route"}),
        ({"route": "B1-A1"}, {"route"}),
        ({"route": "A1-B2"}, {"route"}),
        ({"signals": (EIGHT + 265,)}, {"route"}),
        ({"signals": (EIGHT + 264, EIGHT + 315)}, {"block_running", "stated_blocking"}),
    ],
)
def test_a_run_needs_a_fitting_route_and_time_in_each_block(changes, rules):
    plan = edit_call(following(("08:06", "08:07:40")), "1", 0, **changes)
    assert broken(two_following(), LATE, plan) == rules


def test_a_macroscopic_plan_does_not_answer_a_scenario_at_micro_level():
    plan = make_plan(two_following(), micro())
    assert broken(two_following(), micro(), plan) == {"route"}


@pytest.mark.parametrize(
    "edit",
    [
        lambda rows: rows[1:],
        lambda rows: (*rows, rows[0]),
        lambda rows: (rows[0]._replace(end=0), *rows[1:]),
    ],
)
def test_the_stated_blocking_times_must_be_the_true_ones(edit):
    plan = following(("08:06", "08:07:40"))
    assert broken(two_following(), LATE, replace(plan, blocking=edit(plan.blocking))) == {
        "stated_blocking"
    }


@pytest.mark.parametrize(
    ("max_feeder_delay", "max_wait", "rules"),
    [(240, 280, {"connection"}), (239, 280, set()), (240, 279, set())],
)
def test_a_connection_holds_within_both_thresholds(max_feeder_delay, max_wait, rules):
    # The feeder is in at 08:05:40, so its passengers are ready at 08:14:40, 280 s after 08:10.
    link = Connection("1", "2", "B", 540, "A", max_feeder_delay, max_wait)
    trains = train("1", "A 08:00, B 08:00:50"), train("2", "B 08:10, A 08:11:40")
    network = line(*trains, connections=(link,))
    plan = routed(network, LATE, {"1": "A 08:04, B 08:05:40 t1", "2": "B 08:10 t2, A 08:11:40"})
    assert broken(network, LATE, plan) == rules


def test_an_overlap_that_the_timetable_has_is_excused_only_as_planned():
    trains = train("1", "A 08:00, B 08:01:40"), train("2", "A 08:01, B 08:02:40")
    network = line(*trains)
    assert [at.trains for at in check_layout(network)] == [("1", "2")]
    assert check_layout(two_following()) == ()
    assert "trains 1 and 2 both need" in solve(network, micro()).notes[-1]
    case = micro(delay("1", "A", 0.1, "07:50"))
    plan = routed(
        network, case, {"1": "A 08:00:06 t1, B 08:01:46 t1", "2": "A 08:01 t2, B 08:02:40 t2"}
    )
    assert broken(network, case, plan) == {"blocking_overlap"}
