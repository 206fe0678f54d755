"""Solves run in warm worker processes, here or on a cluster, and never hold up the caller."""

from solver.jobs.job import Job, PoolStatus, Request, Task
from solver.jobs.pool import WorkerPool
from solver.jobs.pool_factory import open_pool

__all__ = ["Job", "PoolStatus", "Request", "Task", "WorkerPool", "open_pool"]
