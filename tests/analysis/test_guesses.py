"""The guesses that a plan leans on, for plans worked out on paper."""

from dataclasses import replace

from components.reports import html_report
from solver import correct_network, list_guesses
from solver.model.network.provenance import guessed
from tests.analysis.shuttle import ALL_TURN, BLOCKED, LAST_WAITS, NETWORK
from tests.railways import blockage, delay, halt, make_plan, railway, scenario, station, train


def all_guessed(network):
    at_stations = guessed("tracks", "platforms", "turn", "yard", "switches")
    return replace(
        network,
        stations={
            key: at.model_copy(update={"sources": at_stations})
            for key, at in network.stations.items()
        },
        sections=tuple(
            at.model_copy(update={"sources": guessed("tracks", "headway")})
            for at in network.sections
        ),
    )


def said(network, plan, **options):
    return [str(guess) for guess in list_guesses(all_guessed(network), plan, **options)]


def test_turns_lean_on_tracks_and_on_reversing():
    assert said(NETWORK, ALL_TURN) == [
        "B has two tracks: 3 turns use them",
        "C has two tracks: 3 turns use them",
        "Units can reverse at B: 3 units do so",
        "Units can reverse at C: 3 units do so",
    ]
    assert said(NETWORK, LAST_WAITS, most=1) == [
        "B has two tracks: 2 turns use them, and 1 train waits there"
    ]


def test_what_is_given_or_confirmed_is_no_guess_and_neither_is_the_timetable_itself():
    assert list_guesses(NETWORK, ALL_TURN) == []
    assert said(NETWORK, make_plan(NETWORK, scenario())) == []
    network = correct_network(all_guessed(NETWORK), {"B": {"tracks": 2, "turn": True}})
    assert [(at.place, at.field, at.value, at.uses) for at in list_guesses(network, ALL_TURN)] == [
        ("C", "tracks", 2, 3),
        ("C", "turn", True, 3),
    ]


def test_waiting_for_an_oncoming_train_leans_on_a_single_track():
    trains = train("1", "A 08:00, B 08:10"), train("2", "B 08:12, A 08:22")
    network, late = railway("AB", *trains, tracks=1), scenario(delay("1", "A", 5, "07:55"))
    plan = make_plan(network, late, {"1": "A 08:05, B 08:15", "2": "B 08:16, A 08:26"})
    assert said(network, plan) == ["A – B has one track: 1 train waits for an oncoming one"]


def test_a_meeting_leans_on_a_second_track_unless_the_timetable_has_one_there():
    trains = train("1", "A 08:00, B 08:10"), train("2", "B 08:12, A 08:22")
    late, changes = scenario(delay("1", "A", 5, "07:55")), {"1": "A 08:05, B 08:15"}
    network = railway("AB", *trains)
    assert said(network, make_plan(network, late, changes)) == [
        "A – B has two tracks: 1 late train meets another there"
    ]
    network = railway("AB", *trains, train("3", "A 09:00, B 09:10"), train("4", "B 09:00, A 09:10"))
    assert said(network, make_plan(network, late, changes)) == []


def test_running_on_the_wrong_track_leans_on_crossovers():
    network = railway(
        [station("A"), halt("B"), station("C")], train("1", "A 08:00, B 08:05-08:06, C 08:11")
    )
    case = scenario(blockage("B", "C", "07:00", "09:00", tracks=[1]))
    plan = make_plan(network, case, {"1": "A 08:00 l1, B 08:05-08:06 l2, C 08:11"})
    assert said(network, plan) == [
        "B has crossovers: 1 train crosses over",
        "B – C has two tracks: 1 train uses the opposite one",
    ]


def test_following_closely_leans_on_a_short_headway():
    network = railway("AB", train("1", "A 08:00, B 08:10"), train("2", "A 08:10, B 08:20"))
    network = replace(network, sections=(network.sections[0].with_values("guessed", headway=90),))
    plan = make_plan(network, scenario(delay("1", "A", 12, "07:55")), {"1": "A 08:12, B 08:22"})
    assert said(network, plan) == [
        "Trains can follow 90 s apart on A – B: 1 late train follows closely"
    ]


def test_the_report_lists_them_with_names_as_text():
    network = correct_network(all_guessed(NETWORK), {"B": {"name": "<i>Birch"}})
    assert "&lt;i&gt;Birch has two tracks</b></td><td>3 turns" in html_report(
        network, BLOCKED, ALL_TURN
    )
    assert "Guesses" not in html_report(NETWORK, BLOCKED, ALL_TURN)
