"""The objective for passengers, its estimate, and buses that are full."""

from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest
from pytest import approx

import solver
from solver.checking import plan_cost
from solver.engines.passengers.estimate import PassengerEstimate
from solver.engines.passengers.service import plan_service
from solver.engines.timetable.for_passengers.engine import PassengerEngine
from solver.engines.timetable.last_resort import NOTE as LAST_RESORT
from solver.model.clock import parse_clock, short_clock
from solver.model.plan import BusCall, BusTrip, Plan
from solver.model.plan.added_trains import without_unused
from solver.model.scenario.scenario import varied
from solver.model.scenario.trial import Timing, passengers_of
from solver.pipeline.for_passengers import best_for_passengers
from tests.builders import blockage, delay, make_plan, railway, scenario, section, station, train
from tests.engines.passengers.travel import wanting
from tests.pipeline.test_added_generated import looped_case, solved, solved_or_skipped

LATE = delay("1", "A", 5, "07:45")
MORNING = parse_clock("07:45"), parse_clock("09:15")


def junction(*demand):
    """Train 1 connects at B with train 2, which runs every half hour."""
    trains = [
        train("1", "A 08:00, B 08:10"),
        train("2", "B 08:15, C 08:25", line="M"),
        train("3", "B 08:45, C 08:55", line="M"),
    ]
    return wanting(railway([station(at, 4, yard=True) for at in "ABC"], *trains), *demand)


def timing_of(network, case, plan):
    service = plan_service(network, case, plan)
    columns = service.arrival, service.departure, np.arange(len(service)), service.doors
    return Timing(*map(np.copy, columns))


def estimate_of(network, case, plan, period=MORNING, seated=1.0):
    return PassengerEstimate(network, case, plan, seated, network.calls, case.disruptions, period)


def test_the_estimate_prices_a_missed_connection_and_one_that_is_held():
    network, case = junction("A C 07:50-08:00 10", "B C 08:05-08:15 2"), scenario(LATE)
    late = {"1": "A 08:05, B 08:15"}
    missed = make_plan(network, case, late)
    held = make_plan(network, case, late | {"2": "B 08:18, C 08:28"})
    estimate = estimate_of(network, case, missed)
    # Waiting counts double. Ten wait 5 minutes more at A, and 25 more at B or 2 less.
    for plan, loss in ((missed, 10 * 60), (held, 10 * 6 + 2 * 6), (make_plan(network, case), 0)):
        assert estimate.minutes(timing_of(network, case, plan)) == approx(loss, rel=1e-4)
        assert solver.passenger_impact(network, case, plan).cost == approx(loss)


def test_a_train_waits_for_a_connection_only_if_that_pays():
    case = scenario(LATE, objective="passengers")
    network, shown = junction("A C 07:50-08:00 10", "B C 08:05-08:15 2"), []
    plan = solver.reschedule(network, case, time_limit=600, on_plan=shown.append)
    assert [each.objective for each in shown[:: len(shown) - 1]] == [600, 72]
    assert (plan.objective, short_clock(plan.trains["2"][0].departure)) == (72, "08:18")
    why = solver.explain_delay(network, case, plan, "2").links[0].text
    assert why == "2 leaves B 3 min later than any rule requires, for the passengers of 1."
    crowded = junction("A C 07:50-08:00 10", "B C 08:05-08:15 100")
    assert solved(crowded, case).trains["2"][0].departure == parse_clock("08:15")


def test_the_quick_plan_for_the_trains_is_not_the_last_resort():
    network, case = junction("A C 07:50-08:00 10"), scenario(LATE, objective="passengers")
    stopped, shown = [], []
    good = solved(network, scenario(LATE))
    held = make_plan(network, case, {"1": "A 08:25, B 08:35"})
    held = replace(held, objective=plan_cost(network, scenario(LATE), held), notes=(LAST_RESORT,))

    def solve(network, trial, on_plan, stop, **options):
        if passengers_of(trial):
            raise solver.NoPlanError("nothing better")
        for plan in (held, good):
            on_plan(plan)
            stopped.append(stop.is_set())
        return good

    options = {"start_from": None, "on_progress": None, "stop": None, "work_limit": None}
    with patch("solver.pipeline.for_passengers._QUICK_SECONDS", -1):
        best_for_passengers(network, case, solve, time_limit=600, on_plan=shown.append, **options)
    assert stopped == [False, True]
    assert [LAST_RESORT in plan.notes for plan in shown] == [True, False]


def test_no_train_is_held_to_better_the_timetable():
    """Holding train 2 for a minute would save these half an hour on any day."""
    network, case = junction("B C 08:15-08:16 50"), scenario(LATE, objective="passengers")
    late = {"1": "A 08:05, B 08:15", "2": "B 08:16, C 08:26"}
    assert solver.passenger_impact(network, case, make_plan(network, scenario(LATE), late)).cost < 0
    assert solved(network, case).trains["2"][0].departure == parse_clock("08:15")


