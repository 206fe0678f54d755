"""Rules on rolling stock. docs/reference/rules.md describes each under its name."""

from collections import Counter, defaultdict
from functools import cached_property

from solver.checking.verdict import Findings, Violation, apply_rules
from solver.checking.wording import clock
from solver.model.assumed.stock import (
    fleets_brought,
    planned_circulation,
    wanted_at_end_of_day,
)
from solver.model.network import Network
from solver.model.network.stock import Units
from solver.model.plan import Plan
from solver.model.plan import stock_consistency as faults
from solver.model.plan.added_trains import with_added
from solver.model.plan.circulation import Circulation, FormationRun, Handover
from solver.model.plan.stock_consistency import written
from solver.model.resource_history import failed_units, followed_circulation, stock_at_dawn
from solver.model.scenario import Scenario


class StockCase:
    """A plan's circulation beside the planned one."""

    def __init__(self, network: Network, scenario: Scenario, plan: Plan) -> None:
        network = with_added(network, plan)
        self.network, self.scenario, self.plan = network, scenario, plan
        self.stock, self.planned = (
            stock_at_dawn(network, scenario, plan),
            planned_circulation(network),
        )
        self.actual = Circulation(network, self.stock, plan, failed=failed_units(network, scenario))
        self._now, self.followed = followed_circulation(network, scenario)

    def has_happened(self, time: int) -> bool:
        return time < self._now

    @cached_property
    def begun(self) -> dict[Handover, Handover]:
        """Each handover at which an uncoupling had begun, with that uncoupling."""
        return {
            handover: planned
            for handover in self.actual.handovers
            if (before := handover.before) and handover.after and self.has_happened(before.arrival)
            if (planned := self.followed.uncouplings.get((before.train, before.last)))
        }


def stock_violations(network: Network, scenario: Scenario, plan: Plan) -> tuple[Violation, ...]:
    """For a plan whose timetable is sound."""
    case = StockCase(network, scenario, plan)
    return apply_rules([stated_compositions], case) or apply_rules(RULES, case)


def stated_compositions(case: StockCase) -> Findings:
    """Every run that is made and not listed as uncovered has units, and no other run has any."""
    compositions = case.plan.compositions
    if case.actual.misfits and not compositions:
        yield "the scenario asks for rolling stock, but the plan has no compositions", ()
        return
    for train in compositions:
        if train not in case.network.trains:
            yield f"train {train} has compositions, but is not in the timetable", (train,)
    for train, _, problem in (
        *case.actual.misfits,
        *faults.unknown_units(case.stock, compositions),
    ):
        yield f"train {train} {problem}", (train,)


def past_units(case: StockCase) -> Findings:
    """What left or was uncoupled before the first disruption, or the clock, stays as it was."""
    for train, calls in case.plan.all_trains.items():
        followed = case.followed.units_by_run(train)
        for at, units in case.actual.units_by_run(train).items():
            if units != followed.get(at, units) and case.has_happened(
                left := calls[at].departure or 0
            ):
                leaving = f"train {train} had left {calls[at].station} at {clock(left)}"
                yield f"{leaving} as {written(followed[at])}, not as {written(units)}", (train,)
                break
    for actual, uncoupling in case.begun.items():
        if actual.before and _as_arrived(actual) != (kept := _as_arrived(uncoupling)):
            train = actual.before.train
            yield (
                f"train {train} had been uncoupled to {written(kept)} at {actual.station}",
                (train,),
            )


def own_fleet(case: StockCase) -> Findings:
    """Units work their own fleet's trains, and others only where the timetable says so."""
    onward = {handover.before: handover.after for handover in case.actual.handovers}
    for first in (h.after for h in case.actual.handovers if h.before is None and h.after):
        working = [first]
        while following := onward[working[-1]]:
            working.append(following)
        fleets = {_fleet(case, case.planned.stretches[own.train][0]) for own in working}
        fleets |= fleets_brought(case.network, case.plan.all_trains[first.train][first.first])
        if (fleet := _fleet(case, first)) not in fleets and not case.has_happened(first.departure):
            yield (
                f"train {first.train} leaves {first.origin} with units of the fleet {fleet}, "
                f"but needs those of {' or '.join(sorted(fleets))}",
                (first.train,),
            )


