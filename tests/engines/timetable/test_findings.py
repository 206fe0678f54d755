"""What Ghaemi (chapters 3 and 4) and Zhu et al. found, on paper and on the samples."""

import pytest

from solver import Scenario, key_figures, list_turns, read_network, read_scenario, samples
from tests.engines.timetable.solving import assert_best, solve
from tests.railways import blockage, railway, scenario, train

C_TO_D = blockage("C", "D", "07:55", "10:00")

# Turning at B loses four runs. Turning at C loses two, and costs 7 + 7 + 6.5 + 6.5 in delay.
AT_B = {"1": "A 08:00, B 08:05 >2", "2": "B 08:15, A 08:20"}
AT_C = {"1": "A 08:00, B 08:05-08:06, C 08:11 >2", "2": "C 08:16, B 08:21-08:21:30, A 08:26:30"}


@pytest.mark.parametrize(
    ("cancel", "stations", "cost", "changes"),
    [
        (10, "BC", 4 * 10, AT_B),
        (10, "C", 2 * 10 + 27, AT_C),
        (100, "BC", 2 * 100 + 27, AT_C),
        (100, "B", 4 * 100, AT_B),
    ],
)
def test_the_cancellation_weight_decides_between_two_stations(cancel, stations, cost, changes):
    network = railway(
        "ABCD",
        train("1", "A 08:00, B 08:05-08:06, C 08:11-08:12, D 08:17"),
        train("2", "D 08:03, C 08:08-08:09, B 08:14-08:15, A 08:20"),
    )
    case = scenario(C_TO_D, weights={"cancel": cancel}, turn_stations={"SPR": list(stations)})
    assert_best(network, case, cost, changes)


@pytest.fixture(scope="module")
def geldermalsen():
    return read_network("geldermalsen")


def utrecht_to_houten(weight):
    """The sample's scenario, cut to its first hour so that it is quickly solved."""
    case = read_scenario(samples()["geldermalsen"].scenarios[f"ut-htn-{weight}"])
    (closed,) = case.disruptions
    hour = closed.model_copy(update={"end": closed.start + 3600})
    return case.model_copy(update={"disruptions": (hour,)})


@pytest.fixture(scope="module")
def plans(geldermalsen):
    return {
        weight: solve(geldermalsen, utrecht_to_houten(weight), work_limit=3)
        for weight in ("low", "high")
    }


def test_a_low_weight_cancels_runs_and_a_high_one_delays_trains(geldermalsen, plans):
    low, high = (
        key_figures(geldermalsen, utrecht_to_houten(weight), plans[weight])
        for weight in ("low", "high")
    )
    assert high.cancelled_runs < low.cancelled_runs
    assert high.delay_minutes > low.delay_minutes


@pytest.mark.parametrize("weight", ["low", "high"])
def test_turning_at_houten_too_costs_no_more(geldermalsen, plans, weight):
    case = utrecht_to_houten(weight)
    sprinters = tuple(code for code in case.turn_stations["SPR"] if code != "Htn")
    fewer = case.model_copy(update={"turn_stations": {**case.turn_stations, "SPR": sprinters}})
    assert plans[weight].objective <= solve(geldermalsen, fewer).objective


def test_on_limburg_a_low_weight_turns_trains_before_the_last_station(limburg):
    case = read_scenario(samples()["limburg"].scenarios["bk-lut"])
    early, delay = {}, {}
    for cancel in (5, 1000):
        weighed = Scenario(**{**case.to_dict(), "weights": {"cancel": cancel}})
        plan = solve(limburg, weighed, work_limit=3)
        short = [turn for turn in list_turns(limburg, plan) if turn.kind == "short"]
        early[cancel] = sum(turn.station not in ("Bk", "Lut") for turn in short)
        delay[cancel] = key_figures(limburg, weighed, plan).delay_minutes
    assert early[5] > early[1000]
    assert delay[5] < delay[1000]