@pytest.mark.parametrize(("seats", "unseated"), [(100, 0), (30, 70)])
def test_those_who_find_their_bus_full_take_the_next_best_way(seats, unseated):
    trains = [
        train("1", "A 08:00, B 08:10"),
        train("2", "A 08:00, X 08:30-08:31, B 08:50", line="M"),
    ]
    sections = [section(*ends) for ends in ("AB", "AX", "XB")]
    network = railway([station(at, 4, yard=True) for at in "ABX"], *trains, sections=sections)
    network = wanting(network, "A B 07:50-08:00 100")
    case = scenario(
        blockage("A", "B", "07:30", "09:00"),
        measures={"buses": True},
        passengers={"logit_scale": 5},
    )
    calls = BusCall("A", None, parse_clock("08:00")), BusCall("B", parse_clock("08:20"), None)
    plan = replace(make_plan(network, case, {"1": ""}), buses=(BusTrip("B1", "1", seats, calls),))
    impact, loss = solver.passenger_impact(network, case, plan), 10 * seats + 40 * unseated
    assert (impact.bus_passengers, impact.left_waiting) == approx((seats, unseated))
    assert (impact.cost, impact.stranded, impact.reroutings) == approx((loss, 0, 0))
    estimate = estimate_of(network, case, plan, seated=seats / 100)
    assert estimate.minutes(timing_of(network, case, plan)) == approx(loss, rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_an_estimate_does_not_depend_on_the_timetables_before_it(seed):
    network, random = solver.read_network("limburg"), np.random.default_rng(seed)
    case = solver.read_scenario(solver.samples()["limburg"].scenarios["bk-lut"])
    plan, calls = make_plan(network, scenario()), network.calls
    kept, timing = estimate_of(network, case, plan), timing_of(network, case, plan)
    rows, losses = np.flatnonzero(np.abs(calls.departure - parse_clock("08:30")) < 3000), set()
    for row in random.choice(rows, 25):
        end, late = calls.first[calls.train[row] + 1], 60 * random.integers(12)
        timing.departure[row : end - 1] = calls.departure[row : end - 1] + late
        timing.arrival[row + 1 : end] = calls.arrival[row + 1 : end] + late
        timing.arrival[row] = min(timing.arrival[row], timing.departure[row])
        timing.doors[row] = random.random() < 0.8
        if random.random() < 0.3:
            timing.departure[row] = timing.arrival[row + 1] = -1
        losses.add(loss := kept.minutes(timing))
        assert loss == approx(estimate_of(network, case, plan).minutes(timing))
    assert len(losses) > 10


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(200, 216))
def test_the_search_sees_a_plan_as_the_assignment_does_and_never_ends_worse(seed, monkeypatch):
    network, case = looped_case(seed)
    solved_or_skipped(network, case)
    case, close = varied(case, objective="passengers"), PassengerEngine.close
    engines, shown = [], []
    monkeypatch.setattr(PassengerEngine, "close", lambda own: (engines.append(own), close(own)))
    plan = solved(network, case, on_plan=shown.append)
    costs = [each.objective for each in shown]
    assert costs == sorted(costs, reverse=True) and plan.objective == costs[-1]
    engine, rows = engines[-1], len(network.calls)
    seen = engine._descent._timing
    service = plan_service(network, case, Plan(without_unused(engine.plan), 0.0))
    whole = engine.problem.network.calls
    diverted = [at.of for at in whole.diversions if seen.departure[at.first] != -1]
    own = ~np.isin(network.calls.train, diverted)
    assert (seen.departure[:rows] == service.departure)[own].all()
    assert (seen.arrival[:rows] == service.arrival)[own].all()
    assert (seen.doors[:rows] == service.doors)[own & (service.arrival != -1)].all()


@pytest.mark.slow
def test_passengers_gain_on_a_sample_and_a_given_pattern_stands():
    network = solver.read_network("limburg")
    papers = solver.read_scenario(solver.samples()["limburg"].scenarios["bk-lut"])
    plain = solver.reschedule(network, papers, work_limit=5)
    case, shown = varied(papers, objective="passengers", pattern={"800": ["Std", "Mt"]}), []
    plan = solver.reschedule(network, case, work_limit=20, time_limit=120, on_plan=shown.append)
    assert plan.objective < 0.95 * solver.passenger_impact(network, papers, plain).cost

    def off_pattern(each):  # those that are caught beyond Maastricht cannot help it
        turns = (at for at in solver.list_turns(network, each) if at.kind == "short")
        return sum(at.line == "800" and at.station not in ("Std", "Mt") for at in turns)

    assert off_pattern(plan) <= off_pattern(shown[0]) < off_pattern(plain)
