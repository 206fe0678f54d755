"""Finished solves are let go, so that a server's memory stays level."""

import gc
import threading
import weakref

import pytest

from solver import check_plan
from solver.engines.timetable.engine import TimetableEngine
from solver.io import plan_to_json
from solver.jobs import Request, WorkerPool
from solver.jobs.pool import PLANS_AT_HAND
from solver.jobs.worker import own_solver, run_item
from solver.jobs.worker_process import work_item
from solver.model.plan import PlanCall
from solver.runtime.garbage_collection import without_garbage_collection
from tests.jobs.scripted_solver import SCRIPTED
from tests.jobs.waiting import wait_for
from tests.railways import delay, make_plan, railway, scenario, train

NETWORK = railway("AB", train("1", "A 08:00, B 08:05"))
REQUEST = Request(NETWORK, scenario())


@pytest.fixture
def pool():
    with WorkerPool(0, solver=SCRIPTED, jobs_kept=2 * PLANS_AT_HAND) as pool:
        yield pool


def test_a_worker_keeps_no_engine_after_a_solve(monkeypatch):
    engines, reports, make = [], [], TimetableEngine.__init__

    def making(engine, *arguments):
        engines.append(weakref.ref(engine))
        make(engine, *arguments)

    monkeypatch.setattr(TimetableEngine, "__init__", making)
    order = work_item(Request(NETWORK, scenario(delay("1", "A", 3, "07:55"))))
    with without_garbage_collection():
        run_item(own_solver(), order, threading.Event(), lambda kind, _: reports.append(kind))
        assert reports[-1] == "done" and engines
        wait_for(lambda: not any(engine() for engine in engines))


def test_only_the_latest_plans_stay_at_hand_and_the_others_come_back(pool):
    plans, jobs = [], []
    for cost in range(3 * PLANS_AT_HAND):
        plan = make_plan(NETWORK, scenario(), objective=cost)
        plans.append(weakref.ref(plan))
        jobs.append(pool.adopt(REQUEST, plan))
    assert sum(plan() is not None for plan in plans) == PLANS_AT_HAND
    assert not any(map(pool.poll, jobs[:PLANS_AT_HAND]))

    for cost, job in list(enumerate(jobs))[PLANS_AT_HAND:]:
        plans.append(weakref.ref(back := pool.poll(job).plan))
        assert (back.objective, back.trains) == (cost, plan.trains)
    del plan
    assert sum(plan() is not None for plan in plans) == PLANS_AT_HAND


def test_checking_and_writing_a_plan_leave_no_record_for_each_call():
    def records():
        gc.collect()
        return sum(type(one) is PlanCall for one in gc.get_objects())

    plan = make_plan(NETWORK, scenario())
    vars(plan).pop("_trains", None)
    before = records()
    assert check_plan(NETWORK, scenario(), plan).ok and plan_to_json(plan)
    assert records() == before
