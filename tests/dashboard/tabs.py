"""A browser tab without the browser: it sends commands, and keeps the document as a tab does."""

import json
from dataclasses import replace
from itertools import count

import components.dashboard.app  # noqa: F401  (declares every command)
from components.dashboard.state.case import Case
from components.dashboard.state.commands import carried_out
from components.dashboard.state.document import value_at
from components.dashboard.state.tab import Tab, new_document
from solver import Scenario, reschedule
from solver.jobs import Job, PoolStatus

_IDS = count()


class IdlePool:
    """Keeps what is submitted, and works on it only when `finish` is called."""

    def __init__(self):
        self.jobs = {}

    def submit(self, request):
        job = Job(f"job-{next(_IDS)}", request)
        self.jobs[job.id] = job
        return job.id

    def adopt(self, request, plan, job_id=None):
        job = Job(job_id or f"job-{next(_IDS)}", request, "done", plan=plan, plan_number=1)
        self.jobs[job.id] = job
        return job.id

    def poll(self, job_id):
        return self.jobs.get(job_id)

    def stop(self, job_id):
        if job_id in self.jobs and self.jobs[job_id].is_active:
            self.update(job_id, state="stopped")

    def status(self):
        return PoolStatus(ready=1, queued=0)

    def update(self, job_id, **changes):
        self.jobs[job_id] = replace(self.jobs[job_id], **changes)

    def finish(self, job_id):
        request = self.jobs[job_id].request
        plan = reschedule(request.network, request.scenario, work_limit=2)
        self.update(job_id, state="done", plan=plan, plan_number=1)


class UserTab:
    """`effects` and `problem` are those of the last command."""

    def __init__(self, workspace, network, scenario=None):
        """`network` is a key of the library."""
        self.workspace, self.effects = workspace, {}
        document = new_document(workspace, network, "Test", scenario or Scenario(), "first")
        self.state = {"document": _as_sent(document), "undo": [], "redo": []}

    def send(self, command, id_=None, visit=None, **arguments):
        sent = {"id": id_ or f"c{next(_IDS)}", "name": command.name, "arguments": arguments}
        state, self.effects = carried_out(
            self.workspace, self.state, _as_sent({**sent, "visit": visit})
        )
        self.state = _as_sent(state)
        return self

    def get(self, *path):
        return value_at(self.document, path)

    def solved(self):
        """Ends the solve that has been started."""
        self.workspace.pool.finish(self.get("jobs", "solve", "id"))
        return self

    @property
    def document(self):
        return self.state["document"]

    @property
    def problem(self):
        return self.effects.get("problem") or None

    @property
    def case(self):
        return Case(self.workspace, self.document["case"])

    @property
    def result(self):
        return Tab(self.workspace, self.state, "look").result()


def _as_sent(value):
    return json.loads(json.dumps(value))
