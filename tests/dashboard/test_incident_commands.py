"""An incident's form and card, and what is observed of a train, without a browser."""

import pytest

from components.dashboard.state.commands import set_value
from components.dashboard.what_if import notes
from components.dashboard.what_if.disruption_form import (
    FORM,
    add_disruption,
    add_phase,
    choose_template,
    edit_disruption,
    end_incident_at,
    form_problem,
    remove_phase,
    save_disruption,
    show_phase,
)
from components.dashboard.what_if.disruption_list import cards, remove_disruption
from components.dashboard.what_if.incident_length import model_of, still_not_over
from components.dashboard.what_if.incident_phases import TEMPLATES
from components.dashboard.what_if.solve_controls import solve
from components.dashboard.what_if.steering import observing
from components.dashboard.what_if.steering.clock import reset_clock
from components.text.words import describe
from solver.model.clock import parse_clock
from tests.railways import blockage, half_hourly, scenario

LINE, CLOSED = half_hourly(4), blockage("B", "C", "08:05", "09:05")


def fill(tab, **values):
    for name, value in values.items():
        tab.send(set_value, path=FORM / name, value=value)
    return tab


def phases(tab):
    return [" ".join(describe(LINE, each)[::2]) for each in tab.case.disruptions.values()]


@pytest.fixture
def tab(tab_on):
    """A blockage that has been made an incident of three phases."""
    tab = tab_on(LINE, scenario(CLOSED))
    tab.send(edit_disruption, key=next(iter(tab.case.disruptions)))
    return tab.send(choose_template, value="person").send(save_disruption)


def editing(tab):
    return tab.send(edit_disruption, key=next(iter(tab.case.disruptions)))


def test_a_template_gives_one_incident_on_one_card(tab):
    assert phases(tab) == [
        "Line blocked 08:05 – 09:05",
        "Track 1 blocked 09:05 – 09:35",
        "Limit of 40 km/h 09:35 – 09:50",
    ]
    assert {each.incident for each in tab.case.disruptions.values()} == {"Incident 1"}
    [card] = cards(tab.case, "ABC")
    assert card.children[0].children == "Person hit by a train"
    assert not tab.send(remove_disruption, key=[*tab.case.disruptions][1]).case.disruptions


@pytest.mark.parametrize("name", TEMPLATES)
def test_each_template_can_be_chosen_before_its_place(tab_on, name):
    tab = tab_on(LINE).send(add_disruption).send(choose_template, value=name)
    fill(tab, origin="A", destination="B").send(save_disruption)
    first, *_ = made = list(tab.case.disruptions.values())
    assert len(made) == 1 + len(TEMPLATES[name].later)
    assert {each.between for each in made} == {("A", "B")}
    assert first.known == "in_advance" if name == "works" else first.cause in model_of(None).causes


def test_a_phase_follows_the_end_of_the_one_before(tab):
    fill(editing(tab), end="09:20").send(save_disruption)
    assert phases(tab)[1] == "Track 1 blocked 09:20 – 09:35"
    fill(editing(tab), end="09:40")
    assert form_problem(tab.case, tab.get(*FORM.path)).startswith("Phase 2: The end, 09:35")


def test_phases_are_added_removed_and_stretched_to_a_predicted_end(tab):
    editing(tab).send(remove_phase, at=0).send(add_phase).send(show_phase, at=0)
    tab.send(end_incident_at, end=parse_clock("12:35")).send(save_disruption)
    assert phases(tab) == [
        "Track 1 blocked 08:05 – 11:05",
        "Limit of 40 km/h 11:05 – 11:35",
        "Limit of 40 km/h 11:35 – 12:35",
    ]


def test_the_form_gives_back_what_a_file_had(tab_on):
    given = [
        {
            "kind": "station_closure",
            "station": "B",
            "start": "08:05",
            "end": "08:30",
            "known": "08:00",
        },
        {
            "kind": "speed_limit",
            "between": ["A", "B"],
            "kmh": 30,
            "start": "08:20",
            "end": "09:00",
            "cause": "Ice",
        },
        {
            "kind": "delay",
            "train": "3",
            "station": "A",
            "minutes": 5,
            "start": "08:30",
            "known": "08:10",
        },
    ]
    case = scenario(*({**each, "incident": "Storm"} for each in given))
    tab = editing(tab_on(LINE, case)).send(show_phase, at=2).send(save_disruption)
    assert tab.get(*FORM.path) is None and tab.case.scenario.disruptions == case.disruptions


def test_still_not_over_lets_the_phase_run_out_and_moves_the_rest(tab):
    tab.send(solve).solved().send(still_not_over, key=[*tab.case.disruptions][2]).solved()
    closed, one_track, slow = tab.case.disruptions.values()
    assert tab.case.clock == CLOSED.end < closed.end == one_track.start
    assert (one_track.end - one_track.start, slow.start) == (1800, one_track.end)
    assert tab.result.answers(tab.case.scenario)


def test_a_train_is_marked_late_where_it_is_now(tab_on):
    tab = tab_on(LINE).send(set_value, path=observing.LATE, value="soon")
    assert "whole minutes" in tab.send(observing.mark_late, train="1", place=1).problem
    tab.send(set_value, path=observing.LATE, value="20")
    tab.send(observing.mark_late, train="1", place=1).solved()
    assert tab.case.clock == parse_clock("08:11")
    assert tab.result.plan.trains["1"][1].departure == parse_clock("08:31")
    assert "1 stands for 21 min at B" in str(notes.contents(tab.result))
    tab.send(set_value, path=observing.LATE, value="2").send(
        observing.mark_late, train="1", place=0
    )
    assert [seen.departure for seen in tab.case.scenario.observed] == [parse_clock("08:13")]
    assert not tab.send(observing.forget_observed, train="1").case.scenario.observed
    assert tab.send(reset_clock).case.clock is None


def test_typed_times_have_just_happened_under_the_plan_on_display(tab_on):
    tab = tab_on(LINE, scenario(CLOSED)).send(
        set_value, path=observing.TIMES["departure"], value="08:34"
    )
    assert "Solve first" in tab.send(observing.record_times, train="3", place=0).problem
    before = tab.send(solve).solved().result.plan
    after = tab.send(observing.record_times, train="3", place=0).solved().result.plan
    assert after.trains["3"][0].departure == parse_clock("08:34") == tab.case.clock - 1
    assert after.trains["1"][:1] == before.trains["1"][:1]
