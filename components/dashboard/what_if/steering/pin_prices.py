"""What a pin costs: the plan on display against one for the same scenario without that pin."""

from dash import Dash

from components.dashboard.shell.job_widget import JobWidget, Report, task_report
from components.dashboard.state.case import Case
from components.dashboard.state.commands import command
from components.dashboard.state.parts import SOLVING, Part
from components.dashboard.state.tab import AskedJob, Tab
from components.dashboard.what_if import solve_controls
from components.services.workspace import Workspace
from solver.jobs import Job, Request
from solver.model.plan import Plan
from solver.model.scenario import Scenario

JOB = JobWidget("pin-price")
SOLVED = Part("solved")
"""The latest solves that a price may need: pairs of a fingerprint and the id of a job."""
SOLVES_KEPT = 16


@command
def price_pin(tab: Tab, key: str) -> None:
    if key in tab.case.pins:
        without, last = _without(tab.case, key), tab.result()
        plan = last.plan if last and last.network is tab.case.network else None
        limit = solve_controls.time_limit(tab)
        JOB.start(tab, Request(tab.case.network, without, limit, start_from=plan))
        _remember(tab, tab.get(JOB.asked))


def remember_plan(tab: Tab) -> None:
    """Before the pins change. The price of the next pin then needs no solve of its own."""
    if asked := tab.get(SOLVING):
        _remember(tab, asked)


def _remember(tab: Tab, asked: AskedJob) -> None:
    others = [pair for pair in tab.get(SOLVED, []) if pair[0] != asked["made_for"]]
    tab.set(SOLVED, [*others, [asked["made_for"], asked["id"]]][-SOLVES_KEPT:])


def register(app: Dash, workspace: Workspace) -> None:
    def report(asked: AskedJob | None, job: Job | None) -> Report:
        """The price itself says that it is done."""
        said = task_report()(asked, job)
        return said._replace(status="") if job and job.state == "done" else said

    JOB.register(app, workspace, report)


def prices(
    workspace: Workspace, case: Case, job: Job | None, solved: list[tuple[str, str]] | None
) -> dict[str, str | None]:
    """By the pins' ids; `None` where it takes a solve. There are none without a current plan."""
    if (plan := _ended_plan(job)) is None or job is None:
        return {}
    if workspace.fingerprint(job.request.network, job.request.scenario) != case.fingerprint:
        return {}
    jobs, found = dict(solved or ()), {}
    for key in case.pins:
        known = jobs.get(workspace.fingerprint(case.network, _without(case, key)))
        free = _ended_plan(workspace.job(known))
        found[key] = _words(plan, free) if free else None
    return found


def _ended_plan(job: Job | None) -> Plan | None:
    return job.plan if job and not job.is_active else None


def _without(case: Case, key: str) -> Scenario:
    pins = tuple(pin for each, pin in case.pins.items() if each != key)
    return (case.scenario or case.valid_scenario()).model_copy(update={"pins": pins})


def _words(pinned: Plan, free: Plan) -> str:
    """It is exact only between two optimal plans."""
    extra = round(pinned.objective - free.objective, 1)
    amount = f"{abs(extra):,.1f}".removesuffix(".0")
    about = "" if pinned.status == free.status == "optimal" else "about "
    if not extra:
        return f"Costs {about}the same"
    return f"Costs {about}{amount} {'more' if extra > 0 else 'less'}"
