"""Each of a breakdown's rules refuses a plan that breaks just that rule."""

from dataclasses import replace
from pathlib import Path

import pytest

from solver import check_plan
from solver.checking import breakdowns, plan_cost, seats
from solver.model.plan import Ideal, Reassignment
from tests.engines.seats.failures import failure, line
from tests.railways import edit_call, make_plan, scenario

SOUND = {
    "1": "A 08:00, B 08:30",
    "2": "A 08:30, B 08:40-08:43 t1, C 08:52, D 09:00",
    "3": "A 09:00, B 09:10-09:13, C 09:23-09:26, D 09:36",
}
SEATS = (("2", "D", 30), ("3", "C", 20), ("3", "D", 30))


def planned(changes=None, seats=SEATS, case=None, **fields):
    plan = make_plan(line(), scenario(), {**SOUND, **(changes or {})})
    plan = replace(plan, reassigned=tuple(Reassignment(*entry) for entry in seats), **fields)
    cost = plan_cost(line(), case or failure(), plan)
    return replace(plan, objective=fields.get("objective", cost))


def broken(plan, case=None):
    return {violation.rule for violation in check_plan(line(), case or failure(), plan).violations}


def test_the_plan_worked_out_on_paper_is_sound():
    verdict = check_plan(line(), failure(), planned())
    assert (verdict.violations, verdict.objective) == ((), 18)


@pytest.mark.parametrize(
    ("rule", "changes", "seats"),
    [
        ("failed_run", {"1": "A 08:00, B 08:29"}, SEATS),
        ("failed_run", {"1": ""}, ()),
        ("blocked_track", {"2": "A 08:29, B 08:40-08:43 t1, C 08:52, D 09:00"}, SEATS),
        ("failed_run", {"1": "A 08:00, B 08:30-08:32, C 08:42-08:44, D 08:54"}, SEATS),
        ("reassignment", {"3": ""}, SEATS),
        ("max_running", {"2": "A 08:30, B 08:40-08:43 t1, C 08:52, D 09:09"}, SEATS),
        ("min_running", {"2": "A 08:30, B 08:39-08:43 t1, C 08:52, D 09:00"}, SEATS),
        ("reassignment", {}, [("9", "D", 1)]),
        ("reassignment", {}, [("3", "A", 1)]),
        ("group_size", {}, [("3", "C", 21)]),
        ("free_seats", {}, [("3", "C", 20), ("3", "D", 31)]),
        ("boarding_stop", {}, [("2", "C", 1)]),
        ("boarding_stop", {"3": "A 09:00, B 09:10-09:12, C 09:23-09:26, D 09:36"}, SEATS),
        ("boarding_stop", {"2": "A 08:30, B 08:40-08:43 t3, C 08:52, D 09:00"}, SEATS),
    ],
)
def test_a_change_breaks_its_rule(rule, changes, seats):
    assert rule in broken(planned(changes, seats))


def test_passengers_cannot_take_a_train_that_has_left():
    plan = edit_call(planned(), "1", 1, arrival=8 * 3600 + 41 * 60)
    assert "transfer" in broken(plan)


def test_a_train_after_the_recovery_takes_nobody():
    assert "reassignment" in broken(planned(), failure(rules={"recovery": 1800}))


def test_the_limit_on_dwelling_counts_from_the_planned_stop():
    assert broken(planned(), failure(rules={"max_extra_dwell": 60})) == set()
    assert broken(planned(), failure(rules={"max_extra_dwell": 59})) == {"extra_dwelling"}


@pytest.mark.parametrize(
    ("alpha", "ideal"),
    [
        (1, Ideal(81)),
        (0.5, Ideal(70, 10)),
        (0.5, Ideal(80, 19)),
        (0, Ideal(80, 10)),
        (0.5, Ideal(80)),
    ],
)
def test_a_false_ideal_is_refused(alpha, ideal):
    case = failure(alpha=alpha)
    assert broken(planned(case=case, ideal=ideal), case) == {"stated_ideal"}


def test_a_false_cost_is_refused():
    assert broken(planned(objective=17.9)) == {"stated_objective"}


def test_the_manual_names_every_rule():
    from solver.engines.seats.constraints import CUTS, FAMILIES

    pages = ("reference/rules.md", "method/breakdowns.md")
    manual = "".join((Path(__file__).parents[3] / "docs" / at).read_text("utf-8") for at in pages)
    names = [function.__name__ for function in (*breakdowns.RULES, *seats.RULES, *FAMILIES, *CUTS)]
    assert [name for name in names if f"`{name}`" not in manual] == []
