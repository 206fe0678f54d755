"""Scenario and plan files."""

import json
import os
from pathlib import Path

import pytest

from solver.io import (
    parse_plan,
    parse_scenario,
    plan_to_dict,
    read_plan,
    read_scenario,
    write_plan,
    write_scenario,
)
from solver.model.plan import Plan, PlanCall, PlanTable
from tests.io.small_network import problems

SCENARIO = """{"format": 1, "name": "Café",
"disruptions": [{"kind": "blockage", "between": ["A", "B"], "start": "8:06", "end": "24:30"}],
"category_weights": {"IC": {"cancel": 200}}, "rules": {"headway": 180}}"""
TRAINS = {
    "011": (
        PlanCall("Å", None, 0, track=1, line_track=1),
        PlanCall("B", 300, 300, track=1, line_track=1, skipped=True),
        PlanCall("C", 90_000, None, track=2, turns_to="12", yard=True),
    ),
    "12": (PlanCall("C"), PlanCall("B")),
}
PLAN = Plan(PlanTable.from_trains(TRAINS), 12.5, "optimal", 12.5, 3600, 1.5, ("Café",))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
def test_a_scenario_in_any_unicode(encoding):
    scenario = parse_scenario(SCENARIO.encode(encoding), "s.json")
    (blockage,) = scenario.disruptions
    assert (scenario.name, blockage.start, blockage.end) == ("Café", 29_160, 88_200)


def test_a_split_accent_is_joined_as_in_tables():
    assert parse_scenario(SCENARIO.replace("é", "e\u0301").encode(), "s.json").name == "Café"


def test_nesting_is_limited_but_brackets_in_text_do_not_count():
    name = '\\"' + "[" * 40
    assert parse_scenario(json.dumps({"name": name}).encode(), "s.json").name == name
    deep = f'{{"name": {"[" * 32}{"]" * 32}}}'
    assert "by over 32 brackets" in problems(parse_scenario, deep.encode(), "s.json")[0]


def test_a_written_scenario_overrides_only_what_it_did_before(tmp_path):
    scenario = parse_scenario(SCENARIO.encode(), "s.json")
    write_scenario(scenario, tmp_path / "s.json")
    again = read_scenario(tmp_path / "s.json")
    assert again == scenario
    assert again.rules.model_fields_set == {"headway"}
    assert again.category_weights["IC"].model_fields_set == {"cancel"}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"24:30"', '"08:00"', "disruption 1 (blockage): the end, 08:00, is not after the start"),
        ("200", "-1", "category_weights.IC.cancel is -1; use 0 or more"),
        ("200", "NaN", "category_weights.IC.cancel is nan; use a number"),
        ("200", "1e999", "use a number"),
        ("200", '200, "cancel": 5', "the key 'cancel' is given twice"),
        ("200", "200,", "remove the comma"),
        ('"Café"', "“Café”", "line 1, column 23: is not valid JSON; use straight double quotes"),
        ("180}}", "18", "it ends too soon"),
        ('"rules"', '"rule"', "rule is not a known key; did you mean 'rules'?"),
        ('"format": 1', '"format": 2, "new": 1', "has format 2, and this Turnback reads"),
    ],
)
def test_a_mistake_in_a_scenario(old, new, message):
    (problem,) = problems(parse_scenario, SCENARIO.replace(old, new).encode(), "s.json")
    assert problem.startswith("s.json")
    assert message in problem


NOT_SCENARIOS = {
    "is empty": b" \n",
    "is not a scenario": b"[]",
    "nests too deeply": b"[" * 200_000,
    "is not UTF-8": SCENARIO.encode("cp1252"),
    "holds a plan": json.dumps(plan_to_dict(PLAN)).encode(),
}


@pytest.mark.parametrize("message", NOT_SCENARIOS)
def test_files_that_hold_no_scenario(message):
    assert message in problems(parse_scenario, NOT_SCENARIOS[message], "s.json")[0]


@pytest.mark.parametrize("read", [read_scenario, read_plan])
def test_a_path_that_is_no_file(tmp_path, read):
    assert "is a folder" in problems(read, tmp_path)[0]
    assert "there is no such file" in problems(read, tmp_path / "absent.json")[0]


def test_a_plan_survives_its_file(tmp_path):
    write_plan(PLAN, tmp_path / "p.json")
    again = read_plan(tmp_path / "p.json")
    assert again.trains == TRAINS
    assert (again.objective, again.status, again.bound) == (12.5, "optimal", 12.5)
    assert (again.recovery, again.seconds, again.notes) == (3600, 1.5, ("Café",))


def test_a_plan_file_has_a_train_a_line(tmp_path):
    write_plan(PLAN, tmp_path / "p.json")
    text = (tmp_path / "p.json").read_text(encoding="utf-8")
    assert json.loads(text) == plan_to_dict(PLAN)
    assert [line.split(":")[0] for line in text.splitlines()[1:]] == ['"011"', '"12"', "}}"]
    assert json.loads(text)["trains"]["011"][2] == {
        "station": "C",
        "arrival": "25:00:00",
        "departure": None,
        "track": 2,
        "turns_to": "12",
        "yard": True,
    }


def test_a_plan_from_another_program():
    calls = [
        {"station": "A", "departure": "8:06", "track": 1.0, "yard": None, "colour": "red"},
        {"station": "B", "arrival": "08:10:30", "turns_to": 7},
    ]
    plan = parse_plan(json.dumps({"objective": 3, "by": "x", "trains": {"7": calls}}).encode(), "p")
    assert (plan.status, plan.bound, plan.notes) == ("feasible", None, ())
    assert plan.trains["7"] == (
        PlanCall("A", departure=29_160, track=1),
        PlanCall("B", arrival=29_430, turns_to="7"),
    )


def test_mistakes_in_a_plan_come_together():
    calls = [{"station": "A", "departure": 29_160, "track": -1}, {"yard": "no"}, 5]
    document = {"status": "done", "trains": {"7": calls, "8": []}}
    found = problems(parse_plan, json.dumps(document).encode(), "p.json")
    assert [problem.split(";")[0].removeprefix("p.json: ") for problem in found] == [
        "objective is missing",
        'status is "done"',
        "train 7, call 1: departure is 29160",
        "train 7, call 1: track is -1",
        "train 7, call 2: station is missing",
        'train 7, call 2: yard is "no"',
        "train 7, call 3: must be keys and values in { }",
        "train 8 has no calls",
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SCENARIO, "holds a scenario"),
        ('{"objective": NaN, "trains": {"1": [{"station": "A"}]}}', "objective is NaN; use a"),
        ('{"format": 3}', "has format 3"),
        ('{"objective": 0}', "trains must give the calls"),
        ('{"objective": 0, "trains": {"1": [{"station": "A", "turns_to": "2"}]}}', "plan lacks"),
    ],
)
def test_files_that_hold_no_plan(text, message):
    (problem,) = problems(parse_plan, text.encode(), "p.json")
    assert message in problem


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def fill_the_disk(path, data):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    (tmp_path / "p.json").write_text("old")
    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    assert "No space left" in problems(write_plan, PLAN, tmp_path / "p.json")[0]
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with os.fdopen(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_plan(PLAN, tmp_path / "pipe")
        assert json.load(reader) == plan_to_dict(PLAN)
