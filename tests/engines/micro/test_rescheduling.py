import threading
from dataclasses import replace
from itertools import combinations

import pytest

from solver import (
    NoPlanError,
    check_plan,
    list_turns,
    read_network,
    read_scenario,
    reschedule,
    samples,
    with_layout,
)
from solver.engines.micro import refine_plan
from solver.engines.micro.dispatch.search import Dispatcher
from solver.io import parse_plan, plan_to_json
from solver.model.network.connection import Connection
from tests.engines.micro.line import EIGHT, blocked, line, micro, two_following
from tests.engines.timetable.lines import there_and_back
from tests.engines.timetable.solving import assert_best, solve
from tests.railways import blockage, delay, railway, random_case, speed_limit, station, train
from tests.solvable_cases import solvable_case


def at_micro_level(case):
    return case.model_copy(update={"level": "micro"})


def assert_no_overlap(plan):
    by_section = {}
    for row in plan.blocking:
        by_section.setdefault(row.section, []).append(row)
    for rows in by_section.values():
        for one, other in combinations(rows, 2):
            assert one.unit == other.unit or one.end <= other.start or other.end <= one.start


def test_a_follower_leaves_on_time_and_waits_at_a_signal():
    # Train 1 frees the middle block at 326 s; 22 s of margin and 25 s of approach make 373.
    changes = {"1": "A 08:04, B 08:05:40", "2": "A 08:05, B 08:07:28"}
    plan = assert_best(two_following(), micro(delay("1", "A", 4, "07:50")), 8.8, changes)
    assert plan.trains["2"][0].signals == (EIGHT + 373, EIGHT + 423)


def test_trains_are_reordered_and_take_other_tracks():
    # Train 2 is on time. Train 1 arrives 108 s after it, which is 408 s late.
    case = micro(delay("1", "A", 5.5, "07:50"), weights={"departure": 0})
    plan = solve(two_following(), case)
    assert (plan.objective, plan.status) == (6.8, "optimal")
    assert plan.trains["1"][1].track != plan.trains["2"][1].track


def test_without_reordering_the_planned_order_stays():
    case = micro(
        delay("1", "A", 5.5, "07:50"), weights={"departure": 0}, measures={"reordering": False}
    )
    assert solve(two_following(), case).objective == 5.5 + 2.3


def test_opposing_trains_take_turns_on_a_single_line():
    # Train 1 frees B's throat 96 s after it leaves, and train 2 needs it 22 s before it leaves.
    # Its next block, 25 s on, is long free by then.
    network = line(train("1", "A 08:00, B 08:01:40"), train("2", "B 08:05, A 08:06:40"))
    changes = {"1": "A 08:03:30, B 08:05:10", "2": "B 08:05:28, A 08:07:08"}
    assert_best(network, micro(delay("1", "A", 3.5, "07:50")), 7.93, changes)


def test_a_speed_limit_lengthens_each_block():
    plan = solve(two_following(), micro(speed_limit("A", "B", 36, "07:50", "08:03")))
    assert plan.trains["1"][0].signals == (EIGHT + 50, EIGHT + 150)


def test_a_train_under_way_keeps_the_signals_that_it_has_passed():
    plan = solve(two_following(), micro(blockage("A", "B", "08:00:30", "08:08")))
    assert blocked(plan, "1") == blocked(solve(two_following(), micro()), "1")
    assert plan.trains["2"][0].departure == EIGHT + 480


@pytest.mark.parametrize(
    ("max_feeder_delay", "max_wait", "leaves"), [(240, 180, 700), (239, 180, 600), (240, 99, 600)]
)
def test_a_connection_is_kept_or_dropped_by_its_thresholds(max_feeder_delay, max_wait, leaves):
    link = Connection("1", "2", "B", 360, "A", max_feeder_delay, max_wait)
    trains = train("1", "A 08:00, B 08:01:40"), train("2", "B 08:10, A 08:11:40", category="IC")
    # The feeder's own delay is dear, so it is not held back just to be rid of the connection.
    case = micro(
        delay("1", "A", 4, "07:50"),
        weights={"cancel": 1e5},
        category_weights={"SPR": {"departure": 1000, "arrival": 1000}},
    )
    plan = solve(line(*trains, connections=(link,)), case)
    assert plan.trains["2"][0].departure == EIGHT + leaves


