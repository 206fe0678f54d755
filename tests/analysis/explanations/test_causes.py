"""Each rule as a cause, on a plan that is written out by hand."""

import pytest

from solver import InputError, NoPlanError, explain_delay
from solver.analysis.explanations.causes import Explainer
from tests.engines.timetable.solving import solve
from tests.railways import (
    blockage,
    delay,
    make_plan,
    railway,
    random_case,
    scenario,
    speed_limit,
    station,
    train,
)

FIRST = train("1", "A 08:00, B 08:05-08:06, C 08:11")
SECOND = train("2", "A 08:05, B 08:10-08:11, C 08:16")
HELD = delay("1", "A", 4, "07:55")
FOUR_LATE = "A 08:04, B 08:09-08:09:30, C 08:14:30"


def why(network, case, changes, *asked):
    return explain_delay(network, case, make_plan(network, case, changes), *asked)


def texts(explanation):
    return [link.text for link in explanation.links]


def kinds(explanation):
    return [link.kind for link in explanation.links]


def test_a_held_departure_is_carried_down_the_line_in_one_sentence():
    found = why(railway("ABC", FIRST), scenario(HELD), {"1": FOUR_LATE}, "1", "C")
    assert (found.event, found.delay, found.origin) == ("arrival", 210, "disruption")
    assert texts(found) == [
        "1 is already 4 min late at A, and can make up no more on the way.",
        "1 is held at A until 08:04 (disruption 1).",
    ]


def test_without_a_station_it_is_the_first_of_the_greatest_delays():
    found = why(railway("ABC", FIRST), scenario(HELD), {"1": FOUR_LATE}, "1")
    assert (found.station, found.event, found.delay) == ("A", "departure", 240)


def test_a_train_on_time_has_nothing_to_explain():
    network = railway("ABC", FIRST, train("2", "A 09:00, B 09:05"))
    assert why(network, scenario(HELD), {"1": FOUR_LATE}, "2") is None


def test_a_headway_leads_to_the_train_ahead():
    changes = {"1": FOUR_LATE, "2": "A 08:07, B 08:12-08:12:30, C 08:17:30"}
    found = why(railway("ABC", FIRST, SECOND), scenario(HELD), changes, "2", "A")
    assert texts(found)[0] == "2 waits at A to keep its distance behind 1 towards B."
    assert (kinds(found), found.links[0].trains) == (["headway", "held"], ("2", "1"))


def test_behind_a_train_on_time_the_chain_goes_on_with_the_trains_own_delay():
    # Held until 08:04 it cannot stay 3 minutes ahead of train 2, so it follows at 08:08.
    changes = {"1": "A 08:08, B 08:13-08:14, C 08:19"}
    found = why(railway("ABC", FIRST, SECOND), scenario(HELD), changes, "1", "A")
    assert (kinds(found), found.origin) == (["headway", "held"], "disruption")
    assert [link.train for link in found.links] == ["1", "1"]


def test_a_crossing_leads_to_the_opposing_train():
    network = railway(
        "AB", train("1", "A 08:00, B 08:05"), train("2", "B 08:07, A 08:12"), tracks=1
    )
    found = why(network, scenario(HELD), {"1": "A 08:04, B 08:09", "2": "B 08:10, A 08:15"}, "2")
    assert texts(found)[0] == "2 waits at B for 1 to come off the single track from A."
    assert kinds(found) == ["crossing", "run", "held"]


def test_a_train_waits_a_station_early_for_a_platform_that_a_turning_unit_holds():
    network = railway(
        ["A", station("B", 1), "C"],
        train("1", "A 08:00, B 08:05", next="2"),
        train("2", "B 08:10, A 08:15"),
        train("3", "C 08:08, B 08:13"),
    )
    changes = {"1": "A 08:04, B 08:09", "2": "B 08:14, A 08:19", "3": "C 08:12, B 08:17"}
    for place in "CB":
        assert texts(why(network, scenario(HELD), changes, "3", place))[:2] == [
            "3 waits at C for platform 1 at B, held by 1 turning.",
            "2 waits at B for its unit, which comes in as 1 at 08:09 and needs 5 min to turn.",
        ]


