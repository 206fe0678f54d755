"""The disruption list and form, entry delays and the settings, without a browser."""

import pytest

from components.dashboard.state.commands import set_value, undo
from components.dashboard.what_if.advanced import changed_folds
from components.dashboard.what_if.disruption_form import (
    FORM,
    add_disruption,
    edit_disruption,
    fill_in_after,
    fill_in_held_at,
    fill_in_train,
    form_problem,
    save_disruption,
)
from components.dashboard.what_if.disruption_list import (
    cards,
    move_past_midnight,
    remove_delays,
    remove_disruption,
)
from components.dashboard.what_if.entry_delays import DRAWN, draw_delays
from components.dashboard.what_if.settings import problem_of
from components.dashboard.what_if.solve_controls import solve
from components.dashboard.what_if.steering.clock import advance_clock
from components.dashboard.what_if.steering.drag import drag_disruption
from components.text.labels import with_labels
from tests.railways import blockage, delay, railway, scenario, station, train

LINE = railway(
    [station(code).model_copy(update={"name": f"{code}-town"}) for code in "ABC"],
    train("1", "A 08:00, B 08:10-08:11, C 08:20"),
    train("2", "A 09:00, B 09:10-09:11, C 09:20"),
    train("3", "A 24:30, B 24:40-24:41, C 24:50"),
)
BLOCKED = blockage("B", "C", "08:05", "08:35")


def fill(tab, **values):
    for name, value in values.items():
        tab.send(set_value, path=FORM / name, value=value)
    return tab


def first_id(tab):
    return next(iter(tab.case.disruptions))


def disruptions(tab):
    return list(tab.case.disruptions.values())


def problem_shown(tab):
    return tab.get(*FORM / "tried") and form_problem(tab.case, tab.get(*FORM.path))


def test_the_form_opens_with_the_focus_and_a_second_save_adds_nothing(tab_on):
    tab = tab_on(LINE).send(add_disruption)
    assert "form-kind" in tab.effects["focus"]
    fill(tab, origin="B", destination="C", start="08:05", end="08:35")
    assert disruptions(tab.send(save_disruption).send(save_disruption)) == [BLOCKED]


def test_an_open_form_follows_a_drag_and_saves_one_disruption(tab_on):
    tab = tab_on(LINE, scenario(BLOCKED))
    fill(tab.send(edit_disruption, key=first_id(tab)), tracks=[1])
    tab.send(drag_disruption, key=first_id(tab), drag={"end": 9 * 60})
    assert disruptions(tab.send(save_disruption)) == [blockage("B", "C", "08:05", "09:00", [1])]


def test_a_cross_that_is_clicked_twice_removes_one_and_closes_its_form(tab_on):
    other = blockage("A", "B", "09:00", "09:30")
    tab = tab_on(LINE, scenario(BLOCKED, other))
    id_ = first_id(tab)
    tab.send(edit_disruption, key=id_)
    tab.send(remove_disruption, key=id_).send(remove_disruption, key=id_)
    assert (disruptions(tab), tab.get(*FORM.path)) == ([other], None)


@pytest.mark.parametrize("known", ["08:11", "08:02"])
def test_when_a_delay_is_known_follows_its_train(tab_on, known):
    tab = tab_on(LINE, scenario(delay("1", "B", 5, known)))
    tab.send(edit_disruption, key=first_id(tab)).send(fill_in_train, value="2")
    assert disruptions(tab.send(save_disruption)) == [delay("2", "B", 5, "09:11")]
    tab.send(edit_disruption, key=first_id(tab)).send(fill_in_held_at, value="A")
    assert disruptions(tab.send(save_disruption)) == [delay("2", "A", 5, "09:00")]


def test_a_breakdown_starts_as_its_train_leaves_and_keeps_only_groups_that_lie_ahead(tab_on):
    tab = fill(tab_on(LINE).send(add_disruption), kind="breakdown", groups={"B": 9, "C": 3})
    tab.send(fill_in_train, value="2").send(fill_in_after, value="A").send(save_disruption)
    [failure] = disruptions(tab)
    assert (failure.between, failure.start, failure.groups) == (("A", "B"), 9 * 3600, {"C": 3})


