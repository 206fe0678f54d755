"""Plans for a breakdown, on cases that are worked out on paper."""

import threading
from dataclasses import replace

import pytest

from solver import (
    InputError,
    NoPlanError,
    check_plan,
    key_figures,
    pareto_front,
    read_network,
    read_scenario,
    samples,
    seat_figures,
)
from tests.engines.seats.failures import (
    AMPLE_SECONDS,
    failure,
    line,
    seated,
    solved,
    times,
    with_a_random_failure,
)
from tests.railways import halt, railway, random_case, scenario, station, train


def test_a_train_stops_only_where_its_passengers_need_it():
    # Train 2 waits 10 minutes, and loses 2 + 3 + 1 at B. Train 3 takes the group for C, and
    # stays a minute longer at B and at C.
    plan = solved(line(), failure())
    assert times(plan, "1") == ["08:00", "08:30"]
    assert times(plan, "2") == ["08:30", "08:40", "08:43", "08:52", "08:52", "09:00"]
    assert set(plan.reassigned) == {("2", "D", 30), ("3", "C", 20), ("3", "D", 30)}
    assert (plan.status, plan.objective, plan.bound) == ("optimal", 18, 18)
    figures = seat_figures(line(), failure(), plan)
    split = figures.primary, figures.for_extra_stops, figures.for_longer_dwells
    assert (*split, figures.for_conflicts, figures.total_delay) == (10, 6, 2, 0, 18)
    usual = key_figures(line(), failure(), plan)
    assert (usual.cost, usual.cancelled_runs, usual.unavoidable_runs) == (18, 2, 2)


# The least delay is 10, and 80 can be saved: a passenger is worth alpha / (1 - alpha) / 8 minutes.
@pytest.mark.parametrize(
    ("alpha", "saved", "cost"), [(0, 0, 10), (0.1, 0, 11.11), (0.5, 50, 14.75), (0.8, 80, 18)]
)
def test_alpha_weighs_the_two_aims_by_their_own_best_values(alpha, saved, cost):
    plan = solved(line(), failure(alpha=alpha))
    assert sum(entry.passengers for entry in plan.reassigned) == saved
    assert (plan.status, plan.objective, plan.ideal.delay) == ("optimal", cost, 10)


def test_at_the_least_delay_all_who_cost_nothing_are_saved():
    plan = solved(line(boarding_dwell=120), failure(alpha=0))
    assert (plan.objective, sum(entry.passengers for entry in plan.reassigned)) == (10, 50)


def test_without_extra_dwelling_only_an_extra_stop_is_long_enough():
    plan = solved(line(max_extra_dwell=0), failure())
    assert {entry.train for entry in plan.reassigned} == {"2"}
    assert (plan.ideal.saved, plan.objective) == (30, 16)


@pytest.mark.parametrize(("reordering", "first", "cost"), [(True, "3", 16.2), (False, "2", 28.2)])
def test_a_full_fast_train_goes_first(reordering, first, cost):
    # Ahead, it is 7 minutes late and the other 18. Behind, it is 14 late and the other 15.
    network = line(
        seated(train("2", "A 08:15, B 08:25"), 0, 200),
        seated(train("3", "A 08:23, B 08:31"), 0, 1800),
    )
    plan = solved(network, failure({}, measures={"reordering": reordering}))
    assert times(plan, first)[0] == "08:30"
    assert plan.objective == cost


def test_a_train_that_is_caught_behind_waits_on_the_line():
    network = line(seated(train("2", "A 08:04, (B) 08:14, (C) 08:28, D 08:40"), 0))
    assert times(solved(network, failure()), "2")[:2] == ["08:04", "08:33"]


def test_single_track_is_blocked_both_ways_and_the_units_next_train_is_lost():
    network = railway(
        [station("A", 3, yard=True), station("B"), station("C")],
        train("1", "A 08:00, B 08:10-08:11, C 08:20", next="4"),
        train("2", "B 08:15, A 08:25"),
        train("4", "C 09:00, B 09:10-09:11, A 09:20", next="5"),
        train("5", "A 09:40, B 09:50"),
        tracks=1,
    )
    plan = solved(network, failure({}))
    assert times(plan, "2") == ["08:31", "08:41"]
    assert (times(plan, "4"), times(plan, "5")) == ([], ["09:40", "09:50"])
    assert "A spare unit from the yard at A is assumed for 5." in plan.notes


