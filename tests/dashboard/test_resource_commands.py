"""The Stock & crew page's commands, without a browser."""

import pytest

from components.dashboard.resources import charts, choices
from components.dashboard.state.commands import set_value
from solver import InputError
from solver.model.clock import parse_clock
from tests.railways import blockage, half_hourly, scenario


@pytest.fixture
def tab(tab_on):
    return tab_on(half_hourly(24), scenario(blockage("B", "C", "08:35", "09:35")))


def test_the_switches_say_what_is_planned_and_in_which_order(tab):
    tab.send(choices.plan_resources, value=["crew", "stock"])
    assert tab.case.scenario.resources == ("stock", "crew")
    tab.send(choices.plan_resource_first, value="crew")
    assert tab.case.scenario.resources == ("crew", "stock")
    assert tab.send(choices.plan_resources, value=[]).case.scenario.resources == ()


def test_a_wrong_penalty_is_named_by_its_label_and_goes_with_a_reset(tab):
    before = tab.case.fingerprint
    tab.send(choices.use_different_costs, value=True)
    tab.send(set_value, path=["case", "settings", "crew_penalties", "taxi"], value=-1)
    with pytest.raises(InputError, match="Taxi home") as raised:
        tab.case.valid_scenario()
    assert "crew_penalties" not in str(raised.value)
    assert tab.send(choices.reset_penalties).case.fingerprint == before


def test_the_hours_in_sight_follow_a_selection_and_then_the_user(tab):
    def window():
        return charts.window(tab.case, tab.get("frame", "selected"), tab.get("resources", "chart"))

    tab.send(set_value, path=["resources", "chart", "length"], value=3 * 3600)
    leaves = tab.case.network.trains["21"].calls[0].departure
    assert window()[0] < parse_clock("08:35") < window()[1] < leaves
    tab.send(set_value, path=["frame", "selected"], value=["21"])
    start, end = window()
    assert start < leaves < end
    for _ in range(3):
        tab.send(charts.shift_hours, steps=1)
    assert window() == (start + 3 * 3600, end + 3 * 3600)
