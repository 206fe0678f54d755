"""What all browser tabs share: networks, imports, workers, and the opening example.

What a tab is working on lives in that tab; see `components.dashboard.state`.
"""

import threading
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from components.services.cache import SharedCache
from components.services.cases import Cases
from components.services.classroom import Classroom
from components.services.feeds import Feeds
from components.services.imports.corrections import Corrections
from components.services.imports.processes import Imports
from components.services.library import Library
from solver.engines.passengers.task import assign
from solver.io import read_scenario
from solver.io.realtime.fetching import FeedAddress
from solver.jobs import Job, Request, Task, WorkerPool
from solver.jobs.job import TaskFunction
from solver.jobs.pool import QueueFullError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.scenario.equivalence import meaning_digest, same_meaning
from solver.store import CaseStore, Database, NetworkStore, data_folder
from solver.workflows.studies.overview import overview
from solver.workflows.training.store import TrainingStore

OPENING_NETWORK, OPENING_EXAMPLE = "limburg", "bk-lut"
OPENING_JOB = "opening"
"""Stands for the job of the opening example, whose real id changes with each start."""
RESULTS_KEPT = 64
FOLLOW_UPS: dict[str, TaskFunction] = {"passengers": assign, "overview": overview}


class Result(NamedTuple):
    """A plan with the inputs that it was made for."""

    network: Network
    scenario: Scenario
    plan: Plan

    def answers(self, scenario: Scenario | None) -> bool:
        """Whether the plan is up to date. `None` is a scenario that cannot be read."""
        return scenario is not None and same_meaning(scenario, self.scenario)

    def reported_as(self, scenario: Scenario | None) -> "Result":
        """With that one's threshold and rates, which can change without a new solve."""
        own = {"reporting": scenario.reporting} if scenario else {}
        return self._replace(scenario=self.scenario.model_copy(update=own))


class Workspace:
    def __init__(
        self, pool: WorkerPool, database: Database | None = None, feeds: Sequence[FeedAddress] = ()
    ) -> None:
        self.pool, self.feeds = pool, Feeds(feeds)
        self.database = database or Database(data_folder())
        self.library = Library(NetworkStore(self.database))
        self.cases = Cases(self.library, CaseStore(self.database))
        self.classroom = Classroom(self.library, TrainingStore(self.database), pool)
        self.imports, self.corrections = Imports(self.library), Corrections(self.library)
        example = self.library.samples[OPENING_NETWORK].scenarios[OPENING_EXAMPLE]
        network = self.library.network(OPENING_NETWORK)
        self.opening = Request(network, read_scenario(example), gives_way=True)
        self._opening_id = pool.submit(self.opening)
        self._renewing = threading.Lock()
        self._results = SharedCache[Result](RESULTS_KEPT)
        self._follow_ups = SharedCache[str](RESULTS_KEPT)

    def renew_opening(self) -> None:
        """Solve the opening example again if it came to nothing, or has been forgotten."""
        with self._renewing:
            job = self.pool.poll(self._opening_id)
            if job is None or job.state == "failed":
                self._opening_id = self.pool.submit(self.opening)

    def fingerprint(self, network: Network, scenario: Scenario) -> str:
        """The same for all inputs that ask for the same plan."""
        return f"{self.library.key_of(network)}/{meaning_digest(scenario)}"

    def job(self, job_id: str | None) -> Job | None:
        """A solve that the pool has forgotten, as it does at a restart, comes from its draft."""
        if not job_id:
            return None
        job = self.pool.poll(self._opening_id if job_id == OPENING_JOB else job_id)
        if job is None and (draft := self.cases.draft(job_id)) and draft.plan:
            self.pool.adopt(Request(draft.network, draft.scenario), draft.plan, job_id)
            return self.pool.poll(job_id)
        return job

    def stop(self, job_id: str | None) -> None:
        """The opening example is everyone's, so no one tab stops it."""
        if job_id and job_id != OPENING_JOB:
            self.pool.stop(job_id)
            self.imports.cancel(job_id)

    def follow_up(self, kind: str, name: str | None) -> Job | None:
        """More work on a published plan, once its solve has ended. The first to ask starts it.

        All tabs share it. It gives way to any other job, and starts again when that is through.
        """
        solve = self.pool.poll(name.partition("/")[0]) if name else None
        if solve is None or solve.is_active or (result := self.result(name)) is None:
            return None
        with self._renewing, suppress(QueueFullError):
            job = self.pool.poll(self._follow_ups.get(key := f"{kind}/{name}") or "")
            if job is None or not (job.is_active or job.result or job.problem):
                task = Task(FOLLOW_UPS[kind], {"plan": result.plan})
                request = Request(*result[:2], task=task, gives_way=kind == "passengers")
                self._follow_ups.put(key, started := self.pool.submit(request))
                job = self.pool.poll(started)
            return job
        return None

    def publish(self, job: Job | None) -> str | None:
        """A name for the job's present plan. Panels that are given one name show one plan."""
        if job is None or job.plan is None:
            return None
        name = f"{job.id}/{job.plan_number}"
        if not job.is_active and job.id != self._opening_id:
            self.cases.keep_draft(job.id, job.request.network, job.request.scenario, job.plan)
        self._results.put(name, Result(job.request.network, job.request.scenario, job.plan))
        return name

    def result(self, name: str | None) -> Result | None:
        """The plan of that name, or else the latest of its job."""
        if name is None:
            return None
        if (result := self._results.get(name)) is None:
            latest = self.publish(self.job(name.partition("/")[0]))
            return self._results.get(latest) if latest else None
        return result