def test_delay_passes_to_the_units_next_train_and_lengthens_the_recovery():
    network = line(
        train("2", "A 08:20, (B) 08:28, (C) 08:36, D 08:44", next="4"),
        train("4", "D 08:50, C 09:00"),
        recovery=600,
    )
    plan = solved(network, failure({}))
    assert (times(plan, "4"), plan.recovery) == (["08:59", "09:09"], 40 * 60)
    assert any("lengthened to 40 minutes" in note for note in plan.notes)


def test_a_train_takes_the_other_track_of_four():
    network = replace(
        line(), sections=tuple(at.model_copy(update={"tracks": 4}) for at in line().sections)
    )
    plan = solved(network, failure({}))
    assert (plan.objective, plan.trains["2"][0].line_track) == (0, 3)


def test_limits_that_leave_no_plan_are_named():
    # Train 2 stands at B, and may neither stay longer nor go ahead of train 3.
    network = railway(
        [station("A", 3), halt("B", 4, 4), station("C", 3)],
        train("2", "A 07:50, B 08:00-08:20, C 08:30"),
        train("1", "A 08:00, (B) 08:08, C 08:16"),
        train("3", "A 08:06, (B) 08:14, C 08:22"),
        max_extra_dwell=0,
    )
    with pytest.raises(NoPlanError, match="raise the longest extra stop"):
        solved(network, failure({}, measures={"reordering": False, "cancelling": False}))


def test_the_front_has_every_plan_that_some_alpha_gives():
    front = pareto_front(line(), failure(), time_limit=AMPLE_SECONDS)
    assert [(at.saved, at.delay) for at in front.points] == [(0, 10), (50, 11), (80, 18)]
    # The usual practice also stops train 2 at C.
    assert (front.usual.objective, front.is_proven) == (24, True)
    assert check_plan(line(), failure(), front.usual).ok
    for point in front.points:
        case = failure(alpha=point.alpha)
        assert check_plan(line(), case, point.plan).ok
        assert solved(line(), case).objective == point.plan.objective


def test_a_stop_keeps_the_first_plan():
    stop, plans = threading.Event(), []
    network = read_network("nanjing-shanghai")
    case = read_scenario(samples()["nanjing-shanghai"].scenarios["breakdown-55"])
    plan = solved(network, case, stop=stop, on_plan=lambda one: (plans.append(one), stop.set()))
    assert (plan.status, plan.objective <= plans[0].objective) == ("feasible", True)
    assert check_plan(network, case, plan).ok


@pytest.mark.parametrize(
    ("name", "reassigned"),
    [
        ("extra-stops", {("G2", "O", 1), ("G3", "P", 1), ("G4", "P", 1), ("G5", "O", 1)}),
        ("no-extra-stops", {("G3", "P", 1), ("G5", "O", 1)}),
    ],
)
def test_the_example_of_section_3_3(name, reassigned):
    case = read_scenario(samples()["four-passengers"].scenarios[name])
    assert set(solved(read_network("four-passengers"), case).reassigned) == reassigned


def test_all_900_leave_zhenjiang_with_less_than_the_usual_delay():
    network, plans = read_network("nanjing-shanghai"), []
    case = read_scenario(samples()["nanjing-shanghai"].scenarios["breakdown-35"])
    plan = solved(network, case, on_plan=plans.append)
    assert (plan.status, plan.objective) == ("optimal", 122.9)
    assert seat_figures(network, case, plan).saved == 900
    plans = [one for one in plans if one.reassigned]
    assert all(one.bound is None or one.bound <= plan.objective for one in plans)
    assert plans[0].objective > plan.objective


def test_limburg_with_seats_has_a_plan():
    limburg = read_network("limburg")
    network = replace(limburg, trains={key: seated(one, 60) for key, one in limburg.trains.items()})
    failed = {"kind": "breakdown", "train": "817", "between": ["Lut", "Bk"], "groups": {"Mt": 150}}
    case = scenario({**failed, "start": "08:17", "end": "08:50"})
    plan = solved(network, case, work_limit=1)
    assert check_plan(network, case, plan).ok
    assert seat_figures(network, case, plan).saved == 150


