"""Breakdowns in files, commands and exports."""

import json

import openpyxl
import pytest

from components.cli.main import run
from solver import InputError, read_network, read_plan, write_network

CASE = ["four-passengers", "extra-stops"]


@pytest.fixture
def plan_file(tmp_path):
    assert run(["solve", *CASE, "-o", str(tmp_path / "plan.json")]) == 0
    return tmp_path / "plan.json"


def test_a_solved_plan_is_listed_and_checked(capsys, plan_file):
    assert "4 of 4, with 2 extra stops" in capsys.readouterr().out
    assert run(["check", *CASE, str(plan_file)]) == 0
    document = json.loads(plan_file.read_text(encoding="utf-8"))
    assert document["reassigned"][0] == {"train": "G2", "to": "O", "passengers": 1}
    document["reassigned"][0]["passengers"] = 2
    plan_file.write_text(json.dumps(document), encoding="utf-8")
    assert run(["check", *CASE, str(plan_file)]) == 1
    assert "train G2 takes 2 passengers, but has 1 free seats" in capsys.readouterr().out


def test_a_bad_reassignment_names_its_row(plan_file):
    plan_file.write_text(plan_file.read_text().replace('"passengers": 1', '"passengers": 0.5', 1))
    with pytest.raises(InputError, match=r"reassigned, row 1: passengers is 0\.5"):
        read_plan(plan_file)


def test_the_workbook_has_the_re_ticketing_list(plan_file):
    book = plan_file.with_suffix(".xlsx")
    assert run(["export", *CASE, str(plan_file), "--to", "xlsx", "-o", str(book)]) == 0
    rows = list(openpyxl.load_workbook(book)["re-ticketing"].values)
    assert [(row[0], row[1], row[3]) for row in rows[1:3]] == [("G2", "O", 1), ("G3", "P", 1)]


@pytest.mark.parametrize("kind", ["csv", "html"])
def test_the_other_exports_take_a_breakdown(plan_file, kind):
    output = plan_file.with_suffix(f".{kind}")
    assert run(["export", *CASE, str(plan_file), "--to", kind, "-o", str(output)]) == 0
    assert "G2" in output.read_text(encoding="utf-8")


def test_each_point_that_the_front_writes_passes_the_check(tmp_path, capsys):
    assert run(["front", *CASE, "-o", str(tmp_path)]) == 0
    assert "The front is proven complete." in capsys.readouterr().out
    names = sorted(file.name.removesuffix(".plan.json") for file in tmp_path.glob("*.plan.json"))
    assert {"saved-2", "saved-4", "usual"} <= set(names)
    for name in names:
        files = (str(tmp_path / f"{name}.{kind}.json") for kind in ("scenario", "plan"))
        assert run(["check", CASE[0], *files]) == 0


def test_the_front_needs_a_breakdown(capsys):
    assert run(["front", "toy", "example-1"]) == 2
    assert "has no breakdown" in capsys.readouterr().err


def test_seats_survive_writing_and_bad_ones_are_named(tmp_path):
    network = read_network("nanjing-shanghai")
    write_network(network, tmp_path / "line")
    assert read_network(tmp_path / "line").trains == network.trains
    table = tmp_path / "line" / "trains.csv"
    table.write_text(
        table.read_text(encoding="utf-8").replace(",50,", ",-50,", 1), encoding="utf-8"
    )
    with pytest.raises(InputError, match="row 3, free_seats"):
        read_network(tmp_path / "line")
