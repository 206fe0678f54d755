"""The flexibility stage: from a checked plan to the same plan with the widest slots."""

import time
from dataclasses import replace

from solver.checking import Violation, check_rules
from solver.checking.case import Case
from solver.checking.journeys import journeys
from solver.checking.row_order import in_timetable_order
from solver.engines.micro.layout.routed_timetable import planned_blocking
from solver.engines.slots.buffers import buffers
from solver.engines.slots.limits import Slack, own_limits
from solver.engines.slots.model import Stretches
from solver.engines.slots.paths import Paths
from solver.engines.slots.share_buffers import best_early_arrivals, filled_up, on_their_own
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.plan import Plan, Slots
from solver.model.plan.added_trains import with_added
from solver.model.scenario import Flexibility, Scenario
from solver.model.scenario.scenario import with_infrastructure

OUT_OF_TIME = (
    "Time ran out before the widest slots were found. These are safe, but late slack was given "
    "first; raise the time limit."
)
_REJECTED = "The plan has no slots: the checker rejected them, which is a fault in Turnback."
_VIOLATIONS_NAMED = 5


def add_slots(
    network: Network, scenario: Scenario, plan: Plan, *, time_limit: float = 30.0
) -> Plan:
    """The plan with the widest slots that are allowed, in place of any that it had.

    Raises `InputError` if the plan breaks the scenario's rules.

    Args:
        network: The railway and its planned timetable.
        scenario: Its `flexibility` limits and weighs the slots.
        plan: Its own times and cost stay.
        time_limit: Seconds of wall time.
    """
    deadline = time.monotonic() + time_limit
    plan = _without_slots(network := with_added(with_infrastructure(network, scenario), plan), plan)
    if violations := check_rules(network, scenario, plan, planned_blocking).violations:
        lead = "slots need a plan that keeps the scenario's rules; solve again, or correct this:"
        raise InputError([lead, *_first_few(violations)])
    paths = Paths(network, scenario, plan.calls)
    boarding = [row for at in journeys(Case(network, scenario, plan)) for row in (at.on, at.off)]
    slack, widest = _share_out(paths, own_limits(paths, plan.recovery, boarding), deadline)
    flexible = replace(
        plan,
        calls=replace(plan.calls, slots=_slots(paths, slack)),
        notes=plan.notes if widest else (*plan.notes, OUT_OF_TIME),
    )
    if violations := check_rules(network, scenario, flexible, planned_blocking).violations:
        return replace(plan, notes=(*plan.notes, "\n".join([_REJECTED, *_first_few(violations)])))
    return flexible


def _without_slots(network: Network, plan: Plan) -> Plan:
    notes = tuple(note for note in plan.notes if not note.startswith((OUT_OF_TIME, _REJECTED)))
    return replace(plan, calls=replace(in_timetable_order(network, plan), slots=None), notes=notes)


def _share_out(paths: Paths, most: Slack, deadline: float) -> tuple[Slack, bool]:
    """The slack, and whether it is the optimum."""
    between = buffers(paths, most)
    most = on_their_own(paths, between, most)
    weight = (paths.scenario.flexibility or Flexibility()).departure_weight
    early = best_early_arrivals(Stretches(paths, between, most), weight, deadline)
    slack = filled_up(paths, between, most, 0 * paths.time if early is None else early)
    return slack, early is not None


def _slots(paths: Paths, slack: Slack) -> tuple[Slots, ...]:
    early, late = (paths.time - slack.early).tolist(), (paths.time + slack.late).tolist()
    leaves = paths.leaves.tolist()
    columns = (paths.arrives.tolist(), paths.departs.tolist(), leaves, [*leaves[1:], len(late)])
    return tuple(
        Slots(
            early[first - 1] if arrives else None,
            late[first - 1] if arrives else None,
            late[first] if departs else None,
            tuple(early[first:after][1:-1]),
            tuple(late[first:after][1:-1]),
        )
        for arrives, departs, first, after in zip(*columns, strict=True)
    )


def _first_few(violations: tuple[Violation, ...]) -> list[str]:
    more = len(violations) - _VIOLATIONS_NAMED
    return [*map(str, violations[:_VIOLATIONS_NAMED]), *[f"and {more} more"] * (more > 0)]
