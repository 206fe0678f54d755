"""Rules on the plan as a document: what it states must make sense, and be true."""

import numpy as np

from solver.checking.case import Case
from solver.checking.columns import rows
from solver.checking.cost import total_cost
from solver.checking.verdict import Findings
from solver.model.network.call_table import ABSENT

COST_TOLERANCE = 0.05


def whole_runs(case: Case) -> Findings:
    """A run has both its departure and its arrival, or neither."""
    for row in rows(case.is_first & case.arrives):
        message = f"train {case.train(row)} has an arrival at {case.station(row)}, its first call"
        yield message, case.trains(row)
    for row in rows(case.is_last & case.departs):
        message = f"train {case.train(row)} has a departure from {case.station(row)}, its last call"
        yield message, case.trains(row)
    for row in rows(~case.is_last & (case.departs != np.roll(case.arrives, -1))):
        half = "a departure but no arrival" if case.departs[row] else "an arrival but no departure"
        message = f"train {case.train(row)} has {half} on {case.run(row)}; give both or neither"
        yield message, case.trains(row)


def call_flags(case: Case) -> Findings:
    """`turns_to`, `yard`, `skipped`, `unit_of` and `spare` stand only where they mean something."""
    turns, skipped = case.actual.turns_to != ABSENT, case.actual.skipped
    for misplaced, problem in (
        (turns & ~case.ends, "hands its unit on at {}, but does not end there"),
        (case.actual.yard & ~turns, "goes by the yard at {}, but turns to no train"),
        (case.names_unit & ~case.starts, "takes a unit at {}, but does not start there"),
        (skipped & ~case.planned.stop, "skips {}, where no stop is planned"),
        (skipped & case.planned.stop & ~case.through, "skips {}, but does not run through it"),
    ):
        for row in rows(misplaced):
            yield f"train {case.train(row)} {problem.format(case.station(row))}", case.trains(row)


def train_number(case: Case) -> Findings:
    """A `number` stands where a train starts, and is that of no other train or part of one."""
    owners = {
        train: row for row, train in zip(case.planned.first, case.planned.train_ids, strict=False)
    }
    for row, number in case.actual.given_numbers:
        taking = f"train {case.train(row)} takes the number {number} at {case.station(row)}"
        first = case.planned.first[case.planned.train[row]]
        keeps_its_own = number == case.train(row) and not case.departs[first:row].any()
        if not case.starts[row]:
            yield f"{taking}, but does not start there", case.trains(row)
        elif (owner := owners.setdefault(number, row)) != row and not keeps_its_own:
            yield f"{taking}, which train {case.train(owner)} has already", case.trains(row, owner)


def stated_objective(case: Case) -> Findings:
    """The plan costs what it says. Passenger minutes take an assignment, which is not made here."""
    if case.scenario.objective == "passengers":
        return
    stated, cost = case.plan.objective, total_cost(case)
    if not abs(stated - cost) <= COST_TOLERANCE + 1e-9:  # written so that NaN fails
        yield f"the plan states a cost of {stated:,.2f}, but it costs {cost:,.2f}", ()


def stated_bound(case: Case) -> Findings:
    """A lower bound is not above the cost, and `optimal` comes with a bound that proves it."""
    bound, objective = case.plan.bound, case.plan.objective
    slack = 0.01 + 1e-6 * abs(objective) + 1e-9
    if bound is not None and not bound <= objective + slack:
        yield f"the lower bound, {bound:,.2f}, is above the plan's own cost, {objective:,.2f}", ()
    if case.plan.status == "optimal" and (bound is None or bound < objective - slack):
        proof = "it has no bound" if bound is None else f"its bound is only {bound:,.2f}"
        yield f"the plan is called optimal at {objective:,.2f}, but {proof}", ()
