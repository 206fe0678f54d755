import threading

import pytest

from solver.engines.micro.dispatch.arrays import ProblemArrays
from solver.engines.micro.dispatch.paths import path_of
from solver.engines.micro.dispatch.problem import (
    FOREVER,
    DispatchProblem,
    Operation,
    Point,
    Requirement,
    Reservation,
    Wait,
)
from solver.engines.micro.dispatch.schedule import Schedule
from solver.engines.micro.dispatch.search import Dispatcher
from solver.engines.micro.dispatch.workspace import Workspace
from tests.engines.micro.dispatch.problems import (
    assert_sound,
    chains,
    dispatched,
    empty,
    random_line,
    step,
    work,
)


@pytest.fixture
def no_milp(monkeypatch):
    monkeypatch.setattr(Dispatcher, "_solve_whole", lambda *_: None)


def times(schedule):
    assert_sound(schedule)
    return [path.times for path in schedule.paths]


def schedule_of(problem, *paths):
    return Schedule(problem, [path_of(problem, *path) for path in paths])


def repaired(start):
    dispatcher = Dispatcher(start, 0, 10, lambda: None)
    assert dispatcher.find_schedule(work(100))
    return dispatcher.best


def test_the_dearer_train_goes_first(no_milp):
    slow = [step(20, 0), step(0, due=20)]
    fast = [step(5, 0, opens=2), step(0, due=7, weight=3)]
    best = dispatched(chains(slow, fast)).best
    assert (times(best), best.cost) == ([[8, 28, 28], [2, 7, 7]], 8)


def test_a_train_waits_for_a_reservation_or_goes_round_it(no_milp):
    def cost(detour):
        train = [[step(10, 0), step(detour, 1)], step(0, due=10)]
        return dispatched(chains(train, reservations=[Reservation(0, 5, 30, 9)])).best.cost

    assert (cost(detour=25), cost(detour=60)) == (15, 30)


@pytest.mark.parametrize(
    ("stopping", "expected"), [(0.0, [0, 30, 35, 35]), (25.0, [20, 30, 35, 35])]
)
def test_a_train_that_may_not_linger_pays_for_leaving_late(no_milp, stopping, expected):
    # The second block is taken until 30. Leaving 20 late avoids the stop in the first.
    first = [step(10, 0, most=10, due=0), step(12, 0, due=0, cost=stopping)]
    train = [first, step(5, 1), step(0, due=15)]
    assert times(dispatched(chains(train, reservations=[Reservation(1, 0, 30, 9)])).best) == [
        expected
    ]


def test_a_deadline_holds_a_train_back_at_its_start(no_milp):
    train = [step(10, 0, deadline=(2, 18)), step(5, 1), step(0, due=0)]
    best = dispatched(chains(train, reservations=[Reservation(1, 0, 30, 9)])).best
    assert times(best) == [[17, 30, 35, 35]]


@pytest.mark.parametrize(("limit", "leaves"), [(40, 45), (39, 0)])
def test_a_connection_is_kept_until_it_lapses(no_milp, limit, leaves):
    feeder, waiting = Point((0,)), Point((1,))
    wait = Wait(feeder, waiting, 5, ((feeder, limit),))
    problem = chains([step(1, opens=40, closes=40)], [step(1, due=0)], waits=[wait])
    assert times(dispatched(problem).best)[1][0] == leaves


def test_a_feeder_that_nobody_can_wait_for_comes_early_enough_or_too_late(no_milp):
    def arrival(opens):
        wait = Wait(Point((0,)), Point(time=30), 5, ((Point((0,)), 40),))
        return times(dispatched(chains([step(1, opens=opens, due=0)], waits=[wait])).best)[0][0]

    assert [arrival(opens) for opens in (25, 26, 45)] == [25, 41, 45]


def test_a_conflict_is_repaired_by_waiting_and_the_paths_are_kept():
    ways = [step(10, 0), step(10, 1)]
    problem = chains([ways], [[way | {"opens": 4} for way in ways]])
    best = repaired(schedule_of(problem, ([0], [0, 10]), ([2], [4, 14])))
    assert times(best) == [[0, 10], [11, 21]]


def test_trains_that_would_block_each_other_change_order():
    # One comes in over the throat (1) to the platform (0) just before the other has left by it.
    leaving = [step(20, 0, closes=0), step(5, 1)]
    coming = [step(5, 1, opens=18), step(5, 0)]
    start = schedule_of(chains(leaving, coming), ([0, 1], [0, 20, 25]), ([2, 3], [18, 23, 28]))
    assert times(repaired(start)) == [[0, 20, 25], [26, 31, 36]]


