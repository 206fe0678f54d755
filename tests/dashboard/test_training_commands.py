"""The Training page's commands, without a browser. B – C is blocked from 08:05."""

import base64
import json
from dataclasses import replace

import pytest

from components.dashboard.shell.saving import NAME, save_scenario
from components.dashboard.state.commands import set_value
from components.dashboard.training import lobby, orders
from components.dashboard.training.chart import point_in_drill
from components.dashboard.training.classes import delete_class, share_drill
from components.dashboard.training.clock import leave_drill, pace_drill
from components.dashboard.training.hints import ask_hint, take_hint
from components.dashboard.training.lobby import join_class, start_drill
from components.dashboard.training.new_drill import make_drill, open_drill_file
from solver import Drill
from solver.workflows.training.orders import Order
from tests.railways import blockage, half_hourly, scenario

CASE = scenario(blockage("B", "C", "08:05", "09:05"))
DRILL = Drill(name="Own", start="08:04", scenario=CASE)


@pytest.fixture
def tab(tab_on):
    contents = "data:," + base64.b64encode(json.dumps(DRILL.to_dict()).encode()).decode()
    return tab_on(half_hourly(4), CASE).send(open_drill_file, contents=contents, name="own.json")


@pytest.fixture
def room(workspace):
    return workspace.classroom


@pytest.fixture
def drill(tab, room):
    return room.offered()[-1].key


@pytest.fixture
def group(tab, room, drill):
    return room.store.class_to_watch(tab.send(share_drill, drill=drill).get("training", "watched"))


def attempt(tab):
    return tab.get("training", "open", "key")


def at_first_news(tab, drill):
    tab.send(start_drill, drill=drill)
    tab.workspace.classroom.change(attempt(tab), lambda it, _: replace(it.attempt, clock=29100))
    return tab


def trainee(tab_on, group, name="Ada"):
    tab = tab_on("limburg").send(set_value, path=lobby.TRAINEE.path, value=name)
    return tab.send(join_class, link=group.key)


def test_a_saved_scenario_becomes_a_drill(tab, room):
    tab.send(set_value, path=NAME, value="Kept").send(save_scenario)
    (saved,) = tab.workspace.cases.listed()
    form = {"scenario": saved.key, "name": "Tuesday", "misleading": False}
    tab.send(set_value, path=["training", "making"], value=form).send(make_drill)
    made = room.offered()[-1].drill
    assert (made.name, made.scenario, made.estimates) == ("Tuesday", CASE, ())


def test_a_class_s_link_offers_its_drill_and_only_the_attempts_made_under_it(
    tab, tab_on, workspace, drill, group
):
    elsewhere = attempt(tab.send(start_drill, drill=drill))
    own, other = (attempt(trainee(tab_on, group, name)) for name in ("Ada", "Bo"))
    shown = str(lobby.contents(workspace, group.key, [elsewhere, own], tab.get("training", "open")))
    assert "join_class" in shown and own in shown
    for hidden in ("start_drill", "share_drill", "unlist_drill", elsewhere, other, group.secret):
        assert hidden not in shown


def test_a_second_click_on_start_makes_no_second_attempt(tab_on, room, group):
    trainee(tab_on, group).send(join_class, link=group.key)
    assert len(room.store.attempts(group)) == 1


def test_a_trainee_without_a_name_is_asked_for_one(tab_on, room, group):
    tab = trainee(tab_on, group, None)
    assert "name" in tab.get("problems", "invitation-problem")[0]
    assert room.store.attempts(group) == []


@pytest.mark.parametrize("by_link", [True, False])
def test_a_deleted_class_leaves_a_message_and_what_is_still_on_offer(
    tab, tab_on, workspace, group, by_link
):
    pupil, link = trainee(tab_on, group), group.key if by_link else None
    pupil.send(lobby.open_attempt, key=attempt(pupil), link=link)
    tab.send(delete_class)
    before = pupil.get("training", "changed")
    assert pupil.send(pace_drill).get("training", "changed") != before
    shown = str(lobby.contents(workspace, link, [attempt(pupil)], pupil.get("training", "open")))
    assert "has been deleted" in shown
    assert ("start_drill" in shown) != by_link


def test_a_hint_is_not_given_before_any_news(tab, drill):
    tab.send(start_drill, drill=drill).send(ask_hint)
    assert "first news" in tab.problem and tab.get("jobs", "hint") is None


def test_a_hint_stays_with_the_attempt_that_asked(tab, room, drill):
    first, job = attempt(at_first_news(tab, drill).send(ask_hint)), tab.get("jobs", "hint", "id")
    second = attempt(at_first_news(tab.send(leave_drill), drill))
    advice = Order(at="08:05", kind="turn", train="1", station="B", into="2")
    tab.workspace.pool.update(job, state="done", result=[advice])
    tab.send(take_hint, ended=job).send(take_hint, ended=job)
    assert [len(room.session(key).attempt.hints) for key in (first, second)] == [1, 0]


@pytest.mark.parametrize("corridor", [["A", "B", "C"], None])
def test_clicks_on_the_diagram_or_the_map_fill_in_an_order(tab, room, drill, corridor):
    km = tab.case.network.section("A", "B").km
    at_first_news(tab, drill)
    for name in ["1"] if corridor else ["1", "B"]:
        click = {"points": [{"customdata": [name], "y": km}]}
        tab.send(point_in_drill, click=click, corridor=corridor)
    (given,) = room.session(attempt(tab.send(orders.give_order))).attempt.orders
    assert given == Order(at="08:05", kind="turn", train="1", station="B", into="2")


def test_a_refusal_is_shown_until_the_form_changes(tab, drill):
    def said():
        return orders.PROBLEM.text(
            tab.get("problems", "order-problem"), tab.get(*orders.ORDER.path)
        )

    at_first_news(tab, drill).send(orders.choose_order_train, value="3")
    tab.send(orders.choose_order_station, value="B")
    assert tab.get(*orders.ORDER / "until") == "08:46"
    for field, value in {"kind": "hold", "until": "08:20"}.items():
        tab.send(set_value, path=orders.ORDER / field, value=value)
    tab.send(orders.give_order)
    assert "cannot leave before 08:41" in said()
    tab.send(set_value, path=orders.ORDER / "until", value="08:50")
    assert said() == ""
