"""What plans cost their passengers, worked out on paper."""

import threading

import pytest
from pytest import approx

from solver.engines.passengers.impact import passenger_impact
from solver.engines.passengers.loads import section_loads, train_loads, weigh_by_load
from solver.engines.passengers.task import assign
from solver.model.clock import parse_clock
from solver.model.errors import InputError
from solver.pipeline.clock import advance, with_end
from tests.engines.passengers.travel import impact_of, ridden, wanting
from tests.railways import (
    blockage,
    delay,
    halt,
    make_plan,
    railway,
    scenario,
    station,
    station_closure,
    train,
)

NO_BUS = {"buses": False}
BUS = {"bus_lead_time": 900, "bus_kmh": 30, "bus_dwell": 60}  # 10 minutes for a section


def half_hourly(*rows, stations="ABC"):
    trains = [
        train("1", "A 08:00, B 08:10, C 08:20"),
        train("2", "A 08:30, B 08:40, C 08:50"),
        train("3", "A 09:00, B 09:10, C 09:20"),
    ]
    return wanting(railway(stations, *trains), *(rows or ["A C 07:50-08:00 100"]))


def routes(impact):
    return {ridden(journey.after): journey.passengers for journey in impact.journeys}


def test_a_late_train_costs_waiting_time_and_picks_up_latecomers():
    network = half_hourly("A C 07:50-08:10 20")
    case = scenario(delay("1", "A", 4, "07:40"))
    impact = impact_of(network, case, {"1": "A 08:04, B 08:14, C 08:24"})
    # Ten wait 4 minutes more, and four who would have missed it wait 26 less.
    assert impact.cost == approx(2 * (10 * 4 - 4 * 26))
    assert (impact.affected, impact.delay_minutes) == approx((14, 10 * 4 - 4 * 26))
    assert (impact.reroutings, impact.stranded, impact.assumed) == (0, 0, False)


def test_those_told_in_time_are_not_rerouted_and_those_waiting_are():
    case = scenario(blockage("A", "B", "07:56", "08:20"), passengers=NO_BUS)
    impact = impact_of(half_hourly(), case, {"1": ""})
    assert (impact.affected, impact.reroutings) == approx((100, 60))
    assert impact.cost == approx(100 * 2 * 30 + 60 * 10)


def test_a_short_turn_leaves_passengers_to_wait_for_the_next_train():
    network, case = half_hourly(), scenario(blockage("B", "C", "08:05", "08:35"), passengers=NO_BUS)
    plan = make_plan(network, case, {"1": "A 08:00, B 08:10"})
    impact = passenger_impact(network, case, plan)
    (journey,) = impact.journeys
    assert (ridden(journey.before), ridden(journey.after)) == ("1 A-C", "1 A-B, 2 B-C")
    assert (journey.extra_minutes, journey.minutes_late) == (2 * 30 + 5 + 10, 30)
    assert (impact.transfers, impact.usual_transfers, impact.rerouted_once) == (100, 0, 100)
    assert impact.increase == approx(75 / (2 * 5 + 20))
    loads = train_loads(network, plan, impact, ["1", "2"])
    assert [run[-2:] for runs in loads.values() for run in runs] == [
        *((100, 100), (100, None), (0, 0), (0, 100))
    ]


def test_a_bus_bridges_the_blockage():
    network, case = half_hourly(), scenario(blockage("B", "C", "08:05", "08:35"), passengers=BUS)
    impact = impact_of(network, case, {"1": "A 08:00, B 08:10"})
    assert routes(impact) == {"1 A-B, bus B-C": 100}
    assert (impact.cost, impact.bus_passengers) == approx((100 * (2 * 10 + 5 + 10), 100))
    assert section_loads(network, impact, "B", "C") == (100, 0, 100)
    assert {run.departure for run in impact.buses} == {parse_clock("08:20")}


@pytest.mark.parametrize(
    "closure", [blockage("B", "C", "07:40", "08:35"), station_closure("B", "07:40", "08:25")]
)
def test_buses_run_from_where_trains_can_turn(closure):
    network = half_hourly(stations=["A", halt("B"), "C"])
    impact = impact_of(network, scenario(closure, passengers=BUS), {"1": ""})
    # Half catch the bus of 07:55, and half that of 08:10.
    assert [ridden(journey.after) for journey in impact.journeys] == ["bus A-C"]
    assert sorted(run.after for run in impact.buses if run.after) == [50] * 4


