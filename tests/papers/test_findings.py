"""What Ghaemi and Zhou find on their microscopic cases."""

from functools import cache

import pytest

from benchmarks import published
from benchmarks.paper_measures import losses_up_to_oss, short_turns, toy_times
from solver import check_plan, list_turns, read_network, read_scenario, reschedule, samples
from solver.analysis.connections import list_connections
from solver.analysis.flexibility import slot_totals
from solver.analysis.sweeps import Sweep, run_sweep
from tests.engines.timetable.solving import AMPLE_SECONDS

pytestmark = pytest.mark.slow

network_of = cache(read_network)


@cache
def solved(sample, name):
    network, case = network_of(sample), read_scenario(samples()[sample].scenarios[name])
    plan = reschedule(network, case, work_limit=1, time_limit=AMPLE_SECONDS)
    assert check_plan(network, case, plan).violations == ()
    assert plan.blocking
    return network, case, plan


def differences(name, table):
    """Ours and the printed time, by train, stop and column of `published.TOY`."""
    ours = toy_times(solved("toy", name)[2])
    columns = ("arrival", "earliest arrival", "latest arrival", "departure", "latest departure")
    return {
        (*stop, column): (own, other)
        for stop, printed in published.TOY[table].items()
        for column, own, other in zip(columns, ours[stop], printed, strict=True)
        if own != other
    }


def test_the_toy_without_delays_gives_table_3_4():
    assert differences("example-1", "3.4") == {
        # The text gives a first stop no arrival slot.
        ("A", "S1", "latest arrival"): (35, 45),
        # The plan has B enter that block at 85, and slots leave such times alone.
        ("A", "S1", "latest departure"): (85 - 15, 75),
        # A run of 32 s, with no limit on early arrival, as the text has it.
        ("B", "S3", "earliest arrival"): (130 + 32, 165),
        ("C", "S3", "earliest arrival"): (95 + 32, 130),
    }


def test_the_toy_in_zhous_order_gives_table_3_5():
    assert differences("example-2-in-turn", "3.5") == {
        ("B", "S3", "earliest arrival"): (130 + 32, 165)
    }


def test_the_toy_loses_less_if_a_stays_ahead():
    network, _, plan = solved("toy", "example-2")
    times = toy_times(plan)
    # A enters at 85 and runs flat out. B may enter its platform's block 15 s after A leaves it.
    assert times["A", "S1"] == (105, 105, 105, 125, 125)
    assert times["B", "S1"] == (150, 150, 150, 170, 170)
    assert plan.objective < solved("toy", "example-2-in-turn")[2].objective
    (connection,) = list_connections(network, plan)
    assert "C is 35 s late at S2" in connection.reason


def test_a_low_cancellation_weight_turns_the_sprinters_at_ravenstein():
    network, _, plan = solved("oss", "experiment-1")
    assert short_turns(network, plan, "SP") == {"Rvs": 4}
    assert losses_up_to_oss(network, plan, "SP") == (8, 0)
    assert losses_up_to_oss(network, plan, "IC") == (1, 0)


def test_a_high_cancellation_weight_turns_them_at_oss_with_delay():
    network, _, plan = solved("oss", "experiment-2")
    assert short_turns(network, plan, "SP") == {"O": 4}
    cancelled, delay = losses_up_to_oss(network, plan, "SP")
    assert cancelled == 0
    assert delay > 0


@pytest.mark.parametrize("name", ["experiment-1", "experiment-2"])
def test_the_intercities_turn_at_oss_into_ghaemis_trains(name):
    network, _, plan = solved("oss", name)
    turns = [turn for turn in list_turns(network, plan) if turn.line == "3600"]
    assert [(turn.station, turn.arriving, turn.departing) for turn in turns] == [
        ("O", "3617", "3620"),
        ("O", "3619", "3622"),
        ("O", "3621", "3624"),
    ]


def test_at_den_bosch_the_intercities_turn_and_the_sprinters_go_on_to_zaltbommel():
    network, _, plan = solved("den-bosch", "gdm-60")
    assert set(short_turns(network, plan, "IC")) == {"Ht"}
    assert set(short_turns(network, plan, "SP")) == {"Zbm"}
    passing = [train.id for train in network.trains.values() if train.line in ("3600", "4400")]
    assert all(call.departure for train in passing for call in plan.trains[train][:-1])


def test_entry_delays_cost_brabant_some_flexibility():
    network, _, rigid = solved("brabant", "rigid")
    delayed = solved("brabant", "r10")[2]
    assert 0 < slot_totals(network, delayed).total < slot_totals(network, rigid).total


def test_the_departure_weight_trades_departure_slots_for_early_arrivals():
    network, case, plan = solved("brabant", "rigid")
    points = run_sweep(network, case, Sweep("departure_weight", (0.9, 1.1)), plan=plan)
    low, high = (point.totals for point in points)
    assert low.departure < high.departure
    assert low.early_arrival > high.early_arrival
    assert low.late_arrival == high.late_arrival
