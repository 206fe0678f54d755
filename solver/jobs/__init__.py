"""Solves run in warm worker processes, so that the caller stays responsive."""

from solver.jobs.job import Job, PoolStatus, Request, Task
from solver.jobs.pool import WorkerPool

__all__ = ["Job", "PoolStatus", "Request", "Task", "WorkerPool"]