def test_a_closure_and_a_speed_limit_are_told_by_their_numbers():
    network, other = railway("ABC", FIRST), blockage("A", "B", "07:00", "07:10")
    closed = scenario(other, blockage("B", "C", "08:02", "08:10"))
    found = why(network, closed, {"1": "A 08:00, B 08:05-08:10, C 08:15"}, "1")
    assert texts(found) == ["1 waits at B until the line to C reopens at 08:10 (disruption 2)."]
    slowed = scenario(speed_limit("B", "C", 30, "08:02", "09:00"))
    found = why(network, slowed, {"1": "A 08:00, B 08:05-08:06, C 08:16"}, "1")
    assert (kinds(found), found.disruption) == (["speed limit"], 1)


def test_a_short_turn_leads_to_the_blockage_although_the_unit_is_on_time():
    out = train("1", "A 08:00, B 08:05-08:06, C 08:11")
    back = train("2", "C 08:02, B 08:07-08:08, A 08:13")
    case = scenario(blockage("B", "C", "08:01", "10:00"))
    changes = {"1": "A 08:00, B 08:05 >2", "2": "B 08:10, A 08:15"}
    found = why(railway("ABC", out, back), case, changes, "2")
    assert kinds(found) == ["turn", "short turn", "cancelled"]
    assert texts(found)[-1] == "1 does not run from B to C, where disruption 1 closes the line."


@pytest.mark.parametrize(
    ("pin", "changes", "words"),
    [
        ({"kind": "hold", "train": "1", "until": "08:04"}, FOUR_LATE, "Hold 1 at A until 08:04"),
        (
            {"kind": "order", "train": "2", "before": "1"},
            "A 08:08, B 08:13-08:14, C 08:19",
            "Let 2 leave A before 1",
        ),
    ],
)
def test_a_pin_is_a_cause(pin, changes, words):
    others = [SECOND] * (pin["kind"] == "order")
    case = scenario(pins=[{**pin, "station": "A"}])
    found = why(railway("ABC", FIRST, *others), case, {"1": changes}, "1")
    assert (found.origin, found.disruption) == ("pin", None)
    assert words in texts(found)[-1]


def test_time_that_no_rule_asks_for_is_not_blamed_on_the_disruption():
    changes = {"1": "A 08:05, B 08:10-08:11, C 08:16"}
    found = why(railway("ABC", FIRST), scenario(HELD), changes, "1")
    assert (found.origin, found.disruption, kinds(found)) == ("slack", None, ["slack", "held"])
    assert texts(found)[0].startswith("1 leaves A 1 min later than any rule requires")


def test_giving_way_for_no_reason_is_the_plans_choice():
    case = scenario(blockage("A", "B", "07:00", "07:30"))
    found = why(railway("ABC", FIRST, SECOND), case, {"1": "A 08:08, B 08:13-08:14, C 08:19"}, "1")
    assert (found.origin, kinds(found)) == ("choice", ["headway", "choice"])


def test_at_micro_level_blocking_times_take_the_place_of_headways():
    network = railway("ABC", FIRST, SECOND)
    case = scenario(delay("1", "A", 4.5, "07:55"), level="micro", measures={"reordering": False})
    found = explain_delay(network, case, solve(network, case), "2")
    assert ("blocking", ("2", "1")) in [(link.kind, link.trains) for link in found.links]
    assert (found.origin, found.links[-1].kind) == ("disruption", "held")


@pytest.mark.parametrize(
    ("changes", "asked", "words"),
    [
        (FOUR_LATE, ("11",), "train '11' is not in tiny"),
        (FOUR_LATE, ("1", "D"), "does not call at 'D'; use one of A, B, C"),
        ("A 08:01, B 08:06-08:07, C 08:12", ("1",), "does not keep this scenario's rules"),
    ],
)
def test_bad_questions_are_refused(changes, asked, words):
    with pytest.raises(InputError, match=words):
        why(railway("ABC", FIRST), scenario(HELD), {"1": changes}, *asked)


def test_on_generated_railways_every_chain_is_worded_and_ends_where_it_says():
    traced = 0
    for seed in range(25):
        network, case = random_case(seed)
        try:
            explainer = Explainer(network, case, solve(network, case, engine="search"))
        except NoPlanError:
            continue
        for found in map(explainer.why_late, explainer.line.late_events()):
            assert found.train in found.links[0].trains or found.links[0].kind == "choice"
            assert all(set(link.trains) <= set(network.trains) for link in found.links)
            assert not any("None" in link.text or "{" in link.text for link in found.links)
            assert (found.origin == "slack") == ("slack" in kinds(found))
            assert (found.origin == "disruption") == (found.disruption is not None)
            traced += found.origin == "disruption"
    assert traced > 100