@pytest.mark.parametrize("seed", range(12))
def test_the_cuts_lose_no_plan_on_generated_railways(seed, monkeypatch):
    network, case = with_a_random_failure(random_case(seed)[0], seed)
    plan = solved(network, case)
    assert check_plan(network, case, plan).ok
    monkeypatch.setattr("solver.engines.seats.model.CUTS", ())
    assert solved(network, case).objective == pytest.approx(plan.objective, abs=0.02)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"train": "9"}, "train '9' is not in"),
        ({"between": ["A", "C"]}, "two stations that follow each other"),
        ({"start": "08:15"}, "choose a start from 08:00 to 08:10"),
        ({"groups": {"B": 5}}, "use C, D"),
        ({"groups": {"C": -5}}, "groups"),
    ],
)
def test_a_breakdown_that_does_not_fit_is_refused(change, words):
    with pytest.raises(InputError, match=words):
        solved(line(), scenario({**failure().to_dict()["disruptions"][0], **change}))


def test_a_failed_train_that_is_freed_early_arrives_as_soon_as_it_can():
    # It was to pass B at 08:08, and needs 2 minutes more to stop there.
    network = railway(
        [station("A", 3), halt("B", 4, 2), station("C", 3)],
        train("1", "A 08:00, (B) 08:08, C 08:16"),
        seated(train("2", "A 08:30, B 08:40-08:43, C 08:53"), 10),
        brake_loss=120,
    )
    failed = {"kind": "breakdown", "train": "1", "between": ["A", "B"], "groups": {"C": 5}}
    plan = solved(network, scenario({**failed, "start": "08:00", "end": "08:09"}))
    assert (times(plan, "1"), plan.status, plan.reassigned) == (
        ["08:00", "08:10"],
        "optimal",
        (("2", "C", 5),),
    )


def test_a_train_that_fails_where_there_is_no_platform_still_comes_in():
    network = railway(
        [station("A", 3), halt("B", 2, 0), station("C", 3)],
        train("1", "A 08:00, (B) 08:08, C 08:16"),
        seated(train("2", "A 08:40, (B) 08:48, C 08:56"), 10),
    )
    plan = solved(network, failure({"C": 5}))
    assert (times(plan, "1"), plan.reassigned, plan.ideal.saved) == (["08:00", "08:30"], (), 0)


# As the model of Hong et al. with a dispatcher of its own found them, in commit 35d10e0.
SAVED = [0, 120, 320, 400, 470, 530, 640, 690, 790, 870, 890, 900]
ADDED = [0, 1.88, 5.68, 7.55, 14.99, 22.51, 38.55, 46.13, 62.27, 75.31, 80.3, 83]
LEAST = {"breakdown-35": 39.9, "breakdown-45": 64.6, "breakdown-55": 93.1}


def sample(network, name):
    return read_network(network), read_scenario(samples()[network].scenarios[name])


@pytest.mark.parametrize(
    ("name", "points", "usual"),
    [("extra-stops", [(2, 14), (3, 22), (4, 35)], 48), ("no-extra-stops", [(2, 14)], 14)],
)
def test_the_fronts_of_four_passengers(name, points, usual):
    front = pareto_front(*sample("four-passengers", name), time_limit=AMPLE_SECONDS)
    assert [(at.saved, at.delay) for at in front.points] == points
    assert (front.usual.objective, front.is_proven) == (usual, True)


@pytest.mark.slow
def test_the_front_of_nanjing_shanghai():
    front = pareto_front(*sample("nanjing-shanghai", "breakdown-45"), time_limit=AMPLE_SECONDS)
    assert [at.saved for at in front.points] == SAVED
    assert [at.delay - LEAST["breakdown-45"] for at in front.points] == pytest.approx(ADDED)
    assert (front.usual.objective, front.is_proven) == (414.61, True)


@pytest.mark.parametrize(
    ("name", "alpha", "saved", "cost"),
    [
        *((name, 0, 0, least) for name, least in LEAST.items()),
        ("breakdown-35", 0.5, 400, 69.62),
        ("breakdown-55", 0.5, 400, 152.37),
        ("breakdown-55", 1, 900, 176.1),
    ],
)
def test_the_optima_of_nanjing_shanghai(name, alpha, saved, cost):
    network, case = sample("nanjing-shanghai", name)
    plan = solved(network, case.model_copy(update={"alpha": alpha}))
    assert (plan.status, plan.objective) == ("optimal", cost)
    assert seat_figures(network, case, plan).saved == saved
