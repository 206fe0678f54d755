"""The plans between which a controller chooses after a breakdown."""

from typing import NamedTuple

from solver.model.plan.plan import Plan


class FrontPoint(NamedTuple):
    """`plan` is the best found for every weight in `alphas`, and is stated for `alpha`.

    `delay` is in weighted minutes.
    """

    saved: int
    delay: float
    alpha: float
    alphas: tuple[float, float]
    plan: Plan


class Front(NamedTuple):
    """`points` go from the least delay to the most passengers.

    `usual` is the plan of the usual practice, if it has one. With `is_proven`, no weight gives a
    better plan than these, and the usual practice has the least delay that its stops allow.
    """

    points: tuple[FrontPoint, ...]
    usual: Plan | None = None
    is_proven: bool = False
