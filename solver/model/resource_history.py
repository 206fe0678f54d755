"""What the units and the drivers have already done, and so cannot be asked to do otherwise."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, groupby
from typing import NamedTuple

from solver.model.assumed.crew import crew_of
from solver.model.assumed.stock import planned_circulation, stock_of, with_overnight_moves
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.call_table import ABSENT, Ints
from solver.model.network.crew import Duties, Duty, DutyLeg
from solver.model.network.duty_calls import first_rows, spans_of
from solver.model.network.stock import Formation, Inventory, Stock
from solver.model.plan import Plan, PlanTable
from solver.model.plan.added_trains import laid_on, without_unused
from solver.model.plan.circulation import CallKey, Circulation
from solver.model.plan.plan import turn_rows
from solver.model.plan.resources import SCHEDULES, Resource
from solver.model.plan.stock_consistency import unknown_units
from solver.model.scenario import Scenario
from solver.model.scenario.breakdown import failures_of
from solver.model.scenario.packed_plan import START_AGAIN, plan_in_force
from solver.model.scenario.timeline import all_moments

WHOLE_DAY = 2**40


class History(NamedTuple):
    """What left before `until` did so as in `plan` or, without one, as planned."""

    until: int
    plan: Plan | None = None


def history(network: Network, scenario: Scenario, resource: Resource) -> History:
    """Up to the clock, if the plan in force had this resource; else up to the first decision."""
    past = scenario.past
    if scenario.is_observed and (past is None or getattr(past, SCHEDULES[resource]) is None):
        return History(scenario.clock or 0)
    if past is None or (changed := getattr(past, SCHEDULES[resource], None)) is None:
        return History(min(all_moments(network, scenario), default=WHOLE_DAY))
    plan = Plan(without_unused(plan_in_force(network, past)), 0.0)
    if resource == "crew":
        return History(
            scenario.clock or 0, replace(plan, duties={**crew_of(network).planned, **changed})
        )
    compositions = {**stock_of(network).compositions, **changed}
    return History(scenario.clock or 0, replace(plan, compositions=compositions))


def stock_at_dawn(network: Network, scenario: Scenario | None, plan: Plan) -> Stock:
    """With the units that a plan moves overnight, and any more that observed trains left with."""
    stock = with_overnight_moves(network, plan)
    if scenario is None or not scenario.is_observed:
        return stock
    planned, inventories = planned_circulation(network), dict(stock.inventories)
    usual = {train: tuple(_where_it_runs(planned, plan, train)) for train in plan.all_trains}
    seen = Circulation(network, stock, replace(plan, compositions=usual, uncovered=()))
    for store, movements in seen.movements.items():
        past = (each.change for each in movements if each.time < (scenario.clock or 0))
        held = inventories.get(store, Inventory())
        if (needed := -min(accumulate(past, initial=0))) > held.start:
            inventories[store] = held._replace(start=needed)
    return replace(stock, inventories=inventories)


def _where_it_runs(planned: Circulation, plan: Plan, train: str) -> Iterator[Formation]:
    calls, units = plan.all_trains[train], planned.units_by_run(train)
    for stretch in planned.stretches[train]:
        runs = range(stretch.first, stretch.last)
        for is_made, own in groupby(runs, lambda at: calls[at].departure is not None):
            first, *_, last = [*own] * 2
            if is_made:
                yield Formation(calls[first].station, calls[last + 1].station, units[first])


def followed_circulation(network: Network, scenario: Scenario) -> tuple[int, Circulation]:
    """The time up to which the units have followed a circulation, and that circulation."""
    until, plan = history(network, scenario, "stock")
    if plan is None:
        return until, planned_circulation(network)
    runs = plan.added
    plan = replace(plan, calls=laid_on(network, plan.calls))
    known = {
        key: own for key, own in plan.compositions.items() if key in plan.trains or key in runs
    }
    followed = Circulation(
        network,
        stock := stock_of(network),
        plan := replace(plan, compositions=known),
        any_gaps=True,
    )
    if followed.misfits or any(unknown_units(stock, plan.compositions)):
        raise InputError(f"past: its compositions do not fit this rolling stock; {START_AGAIN}")
    return until, followed


def failed_units(network: Network, scenario: Scenario | None) -> frozenset[CallKey]:
    """The calls to which a broken-down train is brought. Its units work no more that day."""
    failures = failures_of(network, scenario.disruptions) if scenario else ()
    firsts = first_rows(network)
    return frozenset((train := at.breakdown.train, at.run + 1 - firsts[train]) for at in failures)


class PastDuties(NamedTuple):
    """What left before `until` did so with these `duties`. Those `in_taxis` have gone home."""

    until: int
    duties: Duties
    in_taxis: frozenset[str]


def followed(network: Network, scenario: Scenario, times: PlanTable) -> PastDuties:
    """The planned duties, or those of the plan in force. `times` has the timetable's rows."""
    until, plan = history(network, scenario, "crew")
    crew = crew_of(network)
    duties = {key: plan.duties[key] if plan else duty.legs for key, duty in crew.duties.items()}
    if scenario.is_observed:
        onward = turn_rows(times)
        duties = {
            key: tuple(_as_far_as_possible(network, crew.duties[key], legs, times, onward, until))
            for key, legs in duties.items()
        }
    in_taxis = frozenset(
        key
        for key, legs in duties.items()
        if legs and legs[-1].then == "taxi"
        for span in spans_of(network, legs[-1:])
        if 0 <= times.arrival[span.last] < until
    )
    return PastDuties(until, duties, in_taxis)


def _as_far_as_possible(
    network: Network,
    duty: Duty,
    legs: Sequence[DutyLeg],
    times: PlanTable,
    onward: Ints,
    until: int,
) -> Iterator[DutyLeg]:
    """Observations name no drivers. One who cannot have caught a train has driven none since."""
    transfer, before, is_stuck = crew_of(network).rules.transfer_time, None, False
    for leg, span in zip(legs, spans_of(network, legs), strict=False):
        leaves = times.departure[span.first : span.last]
        if before is None:
            ready = duty.start
        else:
            same_unit = span.first in (before.last, onward[before.last])
            ready = times.arrival[before.last] + transfer * (not same_unit)
        is_stuck |= leaves[0] < ready or bool(times.skipped[span.first])
        if not (is_stuck and ((leaves != ABSENT) & (leaves < until)).any()):
            yield leg
        is_stuck |= bool((leaves == ABSENT).any() or times.skipped[span.last])
        before = span