def test_a_start_that_does_a_task_twice_is_repaired():
    unit = [[step(5, tasks=(0,)), step(5, cost=3.0)]]
    problem = chains(unit, unit, tasks=[Requirement(10.0)])
    best = repaired(schedule_of(problem, ([0], [0, 5]), ([2], [0, 5])))
    assert_sound(best)
    assert best.cost == 3


@pytest.mark.parametrize("price", [1e-9, 1.0, 1e15])
def test_a_required_task_is_done_whatever_it_costs(no_milp, price):
    unit = [[step(1), step(1, tasks=(0,), cost=price)]]
    assert dispatched(chains(unit, tasks=[Requirement(required=True)])).best.cost == price


def test_a_unit_does_not_go_round_a_circle_for_its_rewards(no_milp):
    def operation(tail, head, *tasks):
        return Operation(tail, head, 0, 0, 100, 1, tasks=tasks)

    operations = [operation(0, 1), operation(1, 2, 0), operation(2, 1, 1)]
    operations += [operation(1, 3), operation(2, 3)]
    tasks = [Requirement(10.0), Requirement(7.0)]
    best = dispatched(DispatchProblem(operations, range(4), [0], frozenset([3]), tasks)).best
    assert (best.paths[0].operations, best.cost) == ((0, 1, 4), 7)


def test_a_unit_with_no_way_at_all_proves_that_there_is_no_schedule(no_milp):
    problem = chains([step(10, 0, closes=5)], [step(1, 1)], reservations=[Reservation(0, 8, 30, 9)])
    dispatcher = dispatched(problem)
    assert (dispatcher.best, dispatcher.finished) == (None, True)


def test_a_unit_keeps_clear_of_a_needless_change(no_milp):
    problem = chains([[step(5, 0, dislike=1), step(5, 1)], step(0, due=0)])
    best = dispatched(problem, schedule_of(problem, ([0, 2], [0, 5, 5]))).best
    assert best.paths[0].operations == (1, 2)


def test_an_inserted_unit_pushes_another_back_if_it_may():
    def placed(pushing):
        problem = chains(
            [step(10, 0, opens=8)], [step(10, 0), step(0, due=10, weight=9)], [step(0, due=99)] * 9
        )
        workspace = Workspace(ProblemArrays(problem, 10), seed=0)
        workspace.load(schedule_of(problem, ([0], [8, 18]), ([], [0]), ([], [0])))
        assert workspace.place(1, FOREVER, faults=1, pushing=pushing)
        return [path.times[0] for path in workspace.schedule().paths[:2]]

    assert (placed(pushing=0), placed(pushing=1)) == ([8, 19], [11, 0])


@pytest.mark.parametrize("seed", range(25))
def test_every_schedule_that_annealing_passes_is_sound_and_rightly_priced(seed):
    problem = random_line(seed, trains=6)
    start, workspace = repaired(empty(problem)), Workspace(ProblemArrays(problem, 10), seed)
    workspace.start_annealing(start)
    for _ in range(25):
        workspace.anneal(8, heat=100.0)
        assert_sound(now := workspace.schedule())
        dislike = workspace.prices.dislike * (now.dislike - start.dislike)
        assert workspace.status["cost"] == pytest.approx(now.cost - start.cost + dislike, abs=1e-6)
    assert workspace.improved().cost < start.cost


@pytest.mark.parametrize("seed", range(6))
def test_the_search_alone_reaches_what_the_milp_proves(seed, monkeypatch):
    problem = random_line(seed, trains=3, stations=2)
    proven = dispatched(problem, moves=1)
    assert proven.finished
    assert_sound(proven.best)
    monkeypatch.setattr(Dispatcher, "_solve_whole", lambda *_: None)
    assert dispatched(problem, moves=3000).best.cost == pytest.approx(proven.best.cost)


@pytest.mark.parametrize("scale", [1e-8, 1e9])
@pytest.mark.parametrize("seed", range(5))
def test_weights_do_not_decide_whether_there_is_a_schedule(seed, scale):
    assert_sound(repaired(empty(random_line(seed, trains=8, scale=scale))))


def test_a_work_limit_and_a_seed_give_the_same_schedule(no_milp):
    problem = random_line(1, trains=12, stations=6)
    one, again, other = (dispatched(problem, seed=at, moves=600).best.paths for at in (3, 3, 4))
    assert one == again != other


def test_a_stop_ends_the_search_at_the_next_tick(no_milp):
    stop, late_ticks = threading.Event(), []

    def tick():
        late_ticks.append(stop.is_set())
        if dispatcher.best is not None:
            stop.set()

    dispatcher = Dispatcher(empty(random_line(2, trains=12)), 0, 10, tick)
    assert dispatcher.find_schedule(work(10**9, stop))
    dispatcher.improve(work(10**9, stop), patience=10**9)
    assert stop.is_set() and not any(late_ticks)
    assert_sound(dispatcher.best)