def test_no_bus_runs_while_a_track_is_open():
    case = scenario(blockage("B", "C", "08:05", "08:35", tracks=[1]), passengers=BUS)
    assert impact_of(half_hourly(), case, {"1": "A 08:00, B 08:10"}).buses == ()


@pytest.mark.parametrize(("limit", "stranded"), [(3600, 0), (3599, 100)])
def test_who_would_be_too_late_is_stranded_and_counts_in_the_cost(limit, stranded):
    settings = {**NO_BUS, "max_lateness": limit, "stranded_penalty": 500}
    case = scenario(blockage("B", "C", "08:05", "09:00"), passengers=settings)
    impact = impact_of(half_hourly(), case, {"1": "A 08:00, B 08:10", "2": ""})
    assert (impact.stranded, impact.arrived) == approx((stranded, 100 - stranded))
    assert impact.cost == approx(50_000 if stranded else 100 * (2 * 60 + 5 + 10))
    assert routes(impact) == {"1 A-B" if stranded else "1 A-B, 3 B-C": 100}


def test_a_missed_transfer_is_a_rerouting():
    trains = [train("1", "A 08:00, B 08:10"), train("2", "B 08:15, C 08:25")]
    network = railway("ABC", *trains, train("3", "B 08:45, C 08:55"))
    network = wanting(network, "A C 07:50-08:00 100")
    for minutes, route, cost in ((2, "2", 0), (3, "3", 3 * 2 + 27 * 2 + 10)):
        case = scenario(delay("1", "A", minutes, "08:00"))
        impact = impact_of(network, case, {"1": f"A 08:0{minutes}, B 08:1{minutes}"})
        assert impact.cost == approx(100 * cost)
        assert routes(impact) == ({f"1 A-B, {route} B-C": 100} if cost else {})


@pytest.mark.parametrize(("leaves", "arrives", "change"), [("09:20", 30, 0), ("09:30", 40, 100)])
def test_passengers_leave_a_held_train_only_if_that_outweighs_the_penalties(
    leaves, arrives, change
):
    # Changing to train 2 costs 75 more than usual, and staying 70 or 80.
    case = scenario(delay("1", "B", 70, "08:05"))
    impact = impact_of(half_hourly(), case, {"1": f"A 08:00, B 08:10-{leaves}, C 09:{arrives}"})
    assert (impact.reroutings, impact.cost) == approx((change, 7500 if change else 7000))


def test_a_skipped_stop_carries_passengers_past_and_leaves_others_behind():
    trains = [train("1", "A 08:00, B 08:10, C 08:20"), train("2", "C 08:25, B 08:35, A 08:45")]
    network = railway("ABC", *trains, train("3", "B 08:40, C 08:50"))
    network = wanting(network, "A B 07:50-08:00 10", "B C 07:50-08:00 20")
    case = scenario(delay("1", "B", 0, "08:05"), weights={"skip_stop": 1})
    impact = impact_of(network, case, {"1": "A 08:00, B 08:10 skip, C 08:20"})
    assert routes(impact) == {"1 A-C, 2 C-B": approx(10), "3 B-C": approx(20)}


@pytest.mark.parametrize(("call", "boards"), [("08:06 t1", 1), ("08:06 t3", 0), ("08:05:10 t1", 0)])
def test_an_extra_stop_needs_a_platform_and_the_minimum_dwell(call, boards):
    trains = [train("1", "A 08:00, (B) 08:05, C 08:10"), train("2", "A 08:20, B 08:30, C 08:40")]
    network = wanting(railway(["A", halt("B", 4, 2), "C"], *trains), "B C 08:00-08:05 10")
    case = scenario(delay("1", "B", 0.1, "07:00"))
    impact = impact_of(network, case, {"1": f"A 08:00, B 08:05-{call}, C 08:11"})
    assert impact.loads_after[1] == 10 * boards