def lent_units(case: StockCase) -> Findings:
    """A train with `unit_of` leaves with that train's units, or some if all are too long."""
    for own in case.actual.stretches.values():
        for stretch in own:
            calls = case.plan.all_trains[stretch.train]
            if (lender := calls[stretch.first].unit_of) is None:
                continue
            lent = case.stock.compositions[lender][0].units
            stops = case.network.trains[stretch.train].calls[stretch.first :]
            limits = [case.stock.at(call.station).max_carriages for call in stops if call.stop]
            too_long = any(most and case.stock.carriages(lent) > most for most in limits)
            has, due = Counter(stretch.units), Counter(lent)
            if not (has == due or (too_long and has < due) or case.has_happened(stretch.departure)):
                yield (
                    f"train {stretch.train} takes the units of {lender} at {stretch.origin}, "
                    f"which are {written(lent)}, but leaves as {written(stretch.units)}",
                    (stretch.train,),
                )


def formation(case: StockCase) -> Findings:
    """The units of a train are of one fleet, and have the same coupler."""
    return _worded(faults.bad_formations(case.actual))


def train_length(case: StockCase) -> Findings:
    """A train is no longer than its units and the stations at which it stops allow."""
    return _worded(faults.long_trains(case.actual))


def shunting(case: StockCase) -> Findings:
    """Units are coupled or uncoupled at one end, where the station and the stop allow it."""
    return _worded(faults.bad_handovers(case.actual, frozenset(case.begun)))


def inventory(case: StockCase) -> Findings:
    """A unit that leaves an inventory was there, and ready."""
    return _worded(faults.shortages(case.actual))


RULES = (past_units, own_fleet, lent_units, formation, train_length, shunting, inventory)


def stock_amounts(network: Network, scenario: Scenario, plan: Plan) -> dict[str, int]:
    """How often a sound plan incurs each penalty, under the penalty's name."""
    case, amounts = StockCase(network, scenario, plan), defaultdict[str, int](int)
    for train, calls in plan.all_trains.items():
        planned, timetable = case.planned.units_by_run(train), case.network.trains[train].calls
        for at, units in case.actual.units_by_run(train).items():
            recomposes = timetable[at].stop and case.stock.at(calls[at].station).recomposes
            if calls[at].arrival is None or recomposes:  # a trip begins
                extra = case.stock.carriages(units) - case.stock.carriages(planned[at])
                amounts["extra_carriage"] += max(extra, 0)
                amounts["missing_carriage"] += max(-extra, 0)
    for kind in ("couplings", "uncouplings"):
        made, meant = (getattr(one, kind).keys() for one in (case.actual, case.planned))
        amounts["new_shunting"] += len(made - meant)
        amounts["cancelled_shunting"] += len(meant - made)
    wanted, left = wanted_at_end_of_day(case.network), case.actual.at_end_of_day
    amounts["end_of_day"] = sum(abs(left[at] - wanted.get(at, 0)) for at in {*wanted, *left})
    return amounts


def stock_cost(network: Network, scenario: Scenario, plan: Plan) -> float:
    amounts = stock_amounts(network, scenario, plan).items()
    return round(sum(getattr(scenario.stock_penalties, name) * count for name, count in amounts), 2)


def _as_arrived(handover: Handover) -> Units:
    return handover.needed[::-1] if handover.reverses else handover.needed


def _fleet(case: StockCase, stretch: FormationRun) -> str:
    return case.stock.types[stretch.units[0]].fleet


def _worded(found: faults.Faults) -> Findings:
    return ((f"train {stretch.train} {problem}", (stretch.train,)) for stretch, problem in found)
