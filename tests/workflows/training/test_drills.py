import json

import pytest

from solver import (
    Drill,
    InputError,
    Order,
    check_plan,
    debrief_drill,
    make_drill,
    optimiser_orders,
    read_drill,
    read_network,
    sample_drills,
    write_drill,
)
from solver.model.clock import parse_clock, short_clock
from solver.workflows.training.attempt import Hint, begin
from solver.workflows.training.debrief import play
from solver.workflows.training.files import parse_drill
from solver.workflows.training.marking import Marks
from solver.workflows.training.optimiser import advise
from tests.railways import blockage, half_hourly, scenario

LINE = half_hourly()


def drill_ending(end):
    """It is said at first to end at 08:50."""
    truth = scenario(blockage("B", "C", "08:05", end))
    said = {"disruption": 1, "at": "08:05", "end": "08:50"}
    return Drill(name="Optimists", start="08:00", scenario=truth, estimates=[said])


DRILL = drill_ending("09:15")


@pytest.mark.parametrize(
    ("now", "ends"),
    [
        ("08:04", []),
        ("08:05", ["08:50"]),
        ("08:50", ["09:05"]),
        ("09:14", ["09:20"]),
        ("09:15", ["09:15"]),
    ],
)
def test_an_estimate_that_runs_out_is_put_back_and_the_truth_comes_last(now, ends):
    assert [short_clock(each.end) for each in DRILL.known_at(parse_clock(now)).disruptions] == ends


def test_the_clock_stops_short_at_news_and_loses_the_time_that_no_one_watched():
    running = begin(DRILL, 0).paced(0, is_running=True, speed=60)
    assert short_clock(running.ticked(DRILL, 2).now) == "08:02"
    assert short_clock(running.ticked(DRILL, 999).now) == "08:03"
    at_news = running.ticked(DRILL, 3).ticked(DRILL, 6)
    assert (short_clock(at_news.now), at_news.speed) == ("08:05", 1)
    assert at_news.paced(6, is_running=False).ticked(DRILL, 8).now == at_news.now


def points(cost, best, hints=0):
    return Marks(cost).points(Marks(best), hints)


def test_points_fall_with_the_cost_and_with_each_hint():
    assert [points(200, 200), points(400, 200), points(200, 200, 2), points(1e6, 1, 1)] == [
        100,
        50,
        90,
        0,
    ]
    hint = Hint(0, ())
    assert begin(DRILL, 0).hinted(hint).hinted(hint).hints == (hint,)


def test_the_optimiser_knows_no_more_than_the_trainee():
    now = parse_clock("08:05")
    advice = advise(LINE, DRILL, (), now)
    assert advice and advice == advise(LINE, drill_ending("10:30"), (), now)


def test_decisions_are_ranked_by_what_each_cost():
    good = Order(at="08:05", kind="turn", train="1", station="B", into="2")
    bad = Order(at="08:07", kind="hold", train="11", station="A", until="10:40")
    made = debrief_drill(LINE, DRILL, [good, bad], [good], thinking=[4.0, 9.0])
    worst, best = made.decisions
    assert (worst.order, worst.after_news, worst.thinking) == (bad, 120, 9.0)
    assert worst.cost == pytest.approx(made.own.figures.cost - made.optimiser.figures.cost)
    assert best.cost < 0 < worst.cost


@pytest.mark.slow
@pytest.mark.parametrize("name", list(sample_drills())[:4])
def test_following_the_optimiser_earns_its_score_and_doing_nothing_scores_worse(name):
    sample = sample_drills()[name]
    network, drill = read_network(sample.network), read_drill(sample.path)
    best, attempt = optimiser_orders(network, drill, time_limit=3), begin(drill, 0)
    for order in best:
        while attempt.now < order.at:
            attempt = attempt.paced(0, is_running=True, speed=120).ticked(drill, 3)
        attempt = attempt.ordered(network, drill, order, 0)
    games = [play(network, drill, orders) for orders in (attempt.orders, best, ())]
    own, optimiser, nothing = (game.figures.cost for game in games)
    assert points(nothing, optimiser) < points(own, optimiser) == 100
    assert not any(check_plan(network, it.scenario, it.plan).violations for it in games)


def test_eight_drills_ship_and_the_sixth_has_two_at_once_with_a_changing_end():
    drills = [(read_network(it.network), read_drill(it.path)) for it in sample_drills().values()]
    assert len(drills) >= 8 and all(play(*each).figures.cost > 0 for each in drills)
    one, other, *_ = drills[5][1].scenario.disruptions
    assert max(one.start, other.start) < min(one.end, other.end) and drills[5][1].estimates


def test_a_scenario_becomes_a_drill_that_reads_back(tmp_path):
    drill = make_drill(DRILL.scenario, "<b>Łódź</b>")
    assert drill.known_at(drill.first_start).disruptions[0].end != parse_clock("09:15")
    assert make_drill(DRILL.scenario, "True", misleading=False).estimates == ()
    write_drill(drill, tmp_path / "drill.json")
    assert read_drill(tmp_path / "drill.json") == drill


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"start": "10:30"}, "start: is after the last disruption; use 08:05"),
        ({"estimates": [{"disruption": 2, "at": "08:05", "end": "09:00"}]}, "no disruption 2"),
        ({"estimates": [{"disruption": 1, "at": "07:00", "end": "09:00"}]}, "must fall within"),
        ({"scenario": {"disruptions": []}}, "has no disruption"),
        ({"format": 3}, "upgrade Turnback"),
    ],
)
def test_a_bad_drill_file_is_explained(change, said):
    with pytest.raises(InputError, match=f"own.json: .*{said}"):
        parse_drill(json.dumps(DRILL.to_dict() | change).encode(), "own.json")
