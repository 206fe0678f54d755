"""Each rule on rolling stock catches a plan that breaks only it."""

from dataclasses import replace

import pytest

from solver import check_plan
from solver.model.network.stock import Formation, Shunting, UnitType
from tests.engines.stock.shuttles import ANY_END, LATE_2, TYPES, formed, shuttle, with_stock
from tests.railways import delay, make_plan, scenario

MORE_TYPES = {
    **TYPES,
    "O": UnitType("O", "local", 3, "old"),
    "X": UnitType("X", "express", 4, "express"),
}
PLANNED = dict.fromkeys("1234", "L")


def violations(changed, start="07:50", planned=PLANNED, spares="L L L S O X", **stations):
    network = with_stock(shuttle(), planned, {"A": spares, "C": "S"}, MORE_TYPES, **stations)
    case = scenario(delay("2", "C", 10, start), resources=["stock"])
    compositions = formed(network, {key: text for key, text in (planned | changed).items() if text})
    plan = replace(make_plan(network, case, LATE_2), compositions=compositions)
    return [(found.rule, found.message) for found in check_plan(network, case, plan).violations]


@pytest.mark.parametrize(
    ("changed", "options", "rule", "words"),
    [
        ({"3": ""}, {}, "stated_compositions", "train 3 has no units from A"),
        ({"3": "A L B"}, {}, "stated_compositions", "train 3 has no units from B"),
        ({"3": "B L C"}, {}, "stated_compositions", "where those from A are due"),
        ({"3": "Q"}, {}, "stated_compositions", "unknown type of unit 'Q'"),
        (dict.fromkeys("1234", ""), {}, "stated_compositions", "has no compositions"),
        ({"1": "S", "2": "S"}, {"start": "08:20"}, "past_units", "as L, not as S"),
        ({"3": "X", "4": "X"}, {}, "own_fleet", "of the fleet express"),
        ({"3": "O+L", "4": "L+O"}, {}, "formation", "cannot be coupled"),
        ({"3": "L+S+L", "4": "L+S+L"}, {}, "train_length", "11 carriages, but type L allows 8"),
        ({"3": "L+L", "4": "L+L"}, {"B": Shunting(max_carriages=7)}, "train_length", "B allows 7"),
        ({"4": "S+L"}, {}, "shunting", "no unit can be coupled there"),
        ({"4": "S+L"}, {"C": Shunting("rear")}, "shunting", "coupled only at the rear"),
        ({"3": "S+L"}, {"C": Shunting("no", "rear")}, "shunting", "uncoupled only at the rear"),
        ({"4": "S"}, {"C": ANY_END}, "shunting", "no coupling or uncoupling at one end"),
        ({"3": "S+L", "4": "S+L"}, {}, "shunting", "arrives as S+L and reverses"),
        ({"4": "S+L"}, {"C": Shunting("both", coupling_time=400)}, "shunting", "400 s, not 360 s"),
        ({}, {"spares": "L"}, "inventory", "needs 1 of type L at A at 09:00, where none"),
    ],
)
def test_a_broken_rule_is_named(changed, options, rule, words):
    found = violations(changed, **options)
    assert {name for name, _ in found} == {rule}
    assert words in found[0][1]


@pytest.mark.parametrize(
    ("changed", "stations"),
    [
        ({}, {}),
        ({"4": "S+L"}, {"C": Shunting("front")}),
        ({"3": "S+L"}, {"C": Shunting("no", "front")}),
        ({"3": "A L+S B L C"}, {"B": Shunting("no", "rear")}),
    ],
)
def test_sound_circulations_pass(changed, stations):
    assert violations(changed, **stations) == []


def test_an_uncoupling_in_the_past_cannot_be_undone():
    options = {"planned": PLANNED | {"1": "L+L"}, "C": ANY_END}
    assert violations({"2": "L+L"}, "08:20", **options) == []
    assert violations({"2": "L+L"}, "08:25", **options)[0][0] == "past_units"


def test_compositions_matter_only_where_the_scenario_asks_for_stock():
    network, case = shuttle(), scenario()
    plan = replace(make_plan(network, case), compositions={"7": (Formation("A", "C", ("Q",)),)})
    assert check_plan(network, case, plan).ok
    assert not check_plan(network, scenario(resources=["stock"]), plan).ok
