"""Input that is too large is refused in a few lines, before any long work."""

import json

import pytest

from solver import InputError, Scenario, read_network
from solver.model.limits import MAX_DISRUPTIONS, MAX_LISTED_PROBLEMS, MAX_PINS, MAX_PROBLEM_LENGTH
from solver.model.scenario import validation
from solver.workflows.book import cases

BLOCKAGE = {"kind": "blockage", "between": ["B", "C"], "start": "08:05", "end": "12:00"}
MORE = f"error: only the first {MAX_LISTED_PROBLEMS} problems are listed; correct those first"


@pytest.fixture
def errors_of(turnback, folder):
    def check(**scenario):
        (folder / "large.json").write_text(json.dumps(scenario))
        code, out, err = turnback("check line large.json known.json")
        assert (code, out) == (2, "")
        return err.splitlines()

    return check


@pytest.mark.parametrize(("field", "limit"), [("disruptions", MAX_DISRUPTIONS), ("pins", MAX_PINS)])
def test_a_list_beyond_its_limit_is_refused_unread(errors_of, field, limit):
    assert errors_of(**{field: [{}] * (limit + 1)}) == [
        f"error: large.json: {field}: there are {limit + 1:,}, and the limit is {limit:,}; "
        "remove some, or divide them among several scenarios"
    ]


def test_the_disruptions_of_the_past_have_the_same_limit(errors_of):
    lines = errors_of(past={"disruptions": [{}] * (MAX_DISRUPTIONS + 1)})
    assert any("past.disruptions: there are" in line for line in lines)


@pytest.mark.slow
def test_a_scenario_at_the_limits_opens():
    scenario = Scenario(
        disruptions=[BLOCKAGE] * MAX_DISRUPTIONS, pins=[{"kind": "keep", "train": "1"}] * MAX_PINS
    )
    assert (len(scenario.disruptions), len(scenario.pins)) == (MAX_DISRUPTIONS, MAX_PINS)


@pytest.mark.parametrize("mistake", [{"end": "07:00"}, {"between": ["B", "X"]}, {"tracs": [1]}])
def test_only_the_first_problems_are_listed(errors_of, mistake):
    *listed, last = errors_of(disruptions=[BLOCKAGE | mistake] * 5000)
    assert (len(listed), last) == (MAX_LISTED_PROBLEMS, MORE)
    assert "disruption 1 (blockage)" in listed[0]


def test_as_many_problems_as_the_limit_are_all_listed(errors_of):
    lines = errors_of(disruptions=[BLOCKAGE | {"end": "07:00"}] * MAX_LISTED_PROBLEMS)
    assert len(lines) == MAX_LISTED_PROBLEMS
    assert MORE not in lines


def test_no_fix_is_looked_for_beyond_the_listed_problems(errors_of, monkeypatch):
    asked = []
    monkeypatch.setattr(validation, "suggestion", lambda name, *_: asked.append(name))
    errors_of(disruptions=[BLOCKAGE | {"between": ["B", "X"]}] * 5000)
    assert len(asked) == MAX_LISTED_PROBLEMS + 1


def test_a_long_value_is_cut_out_between_the_field_and_the_fix(errors_of):
    [line] = errors_of(name=["word"] * 100_000)
    assert line.startswith("error: large.json: name is [")
    assert line.endswith("]; use text")
    assert len(line.removeprefix("error: ")) <= MAX_PROBLEM_LENGTH


def test_an_error_keeps_the_problems_that_its_text_leaves_out():
    error = InputError(map(str, range(1000)))
    assert (len(error.problems), len(str(error).splitlines())) == (1000, MAX_LISTED_PROBLEMS + 1)


def test_too_large_a_book_is_refused_before_anything_is_written(turnback, folder):
    starts = " ".join(f"--start 08:{minute:02}" for minute in range(60))
    lengths = " ".join(f"--minutes {length}" for length in range(1, 101))
    code, _, err = turnback(f"book line -o book {starts} {lengths}")
    assert (code, (folder / "book").exists()) == (2, False)
    assert "12,000 cases (stretches × starts × lengths = 2 × 60 × 100)" in err
    assert "the limit is 10,000; give fewer" in err


def test_a_value_given_twice_counts_once_towards_a_books_limit(folder, monkeypatch):
    monkeypatch.setattr(cases, "MAX_CASES", 2)
    assert len(cases.book_cases(read_network("line"), Scenario(), ["08:00"] * 2, [30, 30])) == 2
