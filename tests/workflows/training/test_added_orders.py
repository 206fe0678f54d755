"""Diverting, setting back, buses, informing, scripts and approved plans, on the Lakeside drills.

In both, 209 leaves Westgate at 08:15 and is at Fernhill from 08:19 to 08:20.
"""

import json
import random
from contextlib import suppress

import pytest

import solver
from components.text import drills
from solver import Drill, InputError, Order, check_plan, debrief_drill, make_drill, with_approved
from solver.model.clock import parse_clock, short_clock
from solver.workflows.training.attempt import begin
from solver.workflows.training.debrief import marks_of, play
from solver.workflows.training.files import orders_to_json, parse_drill, parse_orders
from solver.workflows.training.give_orders import forecast, give, rehearse
from solver.workflows.training.marking import Marks
from solver.workflows.training.orders import RefusedError
from solver.workflows.training.script import parse_script
from tests.pipeline.test_added_generated import looped_case
from tests.workflows.training.test_signalling_rules import before, random_order

LAKESIDE = solver.read_network("lakeside")
ROUND, CAUGHT = (
    solver.read_drill(solver.sample_drills()[name].path)
    for name in ("7-a-way-round", "8-caught-on-the-line")
)
DIVERT = Order(at="08:21", kind="divert", train="111", station="Wg", to="Eg")
SET_BACK = Order(at="08:19", kind="set_back", train="209", station="Fh", to="Wg", into="210")
BUSES = Order(at="08:20", kind="bus", station="Wg", to="Ls", vehicles=4)


def game(drill, *orders):
    log = ()
    for order in orders:
        log = give(LAKESIDE, drill, log, [order])
    return play(LAKESIDE, drill, log)


def test_a_diverted_train_goes_round_and_reaches_its_destination():
    played = game(ROUND, DIVERT)
    way = [call.station for call in played.plan.calls.added_calls["111D"]]
    assert way == ["Wg", "Nm", "Ap", "Rw", "Eg"]
    assert (played.figures.diverted_trains, played.figures.cancelled_runs) == (1, 0)
    assert played.plan.trains["111"][-1].arrival < parse_clock("10:00")
    assert game(ROUND, DIVERT, DIVERT.withdrawn_at(DIVERT.at + 60)).figures == game(ROUND).figures


def test_a_train_that_sets_back_is_not_stranded():
    waits, back = (game(CAUGHT, *orders) for orders in ([], [SET_BACK]))
    assert "209" in marks_of(LAKESIDE, CAUGHT, waits).stranded
    assert "209" not in marks_of(LAKESIDE, CAUGHT, back).stranded
    first, last = back.plan.calls.added_calls["209E"]
    assert first.departure == parse_clock("08:19") + LAKESIDE.rules.turn_time
    assert (first.station, last.station, last.turns_to) == ("Fh", "Wg", "210")


def test_buses_come_after_the_call_out_go_to_and_fro_and_save_passengers_time():
    played = game(CAUGHT, SET_BACK, BUSES)
    first = [(at.calls[0].station, short_clock(at.calls[0].departure)) for at in played.plan.buses]
    assert first[:2] == [("Wg", "08:40"), ("Ls", "08:40")]
    assert played.figures.buses == 4
    assert max(trip.calls[0].departure for trip in played.plan.buses) <= parse_clock("10:15")
    made = debrief_drill(LAKESIDE, CAUGHT, played.orders, [])
    assert next(at.cost for at in made.decisions if at.order == BUSES) < 0
    assert game(CAUGHT, BUSES, BUSES.withdrawn_at(BUSES.at + 60)).plan.buses == ()


@pytest.mark.parametrize(
    ("drill", "order", "reason"),
    [
        (CAUGHT, DIVERT, "has the measure diversions off"),
        (ROUND, DIVERT.model_copy(update={"train": "211"}), "no SPR train may be"),
        (ROUND, DIVERT.model_copy(update={"to": "Mb"}), "at a later station"),
        (ROUND, DIVERT.model_copy(update={"via": ("Zz",)}), "there is no station 'Zz'"),
        (ROUND, DIVERT.model_copy(update={"train": "109"}), "109 left Westgate at 08:08"),
        (CAUGHT, SET_BACK.model_copy(update={"to": "Mb"}), "behind it at which it can turn"),
        (CAUGHT, SET_BACK.model_copy(update={"into": "110"}), "not of the same"),
        (CAUGHT, BUSES.model_copy(update={"vehicles": 21}), "only 20 of the 20 are left"),
        (CAUGHT, BUSES.model_copy(update={"to": "Wg"}), "two different stations"),
    ],
)
def test_an_impossible_order_is_refused_with_the_reason(drill, order, reason):
    with pytest.raises(RefusedError, match=reason):
        game(drill, order)


def test_points_are_lost_for_stranded_trains_untold_news_and_hints():
    best = Marks(100, 500, stranded=("1",))
    own = Marks(200, 500, stranded=("1", "2"), untold=(0, 60))
    assert own.points(best, hints=1) == (50 + 100) / 2 - 10 - 2 * 5 - 5


