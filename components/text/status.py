"""What to say about a solve. It claims no more than the plan proves."""

import math
from typing import Literal, NamedTuple

from components.text.labels import with_labels
from components.text.words import counted
from solver.engines.timetable.problem.conflict_notes import OWN_CONFLICT
from solver.jobs import Job, PoolStatus
from solver.model.plan import Plan
from solver.model.plan.uncovered import shortfall

Tone = Literal["idle", "busy", "good", "bad"]


class Status(NamedTuple):
    """`done` is the share of the time limit that has passed, while that is worth showing."""

    tone: Tone
    headline: str
    detail: str
    done: float | None = None


PREPARING = Status("busy", "Preparing the solver", "The first start can take a minute")


def status_of(job: Job | None, pool: PoolStatus) -> Status:
    if job is None or job.state == "queued":
        return _waiting(job, pool)
    if job.is_active:
        return _running(job)
    if job.state == "failed":
        if job.plan is None:
            return Status("bad", "No plan", "See the message below")
        return Status("bad", "Interrupted; best plan kept", _quality(job))
    if job.plan is None:
        return Status("idle", "Stopped", "No plan had been found yet")
    checked = "Checked at micro level" if job.request.scenario.level == "micro" else "Checked"
    if conflict := own_conflict(job.plan):
        return Status("bad", "Your conflict remains", f"{conflict} · otherwise checked")
    if job.plan.status == "incomplete":
        return Status("bad", "Incomplete plan", f"{shortfall(job.plan.uncovered)} · {checked}")
    if job.plan.status == "optimal":
        proof = f"proven in {job.seconds:.1f} s{_scope(job)}"
        if job.plan.iterations:  # nothing is proven of the units and duties
            return Status("good", "Optimal timetable", f"{checked} with its resources · {proof}")
        return Status("good", "Optimal plan", f"{checked} · {proof}")
    headline = "Stopped; best plan kept" if job.state == "stopped" else "Best plan found"
    return Status("good", headline, f"{checked} · {_quality(job)} · {job.seconds:.1f} s")


def own_conflict(plan: Plan) -> str:
    """One that the user's change to the network has made, or nothing."""
    notes = (note.removeprefix(OWN_CONFLICT) for note in plan.notes if OWN_CONFLICT in note)
    return next(notes, "").rstrip(".")


def proof_text(job: Job | None) -> str:
    """What the status's gap, or its word optimal, is measured against."""
    plan = None if job is None else job.plan
    if plan is None or plan.bound is None or not plan.bound_of:
        return ""
    return f"Compared with all {plan.bound_of}."


def task_status(job: Job, done: str) -> str:
    """`done` says how far it has come, if that can be said."""
    so_far = f": {done}" if done else ""
    problem = with_labels(job.problem or "", job.request.network)
    return {
        "queued": f"Waiting for the solver · {_place(job)}",
        "running": f"Working{so_far} · {job.seconds:.0f} s",
        "stopping": f"Stopping{so_far}",
        "stopped": f"Stopped{so_far}",
        "done": f"Done{so_far} in {job.seconds:.1f} s",
        "failed": f"Failed{so_far}. {problem}",
    }[job.state]


def gap_text(objective: float, bound: float | None) -> str:
    """Rounded up, so that it never flatters, and never zero: only `status` says optimal."""
    if bound is None:
        return "no bound, gap unknown"
    gap = max(0.0, 1 - bound / objective) if objective else 0.0
    return f"gap at most {max(1, math.ceil(round(gap * 1000, 6))) / 10:.1f}%"


def _waiting(job: Job | None, pool: PoolStatus) -> Status:
    if not pool.ready:
        return Status("bad", "The solver cannot start", pool.problem) if pool.problem else PREPARING
    if job is None:
        return Status("idle", "Not solved yet", "This is the planned timetable")
    return Status("busy", "Waiting for the solver", _place(job))


def _place(job: Job) -> str:
    return f"{counted(job.ahead, 'solve')} ahead of yours" if job.ahead else "Starting"


def _running(job: Job) -> Status:
    limit = job.request.time_limit
    headline = "Stopping" if job.state == "stopping" else f"Solving · {job.seconds:.0f} s"
    if job.plan is not None:
        detail = _quality(job)
    else:
        detail = job.progress.activity if job.progress else "Looking for a first plan"
    return Status("busy", headline, detail[:1].upper() + detail[1:], min(job.seconds / limit, 1))


def _quality(job: Job) -> str:
    assert job.plan is not None
    if job.plan.status == "optimal":
        return f"optimal{_scope(job)}"
    bound = _bound(job, job.plan)
    return gap_text(job.plan.objective, bound) + ("" if bound is None else _scope(job))


def _scope(job: Job) -> str:
    """Where disruptions become known one by one, a bound takes the earlier decisions as given."""
    scenario = job.request.scenario
    in_steps = len({disruption.start for disruption in scenario.disruptions}) > 1
    return " (last decision)" if in_steps and scenario.strategy != "foresight" else ""


def _bound(job: Job, plan: Plan) -> float | None:
    """Between plans, progress brings newer bounds; but only one for this very plan counts."""
    progress = job.progress
    if job.state != "done" and progress and progress.objective == plan.objective:
        return max((b for b in (progress.bound, plan.bound) if b is not None), default=None)
    return plan.bound
