"""A train that fails in a drill."""

import pytest

from solver import Breakdown, Drill, InputError, Order, make_drill
from solver.workflows.training.debrief import play
from solver.workflows.training.give_orders import give, rehearse
from solver.workflows.training.optimiser import optimiser_orders
from solver.workflows.training.orders import RefusedError
from tests.engines.seats.failures import failure, line, times, with_a_random_failure
from tests.railways import delay, railway, random_case, scenario, station, train


def test_the_others_wait_until_the_failed_train_is_pulled_in():
    # Train 2 is fetched from the yard only once the line is open, which takes 2 minutes.
    game = play(line(), make_drill(failure(), "Failure"))
    assert (times(game.plan, "1"), times(game.plan, "2")[0]) == (["08:00", "08:30"], "08:32")
    assert game.figures.cost == 12


def test_a_spare_unit_takes_over_at_the_yard():
    network = railway(
        [station("A", 3, yard=True), station("B"), station("C")],
        train("1", "A 08:00, B 08:10-08:11, C 08:20", next="4"),
        train("4", "C 09:00, B 09:10-09:11, A 09:20", next="5"),
        train("5", "A 09:40, B 09:50"),
    )
    plan = play(network, make_drill(failure({}), "Failure")).plan
    assert (times(plan, "4"), times(plan, "5")) == ([], ["09:40", "09:50"])


def test_the_optimiser_sends_the_full_train_first():
    network = line(
        train("2", "A 08:15, B 08:25")._replace(passengers=200),
        train("3", "A 08:23, B 08:31")._replace(passengers=1800),
    )
    drill = make_drill(failure({}), "Failure")
    orders = optimiser_orders(network, drill, time_limit=600)
    assert (play(network, drill).figures.cost, play(network, drill, orders).figures.cost) == (
        32.2,
        20.2,
    )


def test_a_train_that_was_cancelled_does_not_fail_and_one_that_has_failed_goes_on():
    failed = Breakdown(train="2", between=("A", "B"), start="08:20", end="08:50")
    drill = make_drill(scenario(delay("1", "A", 1, "07:55"), failed), "Two", misleading=False)
    early, late = (Order(at=at, kind="cancel", train="2", station="A") for at in ("08:00", "08:20"))
    assert times(play(line(), drill, [early]).plan, "2") == []
    with pytest.raises(RefusedError, match="2 has failed, and must be pulled to B"):
        give(line(), drill, [], [late])


def test_a_drill_has_no_stranded_passengers():
    with pytest.raises(InputError, match="leave out the breakdown's groups"):
        Drill(name="Failure", start="08:00", scenario={"disruptions": failure().disruptions})


@pytest.mark.parametrize("seed", range(10))
def test_a_breakdown_on_a_generated_railway_makes_a_drill(seed):
    network, case = with_a_random_failure(random_case(seed)[0], seed)
    rehearse(network, drill := make_drill(case, "Failure", seed=seed))
    failed = case.disruptions[0]
    assert (
        max(at.arrival or 0 for at in play(network, drill).plan.trains[failed.train]) >= failed.end
    )
