"""A checked plan in the forms that other programs and people read."""

import datetime
from collections.abc import Callable, Mapping
from typing import Literal, NamedTuple

from solver.checking import Violation
from solver.io.exports.calls import calls_csv
from solver.io.exports.checked_plan import CheckedPlan
from solver.io.exports.realtime import realtime_feed
from solver.io.exports.workbook import plan_workbook
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.scenario.scenario import with_infrastructure
from solver.pipeline.check import check_plan

ExportKind = Literal["csv", "xlsx", "gtfs-rt"]
_VIOLATIONS_LISTED = 20


class Export(NamedTuple):
    suffix: str
    write: Callable[[CheckedPlan], bytes]


EXPORTS: Mapping[str, Export] = {
    "csv": Export(".csv", calls_csv),
    "xlsx": Export(".xlsx", plan_workbook),
    "gtfs-rt": Export(".pb", realtime_feed),
}


class BrokenPlanError(InputError):
    """The plan can be read, but breaks the rules."""


def export_plan(
    network: Network,
    scenario: Scenario,
    plan: Plan,
    kind: ExportKind,
    *,
    date: datetime.date | None = None,
) -> bytes:
    """The content of a file for other programs. Raises `InputError` if the plan breaks a rule.

    Args:
        network: The railway and its planned timetable.
        scenario: The disruptions, with the rules and weights in force.
        plan: A plan for that network.
        kind: "csv", "xlsx" or "gtfs-rt".
        date: The service day of a GTFS-Realtime feed: by default the network's own, or today.
    """
    if kind not in EXPORTS:
        raise InputError(f"a plan cannot be exported as {kind!r}; use {', '.join(EXPORTS)}")
    refuse_broken(network, scenario, plan)
    return EXPORTS[kind].write(
        CheckedPlan(with_infrastructure(network, scenario), scenario, plan, date)
    )


def refuse_broken(network: Network, scenario: Scenario, plan: Plan) -> None:
    if violations := check_plan(network, scenario, plan).violations:
        raise _refusal(violations)


def _refusal(violations: tuple[Violation, ...]) -> BrokenPlanError:
    lead = "the plan breaks the rules, so it is not exported; correct it, or solve again"
    unlisted = len(violations) - _VIOLATIONS_LISTED
    more = [f"{unlisted:,} more not listed"] if unlisted > 0 else []
    return BrokenPlanError([lead, *map(str, violations[:_VIOLATIONS_LISTED]), *more])