def test_the_past_cannot_be_rewritten(tab_on):
    tab = tab_on(LINE, scenario(BLOCKED)).send(solve).solved().send(advance_clock, to="08:20")
    fill(tab.send(add_disruption), origin="A", destination="B", start="08:15", end="09:30")
    assert problem_shown(tab.send(save_disruption)).startswith(
        "It starts at 08:15, but the clock is at 08:20"
    )
    assert problem_shown(fill(tab, start="08:20")) is None
    assert (
        "between B-town and C-town began" in tab.send(remove_disruption, key=first_id(tab)).problem
    )
    assert disruptions(tab) == [BLOCKED]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (("00:30", "01:30"), ("24:30", "25:30")),
        (("23:30", "00:45"), ("23:30", "24:45")),
        (("03:00", "04:00"), ("03:00", "04:00")),  # no train either way
        (("00:30", "08:30"), ("00:30", "08:30")),  # the card asks
    ],
)
def test_the_form_goes_by_the_clock(tab_on, typed, meant):
    tab = tab_on(LINE).send(add_disruption)
    fill(tab, origin="B", destination="C", start=typed[0], end=typed[1]).send(save_disruption)
    assert disruptions(tab) == [blockage("B", "C", *meant)]


def test_a_card_says_that_no_train_is_met_and_offers_the_night(tab_on):
    tab = tab_on(LINE, scenario(blockage("B", "C", "00:30", "01:30")))
    [card] = map(str, cards(tab.case, "ABC"))
    assert "touches no train" in card
    assert "Start it at 24:30" in card
    for _ in range(2):
        tab.send(move_past_midnight, key=first_id(tab))
    assert disruptions(tab) == [blockage("B", "C", "24:30", "25:30")]
    assert "train" not in str(list(cards(tab.case, "ABC")))


def test_removing_drawn_delays_gives_back_the_first_scenario(tab_on):
    tab = tab_on(LINE, scenario(BLOCKED, rules={"recovery": 1200}))
    first = tab.case.fingerprint
    for end in ("10:00", "25:00"):
        tab.send(set_value, path=["entry_delays", "start"], value="07:00")
        tab.send(set_value, path=["entry_delays", "end"], value=end).send(draw_delays)
        assert tab.case.scenario.rules.recovery > 1200
        assert tab.get(*DRAWN / "made_for") == tab.case.fingerprint != first
    assert tab.send(remove_delays).case.fingerprint == first
    assert tab.send(undo).send(undo).send(remove_delays).case.fingerprint == first


@pytest.mark.parametrize(
    ("path", "words"),
    [
        (["category_weights", "SPR", "cancel"], "The weight “Cancelled run” for SPR is -1; use 0"),
        (["flexibility", "departure_weight"], "The setting “Departure weight” is -1; use 0 or"),
        (["crew_penalties", "taxi"], "The crew penalty “Taxi home” is -1"),
        (["rules", "max_delay"], "The rule “Longest delay” is -1"),
        (["alpha"], "“Passengers first, α” is -1"),
    ],
)
def test_a_bad_setting_is_named_by_its_label(tab_on, path, words):
    tab = tab_on(LINE).send(set_value, path=["case", "settings", *path], value=-1)
    assert problem_of(tab.case).startswith(words)


@pytest.mark.parametrize(
    ("said", "shown"),
    [
        (
            "raise max_delay, or allow short_turning",
            "raise “Longest delay”, or allow “Short turning”",
        ),
        (
            "A train waits at B between A and C.",
            "A train waits at B-town between A-town and C-town.",
        ),
        (
            "it leaves A-town at 08:00; use one of B, C",
            "it leaves A-town at 08:00; use one of B-town, C-town",
        ),
    ],
)
def test_messages_get_labels_and_names(said, shown):
    assert with_labels(said, LINE) == shown


def test_advanced_names_the_folds_in_which_something_is_set():
    usual = {"weights": {"cancel": 7, "new_turn": 0}, "measures": {"retiming": True}}
    assert changed_folds({**usual, "strategy": "combined", "level": "micro"}, {}) == []
    own = {"weights": {"skip_stop": 1}, "rules": {"setup_time": 6}, "turn_stations": {"IC": []}}
    assert changed_folds(own, {"engine": "milp"}) == [
        "weights",
        "turn_stations",
        "signalling",
        "solver",
    ]
