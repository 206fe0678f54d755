"""What the loop of timetable, stock and crew came to."""

from typing import get_args

from solver.model.plan import Plan
from solver.model.plan.resources import Want


def cancelled_for_want(plan: Plan) -> dict[str, tuple[int, float]]:
    """The trips and planned minutes that were cancelled for want of track, stock and crew."""
    cancelled = [trip for step in plan.iterations for trip in step.cancelled]
    seconds = {want: [t.seconds for t in cancelled if t.want == want] for want in get_args(Want)}
    return {want: (len(own), sum(own) / 60) for want, own in seconds.items()}


def iteration_count(plan: Plan) -> int:
    return max((step.iteration for step in plan.iterations), default=0)
