"""What holds for every plan, on generated railways and on the samples."""

from collections import defaultdict
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from solver import read_network, read_scenario, reschedule, samples
from solver.engines.passengers.announcements import announcements
from solver.engines.passengers.impact import passenger_impact
from solver.engines.passengers.routes import Planner
from solver.engines.passengers.service import planned_service
from solver.engines.passengers.simulation import simulate
from solver.engines.passengers.usual_day import usual_day
from solver.model.network.demand import RouteChoice
from tests.railways import make_plan, random_case, scenario
from tests.solvable_cases import solvable_case

pytestmark = pytest.mark.slow

SEEDS = range(30)


@cache
def solved(seed):
    if isinstance(seed, int):
        network, case = solvable_case(seed)
    else:
        name, example = seed.split("/")
        network, case = read_network(name), read_scenario(samples()[name].scenarios[example])
    return network, case, reschedule(network, case, engine="search", work_limit=1)


CASES = [*SEEDS, "limburg/two-combined", "oss/case-1"]


@pytest.mark.parametrize("seed", CASES)
def test_passengers_are_conserved(seed):
    network, case, plan = solved(seed)
    impact = passenger_impact(network, case, plan, journeys=10**6 if seed in SEEDS else 0)
    assert impact.arrived + impact.stranded + impact.unserved == approx(impact.demand)
    assert impact.stranded <= impact.affected + 1e-9 <= impact.travelling + 2e-9
    assert impact.loads_after.min() >= 0
    assert not impact.loads_after[plan.calls.departure < 0].any()
    assert impact.cost == approx(impact.extra_minutes + 240 * impact.stranded)
    assert sum(one.passengers for one in impact.journeys) <= impact.affected + 1e-9


@pytest.mark.parametrize("seed", CASES)
def test_every_journey_can_be_made_under_the_plan(seed):
    network, case, plan = solved(seed)
    planner, told = Planner(network, case.passengers), announcements(network, case, plan, ())
    _, _, groups, aims, _ = simulate(planner, usual_day(planner), told)
    final = told.changes[-1].service if told.changes else told.usual
    place, time = aims.origin[groups.cohort], aims.turned_up[groups.cohort]
    for board, alight in zip(groups.board.T, groups.alight.T, strict=True):
        used = board >= 0
        assert (final.station[board] == place)[used].all()
        assert (final.departure[board] >= time)[used].all()
        assert ((board < alight) & (alight <= final.trip_end[board]))[used].all()
        place = np.where(used, final.station[alight], place)
        time = np.where(used, final.arrival[alight] + planner.transfer_times()[place], time)
    assert (place == aims.destination[groups.cohort])[~groups.stranded].all()


@pytest.mark.parametrize("seed", CASES)
def test_loads_before_the_first_news_are_the_usual_ones(seed):
    network, case, plan = solved(seed)
    impact = passenger_impact(network, case, plan, journeys=0)
    before = network.calls.departure < min(each.start for each in case.disruptions)
    assert impact.loads_after[before] == approx(impact.loads_before[before], abs=1e-5)


@pytest.mark.parametrize("seed", SEEDS)
def test_an_undisturbed_plan_has_no_impact(seed):
    network, case = random_case(seed)
    impact = passenger_impact(network, case, make_plan(network, scenario()))
    assert (impact.cost, impact.affected, impact.reroutings, impact.journeys) == (0, 0, 0, ())
    assert (impact.loads_after == impact.loads_before).all()
    assert impact.arrived > 0


def test_a_change_leaves_alone_whoever_cannot_reach_it():
    """The whole morning is assigned again, for one second at the end of one train."""
    network = solved("limburg/two-combined")[0]
    late = next(one for one in network.trains.values() if one.calls[0].departure > 12 * 3600)
    case = scenario({"kind": "delay", "train": late.id, **_first_call(late), "start": "07:00"})
    plan = reschedule(network, case, engine="search", work_limit=1)
    impact = passenger_impact(network, case, plan)
    morning = network.calls.departure < 9 * 3600
    assert impact.travelling > 10_000 > 100 > impact.affected
    assert (impact.loads_after[morning] == impact.loads_before[morning]).all()


def _first_call(train):
    return {"station": train.calls[0].station, "minutes": 1 / 60}


@pytest.mark.parametrize("seed", SEEDS)
def test_the_search_finds_the_earliest_arrivals_that_plain_enumeration_does(seed):
    network, _ = random_case(seed)
    choice = RouteChoice(max_detour=1000, max_transfer_time=86_400, logit_scale=0.001)
    codes = list(network.stations)
    origin, destination = np.nonzero(1 - np.eye(len(codes)))
    routes = Planner(network, choice).routes(planned_service(network), origin, destination)
    for pair, ends in enumerate(zip(origin, destination, strict=True)):
        for time in range(8 * 3600, 10 * 3600, 900):
            found = routes.arrives[routes.open_at(np.array([pair]), np.array([time]))[1]]
            assert (
                found.min(initial=10**6) == _earliest(network, codes[ends[0]], time)[codes[ends[1]]]
            )


@cache
def _earliest(network, origin, time):
    arrival, ready = defaultdict(lambda: 10**6), {origin: time}
    for _ in range(5):
        for train in network.trains.values():
            aboard = False
            for here, there in pairwise(train.calls):
                aboard |= here.stop and here.departure >= ready.get(here.station, 10**6)
                if aboard and there.stop:
                    arrival[there.station] = min(arrival[there.station], there.arrival)
        ready = {station: at + 180 for station, at in arrival.items()} | {origin: time}
    return arrival
