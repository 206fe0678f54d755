"""A line A–B–C with two units, and its duties. B has no relief unless a test says so.

    1  A 08:00  B 08:10  C 08:20      2  C 08:30  B 08:40  A 08:50      duty "a", of base A
    3  C 08:00  B 08:10  A 08:20      4  A 08:30  B 08:40  C 08:50      duty "c", of base C

A taxi takes 10 minutes from B and 14 from the far end, the wait included.
"""

from dataclasses import replace

from solver.checking import crew as rules
from solver.checking.case import Case
from solver.checking.verdict import apply_rules
from solver.engines.crew.reschedule import reschedule_crew
from solver.model.clock import parse_clock
from solver.model.network.crew import Crew, CrewRules, Duty, DutyLeg
from tests.railways import blockage, make_plan, railway, scenario, station, train

TRAINS = (
    train("1", "A 08:00, B 08:10-08:11, C 08:20", next="2"),
    train("2", "C 08:30, B 08:40-08:41, A 08:50"),
    train("3", "C 08:00, B 08:10-08:11, A 08:20", next="4"),
    train("4", "A 08:30, B 08:40-08:41, C 08:50"),
)
BLOCKED = blockage("B", "C", "08:05", "09:00")
SHORT_TURN = {"1": "A 08:00, B 08:10 >2", "2": "B 08:41, A 08:50", "4": "A 08:30, B 08:40"}


def legs(text):
    """From "1 A C, 2 C A passenger taxi"."""
    found = []
    for number, origin, destination, *marks in (one.split() for one in text.split(",") if one):
        role = "passenger" if "passenger" in marks else "driver"
        then = next((mark for mark in marks if mark != "passenger"), None)
        found.append(DutyLeg(number, origin, destination, role, then))
    return tuple(found)


def duty(name, base, hours, text="", **more):
    return Duty(name, base, *map(parse_clock, hours.split("-")), legs(text), **more)


FROM_A = duty("a", "A", "07:50-09:30", "1 A C, 2 C A")
FROM_C = duty("c", "C", "07:50-09:30", "3 C A, 4 A C")


def staffed(*duties, trains=TRAINS, relief="AC", canteens="AC", **crew_rules):
    duties = {one.id: one for one in duties or (FROM_A, FROM_C)}
    places = frozenset("AC"), frozenset(relief), frozenset(canteens)
    network = railway([station(code, 4, yard=True) for code in "ABC"], *trains)
    return replace(network, crew=Crew(*places, duties, CrewRules(**crew_rules)))


def situation(network, changes, *disruptions, **fields):
    case = scenario(*disruptions or [BLOCKED], resources=["crew"], **fields)
    return network, case, make_plan(network, case, changes)


def violations(network, case, plan, duties):
    return apply_rules(rules.RULES, Case(network, case, replace(plan, duties=duties)))


def checked_cost(network, case, plan, duties):
    return rules.crew_cost(Case(network, case, replace(plan, duties=duties)))


def covered(network, case, plan):
    """The stage's answer, which may break no rule but to leave its uncovered trips undriven."""
    cover = reschedule_crew(network, case, plan)
    found = violations(network, case, plan, cover.schedule)
    assert {one.rule for one in found} <= {"one_driver"}, found
    assert {one.trains[0] for one in found} == {trip.train for trip in cover.uncovered}
    if not cover.uncovered:
        assert cover.cost == checked_cost(network, case, plan, cover.schedule)
    return cover