@pytest.mark.parametrize(("at", "untold"), [("08:31", ["09:05"]), ("08:32", ["08:21", "09:05"])])
def test_passengers_must_hear_each_piece_of_news_within_ten_minutes(at, untold):
    marks = marks_of(LAKESIDE, ROUND, game(ROUND, Order(at=at, kind="inform")))
    assert list(map(short_clock, marks.untold)) == untold


def test_a_phase_pauses_the_clock_and_a_message_comes_at_its_time():
    running = begin(ROUND, 0).paced(0, is_running=True, speed=120)
    paused = running.ticked(ROUND, 3)
    assert (short_clock(paused.now), paused.is_running) == ("08:21", False)
    heard = [
        [
            news.text
            for news in drills.news_until(LAKESIDE, ROUND, parse_clock(now))
            if not news.number
        ]
        for now in ("08:25", "08:26")
    ]
    assert heard == [["Phase: Stabilise"], ["Phase: Stabilise", ROUND.script[1].text]]


def test_a_script_is_typed_as_lines():
    phase, message = parse_script("8:15 phase: Stabilise\n\n08:20\tAll well?\n", "script")
    assert (phase.phase, phase.text, message.at, message.phase) == (True, "Stabilise", 30000, False)
    for text, problem in [("\nSoon", "line 2: does not start"), ("08:00", "line 1: give a text")]:
        with pytest.raises(InputError, match=problem):
            parse_script(text, "script")
    with pytest.raises(InputError, match="23:00 is outside the drill"):
        ROUND.changed(script=parse_script("23:00 Late", "script"))


def test_the_model_answer_scores_100_against_itself_and_stands_beside_the_optimiser():
    answer = [DIVERT, *(Order(at=at, kind="inform") for at in ("08:21", "09:05"))]
    made = debrief_drill(LAKESIDE, with_approved(LAKESIDE, ROUND, answer), answer, [])
    assert made.points_of("own", "approved") == 100
    headings, *rows = drills.game_table(made)
    assert headings == ("", "You", "No orders", "Optimiser", "Approved")
    assert {"Train-km lost", "Punctuality"} <= {row[0] for row in rows}


def test_an_approved_plan_becomes_orders_that_make_its_diversions_and_buses():
    case = solver.read_scenario(solver.samples()["lakeside"].scenarios["every-measure"])
    case = case.model_copy(update={"measures": solver.Measures(diversions=True, buses=True)})
    plan = solver.reschedule(LAKESIDE, case, work_limit=1, time_limit=30)
    drill = with_approved(LAKESIDE, make_drill(case, "Approved"), plan)
    made, meant = (
        play(LAKESIDE, drill, drill.approved).figures,
        solver.key_figures(LAKESIDE, case, plan),
    )
    assert (made.diverted_trains, made.km_lost) == (meant.diverted_trains, meant.km_lost)
    assert made.diverted_trains and made.buses
    with pytest.raises(InputError, match="cannot be played in the drill"):
        with_approved(LAKESIDE, CAUGHT, plan)


def test_files_keep_format_1_until_they_need_more():
    old = solver.read_drill(solver.sample_drills()["1-first-turns"].path)
    old = Drill(**{key: value for key, value in old.to_dict().items() if key != "marking"})
    assert list(old.to_dict()) == ["format", "name", "briefing", "start", "scenario", "estimates"]
    new = with_approved(LAKESIDE, CAUGHT, [SET_BACK, BUSES])
    assert [drill.to_dict()["format"] for drill in (old, new)] == [1, 2]
    assert parse_drill(json.dumps(new.to_dict()).encode(), "drill") == new
    text = orders_to_json([DIVERT])
    assert (json.loads(text)["format"], parse_orders(text.encode(), "orders")) == (2, (DIVERT,))


@pytest.mark.parametrize("seed", range(16))
def test_whatever_trains_are_added_the_day_keeps_the_rules_and_its_past(seed):
    network, case = looped_case(seed)
    drill, chance, log = make_drill(case, "Random", seed=seed), random.Random(seed), ()
    rehearse(network, drill)
    for at in sorted(chance.randrange(drill.first_start, drill.end) for _ in range(40)):
        train = chance.choice(list(network.trains.values()))
        one, other = (call.station for call in chance.sample(train.calls, 2))
        kind = chance.choice(["divert", "set_back"])
        new = Order(at=short_clock(at), kind=kind, train=train.id, station=one, to=other)
        with suppress(RefusedError):
            order = new if chance.random() < 0.7 else random_order(chance, network, at)
            log = give(network, drill, log, [order])
    played, rows = play(network, drill, log), len(network.calls)
    assert check_plan(network, played.scenario, played.plan).violations == ()
    for now in drill.moments():
        seen, final = (before(at.plan, now) for at in (forecast(network, drill, log, now), played))
        assert [times[:rows] for times in seen] == [times[:rows] for times in final]