def test_journeys_pass_midnight():
    trains = train("1", "A 23:50, B 24:00, C 24:10"), train("2", "A 24:20, B 24:30, C 24:40")
    network = wanting(railway("ABC", *trains), "A C 23:40-23:50 100")
    case = scenario(blockage("B", "C", "23:55", "24:25"), passengers=NO_BUS)
    impact = impact_of(network, case, {"1": "A 23:50, B 24:00"})
    assert impact.cost == approx(7500)
    assert impact.journeys[0].after[-1].arrival == parse_clock("24:40")


@pytest.mark.parametrize(("strategy", "reroutings"), [("combined", 200), ("foresight", 100)])
def test_nobody_acts_on_a_second_disruption_before_it_is_known(strategy, reroutings):
    both = blockage("B", "C", "08:05", "08:20"), blockage("A", "B", "08:25", "08:45")
    case = scenario(*both, strategy=strategy, passengers=NO_BUS)
    impact = impact_of(half_hourly(), case, {"1": "A 08:00, B 08:10", "2": ""})
    # Until 08:25 they count on train 2.
    assert routes(impact) == {"1 A-B, 3 B-C": 100}
    assert impact.reroutings == reroutings


def told_twice(first_end, first_changes, last_end, last_changes, until, **settings):
    network = half_hourly(stations=[station(code, yard=True) for code in "ABC"])
    first = scenario(blockage("B", "C", "08:05", first_end), passengers={**NO_BUS, **settings})
    followed = make_plan(network, first, first_changes)
    last = with_end(advance(network, first, followed, until), 0, last_end)
    plan, earlier = (
        make_plan(network, first, last_changes),
        [(parse_clock("08:05"), first, followed)],
    )
    impact = passenger_impact(network, last, plan, earlier=earlier)
    assert passenger_impact(network, last, plan).cost == impact.cost  # the past has that plan too
    return impact


ONE_CUT = {"1": "A 08:00, B 08:10"}
TWO_CUT = {**ONE_CUT, "2": "A 08:30, B 08:40"}


def test_a_hopeful_estimate_reroutes_twice():
    impact = told_twice("08:35", ONE_CUT, "09:00", TWO_CUT, "08:35")
    assert (impact.rerouted_once, impact.rerouted_more) == (0, 100)
    assert impact.cost == approx(100 * (2 * 60 + 5 + 20))


def test_good_news_brings_passengers_forward_and_rescues_the_stranded():
    assert told_twice("09:00", TWO_CUT, "08:35", ONE_CUT, "08:35").cost == approx(100 * 85)
    rescued = told_twice("09:00", TWO_CUT, "08:35", ONE_CUT, "08:35", max_lateness=1800)
    assert (rescued.stranded, rescued.cost) == approx((0, 100 * 75))


def test_the_same_plan_again_changes_nothing():
    assert told_twice("08:35", ONE_CUT, "08:35", ONE_CUT, "08:20").cost == approx(7500)


def test_a_later_plan_cannot_change_the_past():
    with pytest.raises(InputError, match="from 08:45 changes what happened at 08:40"):
        told_twice("09:00", TWO_CUT, "09:00", ONE_CUT, "08:45")


def test_a_later_plan_must_say_when_it_came():
    network, case = half_hourly(), scenario(blockage("B", "C", "08:05", "08:35"))
    earlier = [(parse_clock("08:05"), case, make_plan(network, case, ONE_CUT))]
    with pytest.raises(InputError, match="does not say when"):
        impact_of(network, case, ONE_CUT, earlier=earlier)


def test_weights_follow_the_loads_and_a_cancelled_train_keeps_its_own():
    network = half_hourly("A C 07:50-08:00 90", "A C 08:20-08:30 30")
    case = scenario(blockage("A", "B", "07:45", "08:20"), passengers=NO_BUS, name="mine")
    assert weigh_by_load(network, case).train_weights == {"1": 2.25, "2": 0.75, "3": 0.1}
    weighed = weigh_by_load(network, case, impact_of(network, case, {"1": ""}))
    assert weighed.train_weights == {"1": 1.29, "2": 1.71, "3": 0.1}  # 90 and 120, over 70
    assert (weighed.name, weighed.passengers) == ("mine", case.passengers)


def test_a_stopped_job_has_no_result_and_spoils_nothing():
    network, case, stop = half_hourly(), scenario(), threading.Event()
    stop.set()
    assert assign(network, case, plan=make_plan(network, case), stop=stop, on_point=print) is None
    assert impact_of(network, case).arrived == approx(100)
