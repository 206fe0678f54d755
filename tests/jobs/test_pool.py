import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from solver.analysis.sweeps import Sweep
from solver.jobs import Request, WorkerPool
from solver.model.errors import InputError
from tests.jobs.scripted_solver import BROKEN, SCRIPTED
from tests.jobs.waiting import wait_for
from tests.railways import make_plan, railway, scenario, train

NETWORK = railway("AB", train("1", "A 08:00, B 08:05"))


@pytest.fixture(scope="module")
def pool():
    with WorkerPool(solver=SCRIPTED, queue_limit=3, jobs_kept=6, patience=60) as pool:
        yield pool


def submit(pool, name="", network=NETWORK, **options):
    return pool.submit(Request(network, scenario(name=name), **options))


def ended(pool, job_id):
    wait_for(lambda: not pool.poll(job_id).is_active)
    return pool.poll(job_id)


def with_a_plan(pool, name, **options):
    job_id = submit(pool, name, **options)
    wait_for(lambda: pool.poll(job_id).plan)
    return job_id


def test_a_job_is_solved_in_another_process(pool):
    job = ended(pool, submit(pool))
    assert (job.state, job.plan.objective, job.plan_number) == ("done", 10, 2)
    assert job.progress.activity == "searching"
    assert int(job.plan.notes[0]) != os.getpid()
    assert pool.status() == (1, 0, None)


def test_a_worker_keeps_the_network_and_gets_the_last_plan(pool):
    network = railway("AB", train("1", "A 08:00, B 08:05"))
    first = ended(pool, submit(pool, network=network)).plan
    second = ended(pool, submit(pool, network=network, start_from=first)).plan
    assert first.notes[1:] == ("solve 1", "from None")
    assert second.notes[1:] == ("solve 2", "from 10.0")


def test_stop_keeps_the_best_plan_and_spares_the_next_job(pool):
    first, second = with_a_plan(pool, "endless"), submit(pool, "endless")
    pool.stop(first)
    job = ended(pool, first)
    assert (job.state, job.plan.objective) == ("stopped", 10)
    wait_for(lambda: pool.poll(second).plan)
    assert pool.poll(second).state == "running"
    pool.stop(second)
    ended(pool, second)


def a_sweep(pool, name=""):
    plan = make_plan(NETWORK, scenario(), objective=7.0)
    return submit(pool, name, sweep=Sweep("threshold", (60, 120)), start_from=plan)


def test_a_sweep_reports_points_around_the_given_plan(pool):
    job = ended(pool, a_sweep(pool))
    assert (job.state, job.plan, job.plan_number) == ("done", None, 0)
    assert [point[:2] for point in job.points] == [(60, 7), (120, 7)]


def test_a_sweep_that_is_stopped_or_fails_keeps_its_points(pool):
    job_id = a_sweep(pool, "endless")
    wait_for(lambda: pool.poll(job_id).points)
    pool.stop(job_id)
    stopped, failed = ended(pool, job_id), ended(pool, a_sweep(pool, "impossible"))
    assert (stopped.state, len(stopped.points)) == ("stopped", 1)
    assert (failed.state, len(failed.points), failed.problem) == (
        "failed",
        1,
        "train 1 is stranded",
    )


def test_jobs_wait_in_a_bounded_queue(pool):
    running = with_a_plan(pool, "endless")
    waiting = [submit(pool) for _ in range(3)]
    assert [pool.poll(job_id).ahead for job_id in waiting] == [1, 2, 3]
    with pytest.raises(InputError, match="3 solves are waiting"):
        submit(pool)
    pool.stop(waiting[0])
    pool.stop(running)
    assert [ended(pool, job_id).state for job_id in waiting] == ["stopped", "done", "done"]
    assert pool.poll(waiting[0]).plan is None


def test_a_job_that_gives_way_ends_when_another_waits(pool):
    background = with_a_plan(pool, "endless", gives_way=True)
    assert ended(pool, submit(pool)).state == "done"
    assert pool.poll(background).state == "stopped"


@pytest.mark.parametrize(("name", "words"), [("impossible", "stranded"), ("bug", "oops")])
def test_a_failure_is_explained(pool, name, words):
    job = ended(pool, submit(pool, name))
    assert job.state == "failed"
    assert words in job.problem


def test_a_dead_worker_is_replaced_and_its_plan_kept(pool):
    doomed, behind = submit(pool, "crash"), submit(pool)
    lost, after = ended(pool, doomed), ended(pool, behind)
    assert (lost.state, lost.plan.objective) == ("failed", 20)
    assert "has been replaced" in lost.problem
    assert after.state == "done"
    assert after.plan.notes[0] != lost.plan.notes[0]


def test_only_the_jobs_last_asked_about_are_remembered(pool):
    watched, ignored = (ended(pool, submit(pool)).id for _ in range(2))
    for _ in range(7):
        ended(pool, submit(pool))
        assert pool.poll(watched)
    assert pool.poll(ignored) is None


def test_a_worker_that_ignores_stop_is_ended():
    with WorkerPool(solver=SCRIPTED, patience=0.1) as pool:
        pool.stop(job_id := with_a_plan(pool, "deaf"))
        job = ended(pool, job_id)
    assert (job.state, job.plan.objective, job.problem) == ("stopped", 20, None)


def test_a_worker_that_cannot_start_fails_its_jobs():
    with WorkerPool(solver=BROKEN) as pool:
        assert "no compiler cache" in ended(pool, submit(pool)).problem
        assert pool.status().ready == 0


PARENT = """
import sys
from solver.jobs import WorkerPool
from tests.jobs.test_pool import SCRIPTED, with_a_plan
pool = WorkerPool(solver=SCRIPTED)
print(pool.poll(with_a_plan(pool, "deaf")).plan.notes[0], flush=True)
sys.stdin.read()
"""


@pytest.mark.skipif(sys.platform == "win32", reason="workers do not inherit the pipe on Windows")
def test_a_killed_parent_leaves_no_worker_behind():
    root, pipe = Path(__file__).parents[2], subprocess.PIPE
    with subprocess.Popen([sys.executable, "-c", PARENT], cwd=root, stdin=pipe, stdout=pipe) as own:
        worker = int(own.stdout.readline())
        own.kill()
        try:  # the worker holds the same output open, so it ends only when the worker has
            assert own.communicate(timeout=60)[0] == b""
        except subprocess.TimeoutExpired:
            os.kill(worker, signal.SIGTERM)
            raise
