"""The demand table in every container, the assumed one, and the commands."""

import csv
import json
from dataclasses import replace

import openpyxl
import pytest
from pytest import approx

from components.cli.main import run
from solver import Demand, InputError, read_network, with_demand, write_network, write_plan
from solver.io import write_scenario
from tests.engines.passengers.travel import impact_of, wanting
from tests.railways import blockage, make_plan, railway, scenario, train

HEADER = "origin,destination,start,end,passengers\n"
BARE = railway(
    "ABC",
    train("1", "A 08:00, B 08:10-08:11, C 08:20"),
    train("2", "A 08:30, B 08:40-08:41, C 08:50"),
)
NETWORK = wanting(BARE, "A C 07:50-08:00 100", "B C 23:30-24:30 12.345")


def read_with(folder, text):
    write_network(BARE, folder)
    (folder / "demand.csv").write_text(text, encoding="utf-8")
    return read_network(folder)


@pytest.mark.parametrize("name", ["folder", "network.zip", "network.xlsx"])
@pytest.mark.parametrize("network", [NETWORK, with_demand(BARE)], ids=["own", "assumed"])
def test_the_table_reads_back(tmp_path, name, network):
    write_network(network, tmp_path / name)
    assert read_network(tmp_path / name).demand == network.demand != ()


def test_a_spreadsheet_s_spelling_is_understood(tmp_path):
    text = "\ufeffOrigin;Destination;Start;End;Passengers\nA;C;7:00;8.30;1 200,5\n"
    assert read_with(tmp_path, text).demand == (Demand("A", "C", 25200, 30600, 1200.5),)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("A,X,07:00,08:00,5", "row 2, destination: 'X' is not in the stations table"),
        ("A,A,07:00,08:00,5", "row 2, destination: is the origin too"),
        ("A,C,23:00,00:00,5", "row 2, end: is not a time after the start, 23:00"),
        ("A,C,7,08:00,5", "row 2, start: '7' is not a time"),
        ("A,C,07:00,08:00,-5", "row 2, passengers: is -5"),
        ("A,C,07:00,08:00,1.200", "row 2, passengers: '1.200' can be read in two ways"),
        ("A,C,07:00,08:00,", "row 2, passengers: is empty"),
    ],
)
def test_a_bad_row_is_named(tmp_path, row, message):
    with pytest.raises(InputError, match=message):
        read_with(tmp_path, HEADER + row)


def test_rows_from_python_are_checked_too():
    with pytest.raises(InputError, match="demand, A to X: station 'X' is unknown"):
        replace(BARE, demand=(Demand("A", "X", 0, 60, 1),))


def test_the_assumed_demand_stays_marked_and_gives_the_same_figures_once_written():
    generated, written = (impact_of(each, scenario()) for each in (BARE, with_demand(BARE)))
    assert generated.assumed and written.assumed
    assert generated.demand == approx(15 * 4, abs=0.1)
    assert (generated.loads_before == written.loads_before).all()


@pytest.fixture
def files(tmp_path):
    case = scenario(blockage("A", "B", "07:56", "08:20"), passengers={"buses": False})
    write_network(NETWORK, tmp_path / "net")
    write_scenario(case, tmp_path / "case.json")
    write_plan(make_plan(NETWORK, case, {"1": ""}), tmp_path / "plan.json")
    return [str(tmp_path / name) for name in ("net", "case.json", "plan.json")]


def test_the_command_prints_the_figures_and_writes_the_tables(files, tmp_path, capsys):
    assert run(["passengers", *files, "-o", str(tmp_path / "out.xlsx")]) == 0
    printed = capsys.readouterr().out
    assert "Passenger cost  6,600" in printed and "now    2 A 08:30 > C 08:50" in printed
    assert "assumed" not in printed
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert dict(book["summary"].values)["cost"] == 6600
    assert run(["passengers", *files, "-o", str(tmp_path / "out.csv"), "--table", "loads"]) == 0
    first = next(csv.DictReader((tmp_path / "out.csv").read_text().splitlines()))
    assert [first[key] for key in ("train", "before", "cancelled")] == ["1", "100", "yes"]


def test_the_command_refuses_a_broken_plan_and_a_bad_output(files, tmp_path, capsys):
    assert run(["passengers", *files, "-o", str(tmp_path / "out.pdf")]) == 2
    assert run(["passengers", *files, "--weigh-by-load", files[1]]) == 2
    write_plan(make_plan(NETWORK, scenario()), files[2])
    assert run(["passengers", *files]) == 1
    assert capsys.readouterr().out == ""


def test_loads_become_weights_by_either_command(files, tmp_path):
    weighed = tmp_path / "weighed.json"
    assert run(["passengers", *files, "--weigh-by-load", str(weighed)]) == 0
    assert json.loads(weighed.read_text())["train_weights"] == {"1": 1, "2": 1}
    assert run(["solve", *files[:2], "-o", files[2], "--weigh-by-load", "--work-limit", "1"]) == 0
    beside = tmp_path / "plan.weighed.json"
    assert json.loads(beside.read_text())["train_weights"] == {"1": 2, "2": 0.1}
    assert run(["check", files[0], str(beside), files[2]]) == 0


def test_the_assumed_demand_is_written_out_to_edit(tmp_path, capsys):
    write_network(BARE, tmp_path)
    assert run(["demand", str(tmp_path), "-o", str(tmp_path / "demand.csv")]) == 0
    assert "assumed passengers" in capsys.readouterr().out
    assert read_network(tmp_path).demand == with_demand(BARE).demand
    assert run(["demand", str(tmp_path), "-o", str(tmp_path / "demand.csv")]) == 2
