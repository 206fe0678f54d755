"""Retiming and removing timetabled trains."""

import pytest

import solver
from components.cli.main import run
from solver import InputError, correct_network, edit_trains
from solver.checking.own_conflicts import own_conflicts
from tests.builders import railway, train

OUT, BACK = train("1", "A 08:00, B 08:05", next="2"), train("2", "B 08:20, A 08:25")


def test_a_removed_train_is_no_longer_anyones_next():
    assert edit_trains(railway("AB", OUT, BACK), {"2": None}).trains == {
        "1": OUT._replace(next=None)
    }


@pytest.mark.parametrize(
    ("edits", "said"),
    [
        ({"9": 1}, "train '9' is not in"),
        ({"1": 16}, "would arrive at 08:21, after its unit leaves as 2 at 08:20"),
        ({"1": -481}, "would leave the service day"),
        ({"2": 721}, "at most 720"),
    ],
)
def test_an_impossible_edit_is_explained(edits, said):
    with pytest.raises(InputError, match=said):
        edit_trains(railway("AB", OUT, BACK), edits)


def test_opposing_trains_conflict_only_on_a_single_track():
    double = edit_trains(railway("AB", OUT._replace(next=None), BACK), {"2": -15})
    assert own_conflicts(double, double.rules) == []
    single = correct_network(double, {("A", "B"): {"tracks": 1}})
    assert own_conflicts(single, single.rules) == ["1 and 2 are too close on B – A at 08:05"]


def test_a_correction_that_takes_a_needed_track_is_the_users_conflict():
    network = railway("AB", OUT._replace(next=None), train("2", "B 08:02, A 08:07"))
    single = correct_network(network, {("A", "B"): {"tracks": 1}})
    assert own_conflicts(single, single.rules) == ["A – B has too few tracks for its timetable"]


def test_the_command_writes_a_network_whose_plans_name_the_conflict(tmp_path, capsys):
    given, edited = tmp_path / "given", tmp_path / "edited.zip"
    solver.write_network(railway("AB", OUT, BACK, train("3", "A 08:06, B 08:11")), given)
    assert run(["edit", str(given), "-o", str(edited), "--retime", "3", "-4"]) == 0
    assert "1 and 3 are too close on A – B at 08:02" in capsys.readouterr().err
    plan = solver.reschedule(solver.read_network(edited), solver.Scenario())
    assert plan.notes[0].startswith("Your own change leaves a conflict: 1 and 3 are too close")
