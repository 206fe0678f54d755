"""On generated railways: any times within the slots are free of conflicts, and none can grow."""

import random
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.sparse import coo_array

from solver import NoPlanError, key_figures
from solver.analysis import slot_totals
from solver.checking.blocking_times import needed_blocking
from solver.checking.case import Case
from solver.checking.plan_check import HEADWAY_RULES, case_of
from solver.checking.signalling import overlaps
from solver.engines.slots.buffers import buffers
from solver.engines.slots.limits import own_limits
from solver.engines.slots.paths import Paths
from solver.model.plan import PlanTable
from solver.model.scenario import Flexibility
from solver.pipeline.check import routed_timetable
from tests.engines.slots.slotted import broken, widened, with_slots
from tests.engines.timetable.solving import solve
from tests.railways import random_case

pytestmark = pytest.mark.slow

SEEDS = {"macro": range(19), "micro": (1, 2, 4, 5, 6, 7)}
LEVELS = pytest.mark.parametrize("level", SEEDS)
DRAWS = 20


@cache
def solved(level):
    """(network, scenario, plan with slots) for each seed that has a plan."""
    found = []
    for seed in SEEDS[level]:
        (network, case), rng = random_case(seed), random.Random(seed)
        network = replace(network, rules=network.rules.model_copy(update={"supplement": 0.1}))
        case = case.model_copy(update={"level": level, "strategy": "foresight"})
        with suppress(NoPlanError):
            plan = solve(network, case, work_limit=1)
            case = flexible(case, rng.choice([180, 600, 1800]), rng.choice([0.5, 1, 1.5]))
            found.append((network, case, with_slots(network, case, plan)))
    return found


def flexible(case, threshold, weight):
    flexibility = Flexibility(threshold=threshold, departure_weight=weight)
    return case.model_copy(update={"flexibility": flexibility})


def drawn(plan, rng, beyond=0):
    """The plan with every time drawn on its own, more often than not at an end of its slot."""

    def pick(early, late):
        if early is None:
            return None
        late += beyond
        return rng.choice([early, late, rng.randint(early, late)])

    def redrawn(call):
        return call._replace(
            arrival=pick(call.earliest_arrival, call.latest_arrival),
            departure=pick(call.departure, call.latest_departure),
            signals=tuple(map(pick, call.earliest_signals, call.latest_signals)),
        )

    trains = {number: list(map(redrawn, calls)) for number, calls in plan.trains.items()}
    return replace(plan, calls=PlanTable.from_trains(trains))


def conflicts(network, case, plan, times):
    """By the rules for a plan without slots, with the units of `plan`."""
    if case.level == "micro":
        own = case_of(network, case, plan, routed_timetable)
        found = overlaps(needed_blocking(own, own.passages, times.calls))
        borne = {frozenset(at[:3] for at in pair) for pair in overlaps(own.blocking)}
        return [pair for pair in found if frozenset(at[:3] for at in pair) not in borne]
    moved = Case(network, case, times)
    moved.turns = Case(network, case, plan).turns
    return [finding for rule in HEADWAY_RULES for finding in rule(moved)]


@LEVELS
def test_the_cases_have_short_turns_and_slack(level):
    cases = solved(level)
    assert len(cases) > len(SEEDS[level]) / 2
    assert sum(key_figures(*one).short_turns for one in cases) >= 2
    totals = [slot_totals(network, plan) for network, _, plan in cases]
    assert all(sum(getattr(one, kind) for one in totals) for kind in ("early_arrival", "departure"))


@LEVELS
def test_any_times_within_the_slots_are_free_of_conflicts(level):
    rng = random.Random(0)
    for network, case, plan in solved(level):
        for _ in range(DRAWS):
            assert not conflicts(network, case, plan, drawn(plan, rng)), network.name


@LEVELS
def test_times_a_second_beyond_the_slots_do_conflict(level):
    rng = random.Random(0)
    hit = [
        any(conflicts(network, case, plan, drawn(plan, rng, beyond=1)) for _ in range(DRAWS))
        for network, case, plan in solved(level)
    ]
    assert sum(hit) > len(hit) / 2


@LEVELS
def test_no_slot_can_grow_by_a_second(level):
    rng, tried = random.Random(0), 0
    for network, case, plan in solved(level):
        growths = list(growths_of(network, case, plan))
        for number, place, seconds in rng.sample(growths, min(len(growths), 20)):
            wider = widened(plan, number, place, **seconds)
            assert broken(network, case, wider), (network.name, number, place, seconds)
            tried += 1
    assert tried > 50


def growths_of(network, case, plan):
    """Each way to widen a slot of a pair of stops, on the trains that start before recovery."""
    recovered = Case(network, case, plan).recovered
    for one, other in pairwise(slot_totals(network, plan).by_stop):
        due = network.trains[one.train].calls[0].departure
        if one.train == other.train and one.departure is not None and due < recovered:
            yield one.train, one.call, {"latest_departure": 1}
            yield one.train, other.call, {"latest_arrival": 1}
            yield one.train, other.call, {"earliest_arrival": -1}


@LEVELS
def test_the_total_is_that_of_the_model_with_a_variable_for_every_moment(level):
    for network, case, plan in solved(level):
        totals, weight = slot_totals(network, plan), case.flexibility.departure_weight
        found = totals.early_arrival + totals.late_arrival + weight * totals.departure
        assert found == pytest.approx(uncontracted_optimum(network, case, plan)), network.name


def uncontracted_optimum(network, case, plan):
    paths = Paths(network, case, plan.calls)
    most, count, own = own_limits(paths, plan.recovery), len(paths.time), paths.arcs
    between = buffers(paths, most)
    # Late slack has the first `count` columns, and early slack the others.
    first = np.concatenate([own.tail, count + own.head, between.tail])
    second = np.concatenate([own.head, count + own.tail, count + between.head])
    signs = np.repeat([1, -1, 1], [len(first), 2 * len(own.tail), len(between.tail)])
    places = np.tile(np.arange(len(first)), 2), np.concatenate([first, second])
    worth, (departures, arrivals) = np.zeros(2 * count), paths.pairs
    worth[departures] = case.flexibility.departure_weight
    worth[arrivals] = worth[count + arrivals] = 1
    return -linprog(
        -worth,
        coo_array((signs, places), shape=(len(first), 2 * count)),
        np.concatenate([own.spare, own.spare, between.spare]),
        bounds=[(0, limit) for limit in (*most.late, *most.early)],
    ).fun


def totals_under(network, case, plan, threshold, weight):
    return slot_totals(network, with_slots(network, flexible(case, threshold, weight), plan))


def test_a_weight_above_one_trades_early_arrivals_for_departures():
    gained = 0
    for one in solved("macro"):
        low, high = (totals_under(*one, 600, weight) for weight in (0.9, 1.1))
        assert high.departure - low.departure == low.total - low.departure - (
            high.total - high.departure
        )
        assert high.departure >= low.departure and high.early_arrival <= low.early_arrival
        gained += high.departure - low.departure
    assert gained > 0


def test_flexibility_grows_with_the_threshold():
    totals = np.array(
        [
            [totals_under(*one, threshold, 1).total for threshold in (0, 90, 180, 900)]
            for one in solved("macro")
        ]
    )
    assert (np.diff(totals) >= 0).all() and (np.diff(totals.sum(axis=0)) > 0).all()
