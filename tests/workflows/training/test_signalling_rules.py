"""B – C is blocked from 08:05 to 09:05. Train 1 is at B at 08:10, 3 at 08:40 and 5 at 09:10."""

import random

import numpy as np
import pytest

from solver import Drill, Order, check_plan, make_drill
from solver.model.clock import parse_clock, short_clock
from solver.model.network.call_table import ABSENT
from solver.workflows.training.debrief import play
from solver.workflows.training.give_orders import forecast, give
from solver.workflows.training.orders import RefusedError
from tests.railways import blockage, half_hourly, railway, random_case, scenario, train

LINE = half_hourly()
DRILL = Drill(name="Paper", start="08:00", scenario=scenario(blockage("B", "C", "08:05", "09:05")))


def order(kind, train, station, at="08:05", **more):
    return Order(at=at, kind=kind, train=train, station=station, **more)


def day(*orders):
    log = ()
    for each in orders:
        log = give(LINE, DRILL, log, [each])
    return play(LINE, DRILL, log).plan.trains


def leaves(trains, train, call):
    time = trains[train][call].departure
    return time and short_clock(time)


def test_without_orders_trains_queue_and_none_is_cancelled_or_turned():
    game = play(LINE, DRILL)
    assert [leaves(game.plan.trains, train, 1) for train in "13"] == ["09:05", "09:08"]
    assert (game.figures.cancelled_runs, game.figures.short_turns) == (0, 0)
    assert game.plan.trains["2"][0].departure == game.plan.trains["1"][2].arrival + 300


@pytest.mark.parametrize("listed", [1, -1])
def test_two_trains_that_are_timetabled_to_leave_together_arrive_as_planned(listed):
    pair = train("slow", "A 08:00, B 08:10"), train("fast", "A 08:00, B 08:09")
    network = railway("ABC", *pair[::listed], train("later", "B 09:00, C 09:10"))
    drill = Drill(
        name="Tie", start="08:00", scenario=scenario(blockage("B", "C", "08:05", "08:30"))
    )
    trains = play(network, drill).plan.trains
    assert [short_clock(trains[name][1].arrival) for name in ("fast", "slow")] == ["08:09", "08:10"]


def test_a_turn_sends_the_unit_back_on_time_and_cancels_the_rest():
    trains = day(order("turn", "1", "B", into="2"))
    assert (trains["1"][1].turns_to, leaves(trains, "2", 1)) == ("2", "08:41")
    assert trains["1"][2].arrival is trains["2"][0].departure is None


def test_a_train_is_held_until_the_time_given():
    assert leaves(day(order("hold", "3", "A", until="08:55")), "3", 0) == "08:55"


def test_a_cancelled_train_takes_its_return_working_with_it():
    trains = day(order("cancel", "3", "A"))
    assert leaves(trains, "3", 0) is leaves(trains, "4", 0) is None


@pytest.mark.parametrize("track", [1, 2])
def test_a_train_takes_the_track_that_it_is_given(track):
    assert day(order("track", "1", "B", track=track))["1"][1].track == track


def test_a_withdrawn_order_has_no_effect():
    held = order("hold", "3", "A", until="08:55")
    assert leaves(day(held, held.withdrawn_at(parse_clock("08:20"))), "3", 0) == "08:30"


@pytest.mark.parametrize(
    ("impossible", "reason"),
    [
        (order("cancel", "3", "A", at="08:01"), "nothing is wrong yet"),
        (order("hold", "1", "A", until="08:30"), "1 left A at 08:00"),
        (order("cancel", "33", "A"), "there is no train '33'"),
        (order("cancel", "3", "X"), "does not call at 'X'"),
        (order("turn", "1", "B", into="3"), "does not leave B the way that 1 comes in"),
        (order("turn", "1", "B", into="2", yard=True), "B has no yard"),
        (order("track", "1", "B", track=3), "B has no track 3; it has 2"),
        (order("track", "1", "B", at="08:15", track=2), "is at B already"),
        (order("hold", "3", "A", until="08:20"), "cannot leave before 08:30 anyway"),
        (order("cancel", "1", "C"), "1 ends at C"),
        (order("cancel", "3", "A", withdraw=True), "no such order stands"),
    ],
)
def test_an_impossible_order_is_refused_with_the_reason(impossible, reason):
    with pytest.raises(RefusedError, match=reason):
        give(LINE, DRILL, (), [impossible])


def random_order(chance, network, at):
    train, other = (chance.choice(list(network.trains.values())) for _ in range(2))
    call, kind = (
        chance.choice(train.calls),
        chance.choice(["turn"] * 4 + ["hold", "cancel", "track"]),
    )
    details = {
        "turn": {"into": other.id, "yard": chance.random() < 0.2},
        "hold": {"until": short_clock((call.departure or at) + 60 * chance.randint(1, 30))},
        "track": {"track": chance.randint(1, 3)},
    }
    return order(kind, train.id, call.station, short_clock(at), **details.get(kind, {}))


def before(plan, now):
    times = np.stack([plan.calls.arrival, plan.calls.departure])
    return np.where(times < now, times, ABSENT).tolist()


@pytest.mark.slow
@pytest.mark.parametrize("seed", [*range(40), 92, 238])
def test_whatever_is_ordered_the_day_keeps_the_rules_and_no_forecast_rewrites_the_past(seed):
    network, case = random_case(seed)
    drill, chance, log = make_drill(case, "Random", seed=seed), random.Random(seed), ()
    for at in sorted(chance.randrange(drill.first_start, drill.end) for _ in range(30)):
        try:
            log = give(network, drill, log, [random_order(chance, network, at)])
        except RefusedError:
            continue
    game = play(network, drill, log)
    assert check_plan(network, game.scenario, game.plan).violations == ()
    for now in drill.moments():
        assert before(forecast(network, drill, log, now).plan, now) == before(game.plan, now)
