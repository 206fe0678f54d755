"""Runs of many cases: on this computer's workers, and on a real Dask scheduler on loopback."""

import json
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import pytest

from solver import InputError, Request, open_pool, solve_all, study_investments
from solver.jobs import Task
from tests.jobs.scripted_solver import SCRIPTED, count_up, lead_two
from tests.jobs.waiting import wait_for
from tests.railways import railway, scenario, train
from tests.workflows.test_investment import LINE, TWICE

ROOT = Path(__file__).parents[2]
NETWORK = railway("AB", train("1", "A 08:00, B 08:05"))


@pytest.fixture(scope="module")
def pool():
    with open_pool(1, solver=SCRIPTED) as pool:
        yield pool


def cases(folder, *names, network=NETWORK):
    return {name: Request(network, scenario(name=name, description=str(folder))) for name in names}


def starts(folder):
    log = folder / "starts"
    return [line.split() for line in log.read_text().splitlines()] if log.exists() else []


def ended(pool, job_id):
    wait_for(lambda: not pool.poll(job_id).is_active)
    return pool.poll(job_id)


def test_failed_cases_do_not_end_a_run(pool, tmp_path):
    found = solve_all(pool, cases(tmp_path, "impossible", "bug", "logged"), folder=tmp_path)
    assert [each.plan is not None for each in found] == [False, False, True]
    assert found[0].problem == "train 1 is stranded"
    assert [file.name for file in tmp_path.glob("*.plan.json")] == ["logged.plan.json"]


def test_a_run_resumes_without_solving_anything_twice(pool, tmp_path):
    requests, stop = cases(tmp_path, "logged-1", "logged-2"), threading.Event()
    solve_all(pool, {"logged-1": requests["logged-1"]}, folder=tmp_path)
    found = solve_all(pool, requests, folder=tmp_path, stop=stop)
    assert [each.resumed for each in found] == [True, False]
    assert [name for name, _ in starts(tmp_path)] == ["logged-1", "logged-2"]


def test_a_case_that_is_cut_short_is_not_kept_as_finished(pool, tmp_path):
    stop = threading.Event()
    with ThreadPoolExecutor() as threads:
        run = threads.submit(
            solve_all, pool, cases(tmp_path, "endless"), folder=tmp_path, stop=stop
        )
        wait_for(lambda: (tmp_path / ".turnback-run").exists())
        stop.set()
    assert run.result() == []
    assert not (tmp_path / "endless.plan.json").exists()


@pytest.mark.parametrize("change", ["network", "scenario", "plan"])
def test_what_has_changed_is_solved_again(pool, tmp_path, change):
    requests = cases(tmp_path, "logged")
    solve_all(pool, requests, folder=tmp_path)
    if change == "network":
        other = railway("AB", train("1", "A 08:00, B 08:05"), headway=60)
        requests = cases(tmp_path, "logged", network=other)
    else:
        (tmp_path / f"logged.{change}.json").write_text('{"format": 1}')
    assert not solve_all(pool, requests, folder=tmp_path)[0].resumed


def test_a_task_reports_points_and_a_result_from_a_worker(pool):
    task = Task(count_up, {"to": 3})
    job = ended(pool, pool.submit(Request(NETWORK, scenario(), task=task)))
    assert job.points == (0, 1, 2)
    assert job.result not in (None, os.getpid())


def test_a_task_that_leads_hands_work_to_the_only_worker(pool):
    task = Task(lead_two, leads=True)
    job = ended(pool, pool.submit(Request(NETWORK, scenario(), task=task)))
    assert (job.points, job.result) == ((("a", "done"), ("b", "done")), "led")
    endless = pool.submit(Request(NETWORK, scenario(name="endless"), task=task))
    pool.stop(endless)
    assert ended(pool, endless).state == "stopped"


@pytest.mark.slow
def test_a_case_that_kills_its_worker_is_tried_twice_and_then_given_up(pool, tmp_path):
    found = solve_all(pool, cases(tmp_path, "crash", "logged"))
    assert "ended unexpectedly" in found[0].problem
    assert [each.plan is not None for each in found] == [False, True]


@pytest.fixture
def scheduler(tmp_path):
    """Its address, and its two workers by process id."""
    distributed = pytest.importorskip("distributed")
    file, local = tmp_path / "scheduler.json", ["--host", "127.0.0.1", "--no-dashboard"]
    environment = {**os.environ, "PYTHONPATH": str(ROOT), "DASK_TEMPORARY_DIRECTORY": str(tmp_path)}
    with ExitStack() as stack:

        def start(program, *arguments):
            command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *local, *arguments]
            command += ["--scheduler-file", file, "--dashboard-address", "127.0.0.1:0"]
            process = subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        start("scheduler", "--port", "0")
        workers = [start("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, 120)
            pids = client.run(os.getpid).values()
        yield address, len(workers), list(pids)


@pytest.mark.slow
def test_a_run_on_dask_outlasts_a_worker_that_is_killed_midway(scheduler, tmp_path):
    address, count, pids = scheduler
    requests = cases(tmp_path, "logged-held", "impossible", "logged-2", "logged-3")
    (tmp_path / "logged-held").touch()
    with open_pool(scheduler=address, solver=SCRIPTED) as pool, ThreadPoolExecutor() as threads:
        assert pool.workers == count
        run = threads.submit(solve_all, pool, requests, folder=tmp_path)
        victim = int(wait_for(lambda: dict(starts(tmp_path)).get("logged-held")))
        assert victim in pids
        os.kill(victim, 9)
        (tmp_path / "logged-held").unlink()
        found = run.result()
        endless = pool.submit(Request(NETWORK, scenario(name="endless")))
        wait_for(lambda: pool.poll(endless).plan)
        pool.stop(endless)
        assert ended(pool, endless).plan.objective == 10  # it ended by itself, having been told
    assert [each.plan is not None for each in found] == [True, False, True, True]
    assert int(found[0].plan.notes[0]) != victim
    solved = sorted(name for name, _ in starts(tmp_path))
    assert solved == ["logged-2", "logged-3", "logged-held", "logged-held"]


@pytest.mark.slow
def test_an_investment_study_gives_the_same_gain_on_dask(scheduler):
    with open_pool(scheduler=scheduler[0]) as pool:
        [gain] = study_investments(LINE, frequencies=TWICE, pool=pool)
    assert gain.cost == study_investments(LINE, frequencies=TWICE)[0].cost > 0


def test_a_scheduler_s_address_that_will_not_do_is_explained():
    pytest.importorskip("distributed")
    with (
        pytest.raises(InputError, match="no Dask scheduler answers"),
        open_pool(None, "no://where"),
    ):
        pass
