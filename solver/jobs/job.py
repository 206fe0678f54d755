"""What is asked of a worker, and what is known of it so far."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Concatenate, Literal, NamedTuple

from solver.analysis.sweeps import Sweep
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.progress import Engine, Progress
from solver.model.scenario import Scenario

JobState = Literal["queued", "running", "stopping", "done", "stopped", "failed"]
TaskFunction = Callable[Concatenate[Network, Scenario, ...], object]


@dataclass(frozen=True)
class Task:
    """Other work than a solve: `function(network, scenario, stop=, on_point=, **options)`.

    The function travels to a worker by name, so it must be at the top level of its module.
    One that `leads` takes no worker: it runs in a thread, and gets the `pool` to hand work to.
    """

    function: TaskFunction
    options: Mapping[str, Any] = field(default_factory=dict)
    leads: bool = False


@dataclass(frozen=True)
class Request:
    """The arguments of `reschedule`. A job that `gives_way` ends early if another is waiting.

    With a `sweep` they are those of `run_sweep`, and `start_from` is its plan.
    If it is `steady`, they are those of `replan`, and `start_from` is the earlier plan.
    With a `task`, only the network and the scenario count.
    """

    network: Network
    scenario: Scenario
    time_limit: float = 30.0
    seed: int = 0
    engine: Engine = "auto"
    start_from: Plan | None = None
    gives_way: bool = False
    sweep: Sweep | None = None
    task: Task | None = None
    steady: bool = False


@dataclass(frozen=True)
class Job:
    """A job at one moment. `plan` is its best so far, however the job ends.

    `plan_number` grows with each plan. `ahead` counts the jobs that a queued one waits for.
    A sweep or a task has no plan, but `points`, which grow likewise. A task ends with a `result`.
    A solve that fails on its pins has as its `result` the indices of those that clash.
    """

    id: str
    request: Request
    state: JobState = "queued"
    ahead: int = 0
    plan: Plan | None = None
    plan_number: int = 0
    progress: Progress | None = None
    seconds: float = 0.0
    problem: str | None = None
    points: tuple[Any, ...] = ()
    result: Any = None

    @property
    def is_active(self) -> bool:
        return self.state in ("queued", "running", "stopping")


class PoolStatus(NamedTuple):
    """`ready` counts the warm workers, busy or not. `problem` says why one could not start."""

    ready: int
    queued: int
    problem: str | None = None
