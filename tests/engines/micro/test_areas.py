"""Only what a plan changes is worked on at micro level, and the rest stands."""

from dataclasses import replace

import pytest

from solver import advance, check_plan, read_network, read_scenario, reschedule, samples
from solver.engines.micro import event_graph, refine_plan, scope
from solver.engines.micro.layout.blocking_times import blocking_times
from solver.engines.micro.operations.area import Area, TracedPlan
from solver.engines.micro.operations.plans import plan_from, schedule_from
from tests.engines.micro.line import EIGHT, micro, two_following
from tests.engines.timetable.solving import solve
from tests.railways import blockage, delay, railway, station, train, with_spares
from tests.solvable_cases import solvable_case


@pytest.fixture
def opened(monkeypatch):
    """Every network counts as large. It lists the areas as they are opened."""
    found, expand = [], refine_plan.Expansion
    for module in (scope, event_graph):
        monkeypatch.setattr(module, "FEW_RUNS", 0)
    monkeypatch.setattr(
        refine_plan,
        "Expansion",
        lambda *given: found.append((expand(*given), given)) or found[-1][0],
    )
    return found


def trains_in(area):
    calls = area.traced.problem.network.calls
    return {calls.train_ids[at] for at in calls.train[area.rows]}


def test_a_train_is_opened_from_where_it_is_late_and_others_not_at_all(opened):
    network = railway(
        "ABCD",
        train("1", "A 08:00, B 08:10-08:11, C 08:20-08:21, D 08:30"),
        train("2", "A 08:30, B 08:40-08:41, C 08:50-08:51, D 09:00"),
    )
    plan = solve(network, micro(delay("1", "C", 3, "07:50")))
    area = opened[0][0].area
    assert (trains_in(area), area.runs["row"].tolist()) == ({"1"}, [1, 2])
    assert (plan.objective, plan.bound) == (6, None)


def test_the_area_grows_to_a_train_that_is_in_the_way(opened, monkeypatch):
    # With train 2 fixed, train 1 has to follow it. Once it is opened, it waits a moment instead.
    monkeypatch.setattr(scope, "runs_to_repair", lambda at, _: at.plan.departure == EIGHT + 240)
    plans, case = [], micro(delay("1", "A", 4, "07:50"))
    reschedule(two_following(), case, work_limit=1, on_plan=plans.append)
    assert [trains_in(expansion.area) for expansion, _ in opened] == [{"1"}, {"1", "2"}]
    assert plans[0].objective > plans[-1].objective == 8.8


def test_a_train_past_the_signal_to_a_track_without_a_platform_does_not_turn_there():
    # At 08:04:50 train 1 is running into track 2 of B, so it can only wait: 55 minutes, twice.
    network = railway(
        [station("A", 4), station("B", 2, platforms=1), station("C", 4)],
        train("1", "A 08:00, (B) 08:05, C 08:10", next="2"),
        train("2", "C 09:30, B 09:35-09:36, A 09:41"),
    )
    case = micro(blockage("B", "C", "08:04:50", "09:00"), weights={"cancel": 1})
    assert solve(network, case.model_copy(update={"level": "macro"})).objective == 2
    plans = []
    plan = solve(network, case, on_plan=plans.append)
    assert (plans[0].objective, plan.trains["1"][1].track) == (110, 2)
    assert not any("pin" in note for note in plan.notes)


@pytest.mark.parametrize(
    "seed", [pytest.param(at, marks=[pytest.mark.slow] * (at > 5)) for at in range(4, 14)]
)
def test_any_area_of_a_sound_plan_holds_that_plan_at_its_cost(opened, seed):
    network, case = solvable_case(seed)
    network, case = with_spares(network, seed), case.model_copy(update={"level": "micro"})
    plan = solve(network, case, work_limit=1)
    expansion, (area, *rest) = opened[-1]
    times = blocking_times(expansion.paces, plan.calls)
    traced = TracedPlan(area.traced.problem, area.traced.graph, times)
    assert not traced.untraced().any()
    for rows in (scope.runs_to_repair(traced, 0), network.calls.train % 3 == 0):
        again = refine_plan.Expansion(Area(traced, rows), *rest)
        schedule = schedule_from(again)
        assert (schedule.faults, schedule.conflicts) == (0, [])
        assert again.area.settled_cost + schedule.cost == pytest.approx(plan.objective, abs=0.01)
        assert check_plan(network, case, replace(plan, calls=plan_from(again, schedule))).ok


@pytest.mark.slow
def test_the_clock_advances_in_an_area(opened):
    network, case = read_network("oss"), read_scenario(samples()["oss"].scenarios["case-1"])
    plan = solve(network, case, work_limit=1)
    assert (
        solve(network, advance(network, case, plan, "07:02"), work_limit=1).objective
        <= plan.objective * 1.01
    )


@pytest.mark.parametrize("sample", ["oss", pytest.param("den-bosch", marks=pytest.mark.slow)])
def test_the_samples_work_a_single_track_on_wrong_line_routes(sample):
    network, case = read_network(sample), read_scenario(samples()[sample].scenarios["one-track"])
    calls = [call for own in solve(network, case, work_limit=1).trains.values() for call in own]
    wrong = [call for call in calls if (call.route or "").endswith("-w")]
    closed = case.disruptions[0]
    assert {(call.station, call.line_track) for call in wrong} == {(closed.between[0], 2)}
    assert all(call.arrival or call.departure for call in calls)
