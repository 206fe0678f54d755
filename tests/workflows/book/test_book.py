"""B – C is blocked from 08:05 for two hours, so trains 1, 3, 5 and 7 cannot pass B."""

import threading
from dataclasses import replace

import pytest

from components.reports import book_report
from components.text import book as book_rows
from solver import InputError, check_plan, solve_book, try_turns
from solver.workflows.book.files import parse_turns
from solver.workflows.book.stretches import turning_stretches
from solver.workflows.book.turn_table import table_of
from tests.railways import half_hourly, halt, railway, scenario, section, station, train

LINE = half_hourly(4)
WINDOW = {"starts": ["08:05"], "minutes": [120]}


@pytest.fixture(scope="module")
def book():
    return solve_book(LINE, **WINDOW)


@pytest.fixture
def entry(book):
    return next(each for each in book.entries if each.case.stretch == ("B", "C"))


def trial_of(entry, *rows):
    text = "\n".join(["line,action,station,track,arrives,leaves", *rows])
    return try_turns(LINE, entry, parse_turns(text.encode(), "turns.csv", LINE), time_limit=5)


def test_stretches_run_from_one_turning_station_to_the_next():
    fork = railway(
        [station("A"), halt("B"), station("C"), station("D"), station("E")],
        train("1", "A 08:00, B 08:05, C 08:10, D 08:15"),
        train("2", "E 09:00, C 09:05"),
        sections=[section(*ends) for ends in ("AB", "BC", "CD", "CE")],
    )
    assert [set(each) for each in turning_stretches(fork)] == [{*"ABC"}, {*"CD"}, {*"CE"}]


def test_every_stretch_has_a_checked_plan_and_the_worst_comes_first(book):
    assert not any(check_plan(LINE, it.case.scenario, it.plan).violations for it in book.entries)
    worst, least = book.ranking()
    assert {worst.stretch, least.stretch} == {("A", "B"), ("B", "C")} and worst.cost >= least.cost


def test_the_pattern_says_where_and_at_which_minutes_the_line_turns(entry):
    turns, *cancelled = book_rows.pattern_rows(LINE, entry.pattern)
    assert turns[:3] == ("L", "Turns", "B") and turns[3] == ":10 :40"
    assert turns[4] == ":41 :11" and turns[6] == "1→2, 5→6; 3→4"
    assert {row[1:3] for row in cancelled} == {("Cancelled", "B → C"), ("Cancelled", "C → B")}
    into, out = book_rows.steps(LINE, entry.pattern)
    assert into[0].text.startswith("Turn 1 at B") and "is the first through" in out[-1].text


def test_a_pattern_s_trains_follow_its_minutes_whichever_comes_first():
    (entry,) = solve_book(LINE, starts=["08:35"], minutes=[90], between=[("B", "C")]).entries
    turns = book_rows.pattern_rows(LINE, entry.pattern)[0]
    assert (turns[3], turns[6]) == (":10 :40", "5→6; 3→4")


def test_a_blockage_that_no_train_meets_says_so_and_is_not_called_optimal():
    quiet = solve_book(LINE, starts=["17:00"])
    assert {book_rows.standing(each) for each in quiet.entries} == {"No train is affected"}
    page = book_report(LINE, quiet)
    assert "No train is affected" in page and "optimal" not in page


def test_one_stretch_is_printed_by_itself(book):
    page = book_report(LINE, book.of_stretch(("B", "C")))
    assert "B – C, from 08:05" in page
    assert not any(words in page for words in ("A – B", "by harm", "Incomplete"))


def test_starts_and_lengths_multiply_and_weights_are_taken_over():
    wanted = {"starts": ["08:05", "09:05"], "minutes": [30, 60], "between": [("B", "C")]}
    made = solve_book(LINE, scenario(weights={"cancel": 7}), **wanted)
    assert [it.name[4:] for it in made.cases] == ["0805-30", "0805-60", "0905-30", "0905-60"]
    assert made.entries[1].figures.cancel_cost == 7 * made.entries[1].figures.cancelled_runs > 0
    assert made.ranking()[0].cost == sum(each.figures.cost for each in made.entries) / 4


def test_a_book_that_was_cut_short_goes_on_from_there(tmp_path):
    stop = threading.Event()
    part = solve_book(LINE, **WINDOW, folder=tmp_path, on_point=lambda _: stop.set(), stop=stop)
    assert "Incomplete: 1 of 2" in book_report(LINE, part)
    whole = solve_book(LINE, **WINDOW, folder=tmp_path)
    assert [each.resumed for each in whole.entries] == [True, False]


def test_the_printed_book_needs_no_other_file_and_keeps_names_as_text(book):
    name = "<script>alert(1)</script>"
    named = replace(
        LINE, stations={**LINE.stations, "B": LINE.stations["B"].model_copy(update={"name": name})}
    )
    page = book_report(named, book)
    assert page.count("<svg") >= 3 and "&lt;script&gt;" in page
    assert not any(part in page for part in ("<script", "src=", 'href="http', "stylesheet"))


def test_the_book_s_own_pattern_is_feasible_and_no_better_than_the_best(entry):
    trial = try_turns(LINE, entry, table_of(LINE, entry.case, entry.pattern))
    assert trial.outcome == "feasible" and trial.extra_cost >= 0
    assert trial.plan.trains["1"][1].turns_to == "2"


def test_cancelling_the_whole_line_is_feasible_and_dearer(entry):
    trial = trial_of(entry, "L,cancel,,,,")
    assert trial.outcome == "feasible" and trial.extra_cost > 0


def test_a_turn_that_is_too_short_is_not_to_time(entry):
    trial = trial_of(entry, "L,turn,B,,10,11")
    assert trial.outcome == "late" and "A turn takes 5 min, not 1 min" in trial.findings[0]


def test_two_trains_on_one_track_cannot_keep_their_minutes(entry):
    trial = trial_of(entry, "L,turn,B,1,10,41", "L,turn,B,1,40,11")
    assert trial.outcome == "late" and "arrive later than the table says" in trial.findings[-1]


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("M,turn,B,,,", "no train is of line 'M'"),
        ("L,turn,X,,,", "'X' is not one station"),
        ("L,turn,B,3,,", "there is no track 3 at B"),
        ("L,turn,B,,61,", "'61' is not a minute past the hour"),
        ("L,turn,B,,,41", "arrives.*is empty"),
        ("L,cancel,B,,,", "has no meaning for a line that is cancelled"),
        ("L,turn,A,,,", "does not run on from A"),
    ],
)
def test_a_bad_row_is_named(entry, row, said):
    with pytest.raises(InputError, match=f"turns.csv.*row 2.*{said}"):
        trial_of(entry, row)


@pytest.mark.parametrize(
    ("wanted", "said"),
    [
        ({"starts": ["8h"]}, "start: "),
        ({"minutes": [0]}, "use 1 to"),
        ({"between": [("A", "X")]}, "X"),
    ],
)
def test_a_bad_choice_of_blockages_is_explained(wanted, said):
    with pytest.raises(InputError, match=said):
        solve_book(LINE, **wanted)