def test_trains_turn_short_on_the_track_that_they_came_in_on():
    network = there_and_back()
    plan = solve(network, micro(blockage("B", "C", "07:55", "10:00")))
    turns = {(at.station, at.arriving, at.departing) for at in list_turns(network, plan)}
    assert (turns, plan.objective, plan.status) == (
        {("B", "1", "2"), ("C", "2", "1")},
        216,
        "optimal",
    )
    assert plan.trains["1"][1].track == plan.trains["2"][2].track
    assert "assumed" in plan.notes[0]


def test_single_track_working_needs_routes_for_it():
    network = railway("AB", train("1", "A 08:00, B 08:05"))
    case = micro(blockage("A", "B", "07:50", "08:10", tracks=[1]))
    assert solve(network, case).objective == 0
    layout = with_layout(network).layout
    routes = {
        key: at for key, at in layout.routes.items() if (at.line_track == 1) == (at.origin == "A")
    }
    plan = solve(replace(network, layout=replace(layout, routes=routes)), case)
    assert plan.objective == 20
    assert "no routes for single-track working" in plan.notes[0]


def test_a_turn_waits_in_the_yard_to_leave_the_only_platform_free():
    network = railway(
        [station("A", 4), station("B", 1, yard=True)],
        train("1", "A 08:00, B 08:05", next="4"),
        train("2", "A 08:15, B 08:20", next="3", line="M"),
        train("3", "B 08:26, A 08:31", line="M"),
        train("4", "B 08:50, A 08:55"),
    )
    plan = solve(network, micro(delay("1", "A", 2, "07:50")))
    assert (plan.objective, plan.trains["1"][1].yard) == (4, True)


def test_a_plan_survives_its_file():
    case = micro(delay("1", "A", 4, "07:50"))
    plan = solve(two_following(), case)
    read = parse_plan(plan_to_json(plan).encode(), "plan.json")
    assert read.blocking == plan.blocking
    assert check_plan(two_following(), case, read).ok


def test_every_plan_reported_is_at_micro_level_and_a_stop_keeps_the_best():
    network, stop, plans = there_and_back(), threading.Event(), []
    case = micro(blockage("B", "C", "07:55", "10:00"))
    best = reschedule(
        network, case, on_plan=lambda plan: (plans.append(plan), stop.set()), stop=stop
    )
    assert all(check_plan(network, case, plan).ok for plan in (*plans, best))
    assert best.objective <= plans[0].objective


def test_a_stop_before_there_are_routes_gives_a_message_and_no_macroscopic_plan():
    stop = threading.Event()
    stop.set()
    with pytest.raises(NoPlanError, match="Stopped before a first plan at micro level"):
        reschedule(there_and_back(), micro(), stop=stop)


def test_the_same_seed_and_work_give_the_same_plan():
    network, case = random_case(44)
    plans = [solve(network, at_micro_level(case), work_limit=1) for _ in range(2)]
    assert plans[0].blocking == plans[1].blocking


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4, 24))
def test_generated_cases_get_a_plan_without_overlaps(seed):
    network, case = solvable_case(seed)
    assert_no_overlap(solve(network, at_micro_level(case), work_limit=1))


@pytest.mark.slow
@pytest.mark.parametrize("seed", [26, 27, 30, 32, 35, 40, 41, 57])
def test_the_search_alone_never_beats_a_proof(seed, monkeypatch):
    network, case = random_case(seed)
    proven = solve(network, at_micro_level(case), work_limit=1)
    monkeypatch.setattr(Dispatcher, "_solve_whole", lambda *_: None)
    assert proven.status == "optimal"
    assert solve(network, at_micro_level(case), work_limit=1).objective >= proven.objective


def test_a_decision_with_nothing_left_to_decide_has_a_plan():
    case = micro(delay("1", "A", 4, "07:50"), blockage("A", "B", "12:00", "12:10"))
    assert solve(two_following(), case).objective == 8.8


@pytest.mark.slow
def test_on_a_large_network_only_the_disturbed_area_is_opened(monkeypatch):
    network = read_network("limburg")
    case = read_scenario(samples()["limburg"].scenarios["helmond"])
    areas, expand = [], refine_plan.Expansion
    monkeypatch.setattr(
        refine_plan, "Expansion", lambda area, *rest: areas.append(area) or expand(area, *rest)
    )
    plan = solve(network, at_micro_level(case), work_limit=1)
    assert all(0 < len(area.runs) < area.traced.graph.open_runs / 4 for area in areas)
    assert plan.objective <= solve(network, case, work_limit=1).objective * 1.01
    assert plan.bound is None
    assert_no_overlap(
        replace(plan, blocking=[at for at in plan.blocking if at.section.startswith("Hm/")])
    )
