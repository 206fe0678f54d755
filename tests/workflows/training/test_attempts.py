"""A trainee's clock and orders. B – C is blocked from 08:05 to 09:05, as is announced."""

from dataclasses import replace

import pytest

from solver import Drill
from solver.model.clock import parse_clock
from solver.workflows.training.attempt import begin
from solver.workflows.training.give_orders import forecast
from solver.workflows.training.orders import Order, RefusedError
from tests.railways import blockage, railway, scenario, station, train

DRILL = Drill(name="Own", start="08:04", scenario=scenario(blockage("B", "C", "08:05", "09:05")))
CANCEL = Order(at="08:05", kind="cancel", train="1", station="B")


def at(time, **more):
    return replace(begin(DRILL, 0), clock=parse_clock(time), **more)


def line(has_yard):
    middle = station("B").model_copy(update={"yard": has_yard})
    return railway(
        [station("A"), middle, station("C")], train("1", "A 08:10, B 08:15-08:16, C 08:21")
    )


def test_the_clock_slows_at_an_end_that_comes_as_announced():
    later = at("09:04", is_running=True, speed=120).ticked(DRILL, 2)
    assert (later.now, later.speed) == (parse_clock("09:05"), 1)


def test_a_cancelled_train_runs_as_far_as_the_station_that_is_named():
    orders = at("08:05").ordered(line(True), DRILL, CANCEL, 0).orders
    calls = forecast(line(True), DRILL, orders, CANCEL.at).plan.calls
    assert calls.arrival[1] == parse_clock("08:15") and calls.departure[1] < 0


def test_a_cancellation_is_refused_if_the_train_could_not_get_there():
    with pytest.raises(RefusedError, match=r"neither turn nor be stabled there.*cancel it from A"):
        at("08:05").ordered(line(False), DRILL, CANCEL, 0)
