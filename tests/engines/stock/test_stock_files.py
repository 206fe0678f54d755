"""Stock tables and a plan's resources, read, refused and written."""

import json
from dataclasses import replace

import pytest

from solver import InputError, Scenario, read_network, samples, write_network
from solver.io import network_from_tables, network_tables
from solver.io.plans.files import parse_plan, plan_to_dict, plan_to_json
from solver.model.assumed.stock import planned_circulation, stock_of
from solver.model.network.crew import DutyLeg
from solver.model.network.stock import Formation, Shunting
from solver.model.plan.resources import Cancellation, LoopStep
from solver.model.plan.stock_consistency import stock_problems
from tests.engines.stock.shuttles import one_unit, shuttle, with_stock
from tests.railways import make_plan, railway, scenario, train

COUPLING = with_stock(
    shuttle(),
    {"1": "A L+S B L C", "2": "L", "3": "L", "4": "L"},
    {"A": "L S"},
    B=Shunting("front", "rear", 120, 240, 8),
)


@pytest.mark.parametrize("name", ["folder", "stock.zip", "stock.xlsx"])
def test_the_tables_read_back(name, tmp_path):
    write_network(COUPLING, tmp_path / name)
    assert read_network(tmp_path / name).stock == COUPLING.stock


def test_tables_as_people_type_them():
    tables = network_tables(COUPLING)
    tables["compositions"] = [
        ["Train", "Units", "From", "To"],
        *(["1", "L", "B", ""], ["4", "L", "", ""], ["1", "L + S", "", "B"]),
        *(["2", "L", "", ""], ["3", "L", "-", "-"]),
    ]
    tables["shunting"] = [["station", "couple", "uncouple"], ["B", "", "Yes"]]
    stock = network_from_tables(tables, "typed").stock
    assert stock.compositions == COUPLING.stock.compositions
    assert stock.stations == {"B": Shunting("no", "both")}


@pytest.mark.parametrize(
    ("table", "row", "column", "text", "message"),
    [
        ("compositions", 4, 1, "S", "compositions, row 4 (2 from C): leaves C at 08:30 as S, but "),
        ("compositions", 2, 1, "S+L", "row 3 (1 from B): leaves B at 08:14 as L, but it arrives"),
        ("compositions", 3, 2, "A", "(1 from A): has units from A, where those from B are due"),
        ("compositions", 5, 3, "B", "row 5 (3 from A): has no units from B"),
        ("compositions", 5, 1, "LL", "row 5 (3 from A): has the unknown type of unit 'LL'"),
        ("compositions", 5, 1, "+", "row 5 (3 from A): has an empty list of units"),
        ("compositions", 5, 0, "7", "compositions, row 5, train: '7' is not in the trains table"),
        ("compositions", 5, 0, "4", "trains, row 4 (3): has no units; add its row"),
        ("inventories", 2, 2, "0", "row 2 (1 from A): needs 1 of type L at A at 08:00"),
        ("inventories", 2, 2, "-1", "inventories, row 2, start: is -1"),
        ("inventories", 3, 1, "L", "inventories, row 3, type: row 2 has it at this station too"),
        ("unit_types", 2, 2, "9", "unit_types, row 2 (S): has 9 carriages"),
        ("unit_types", 2, 0, "S 3", "unit_types, row 2, type: 'S 3' holds a space"),
        ("shunting", 2, 1, "top", "shunting, row 2, couple: 'top' is not an end of a train"),
        ("shunting", 2, 5, "6", "row 2 (1 from A): has 7 carriages, but B allows 6"),
    ],
)
def test_a_circulation_that_does_not_join_up_is_refused_at_its_row(
    table, row, column, text, message
):
    tables = network_tables(COUPLING)
    tables[table][row - 1][column] = text
    with pytest.raises(InputError) as refusal:
        network_from_tables(tables, "broken")
    assert message in str(refusal.value)


def test_the_tables_come_together():
    tables = network_tables(COUPLING)
    del tables["inventories"]
    with pytest.raises(InputError, match="needs rows in inventories as well"):
        network_from_tables(tables, "half")


def test_stock_that_was_built_in_python_is_checked_when_it_is_used():
    with pytest.raises(InputError, match="1 from A: needs 1 of type L at A"):
        stock_of(one_unit({"C": "L"}))


@pytest.mark.parametrize("name", samples())
def test_every_sample_gets_a_valid_assumed_circulation(name):
    network = replace(read_network(name), stock=None)
    stock = stock_of(network)
    assert stock.assumed
    assert stock_problems(replace(network, stock=stock)) == []


def test_categories_that_share_units_are_one_fleet():
    network = railway(
        "AB",
        train("1", "A 08:00, B 08:10", category="Inter City", next="2"),
        train("2", "B 08:20, A 08:30"),
        train("3", "A 09:00, B 09:10", category="RE"),
    )
    assert list(stock_of(network).types) == ["Inter_City/SPR", "RE"]


def test_limburg_couples_units_of_several_types_and_ends_the_day_as_it_began(limburg):
    planned = planned_circulation(limburg)
    assert limburg.stock.assumed and len(limburg.stock.types) == 4
    assert planned.couplings and planned.uncouplings
    for key, inventory in limburg.stock.inventories.items():
        assert planned.at_end_of_day[key] == inventory.start == inventory.end


def full_plan():
    legs = (DutyLeg("1", "A", "C", then="break"), DutyLeg("2", "C", "A", "passenger", visit=2))
    cancelled = (Cancellation("3", "A", "C", 1440, "stock"),)
    return replace(
        make_plan(shuttle(), scenario()),
        compositions={"1": (Formation("A", "C", ("S", "L")),)},
        duties={"D1": legs, "reserve": ()},
        iterations=(
            LoopStep(1, "timetable", 0.5, 400.0, cancelled),
            LoopStep(2, "crew", 0, 0, (), 1, True),
        ),
    )


def test_a_plans_resources_read_back():
    plan = full_plan()
    document = json.loads(text := plan_to_json(plan))
    assert document == plan_to_dict(plan)
    assert document["compositions"] == {"1": [{"from": "A", "to": "C", "units": ["S", "L"]}]}
    assert document["duties"]["D1"][0]["role"] == "driver"
    read = parse_plan(text.encode(), "plan.json")
    for field in ("compositions", "duties", "iterations"):
        assert getattr(read, field) == getattr(plan, field)


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("compositions", [1], "compositions must give a list for each train"),
        ("compositions", {"1": [{"from": "A", "to": "C", "units": "S"}]}, "entry 1: units is"),
        ("duties", {"D1": [{"train": "1", "from": "A"}]}, "duty D1, entry 1: to is missing"),
        ("duties", {"D1": 4}, "duty D1 must list its entries"),
        ("iterations", [{"stage": ["crew"]}], "use timetable or stock or crew"),
    ],
)
def test_malformed_resources_in_a_plan_are_refused(key, value, message):
    with pytest.raises(InputError, match=message):
        parse_plan(json.dumps(plan_to_dict(full_plan()) | {key: value}).encode(), "plan.json")


@pytest.mark.parametrize("resources", [["stock", "stock"], ["drivers"], "stock"])
def test_a_scenario_names_each_resource_once(resources):
    with pytest.raises(InputError, match="resources"):
        Scenario(resources=resources)
