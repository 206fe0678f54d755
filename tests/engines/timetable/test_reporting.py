"""A plan that the checker refuses is never shown, whichever engine made it."""

from dataclasses import replace

import pytest

from solver import NoPlanError, check_plan, read_scenario, reschedule, samples
from solver.engines.timetable import engine


@pytest.fixture
def case():
    """Its first plan is far from the best, so that there is a second."""
    return read_scenario(samples()["limburg"].scenarios["one-track"])


def spoil_plans(monkeypatch, after):
    """From then on, the engines put every train on track 1."""
    honest, made = engine.plan_of, []

    def faulty(*arguments):
        made.append(plan := honest(*arguments))
        return plan if len(made) <= after else replace(plan, track=plan.track.clip(max=1))

    monkeypatch.setattr(engine, "plan_of", faulty)


def test_without_a_good_plan_the_fault_is_reported(limburg, case, monkeypatch):
    spoil_plans(monkeypatch, after=0)
    shown = []
    with pytest.raises(NoPlanError, match="fault in Turnback"):
        reschedule(limburg, case, work_limit=2, time_limit=200, on_plan=shown.append)
    assert shown == []


def test_the_last_good_plan_is_kept(limburg, case, monkeypatch):
    spoil_plans(monkeypatch, after=1)
    plan = reschedule(limburg, case, work_limit=2, time_limit=200)
    assert check_plan(limburg, case, plan).ok
    assert "ended early" in plan.notes[-1]
