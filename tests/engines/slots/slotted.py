"""Small railways with slots, and ways to read and bend those."""

from dataclasses import replace

from solver.analysis import slot_totals
from solver.engines.micro.layout.routed_timetable import planned_blocking
from solver.engines.slots.add_slots import add_slots
from solver.model.network.connection import Connection
from solver.model.plan import Plan
from solver.pipeline.check import check_plan
from tests.railways import edit_call, make_plan, railway, station, train

NO_HOLDS = {"platform_headway": 0, "shunt_time": 0}


def one_platform():
    """Train 2 may take B's only track 60 s before it is due. Each run has 60 s to spare."""
    return railway(
        [station("A"), station("B", 1), station("C")],
        train("1", "A 08:00, B 08:10-08:15, C 08:25"),
        train("2", "A 08:09, B 08:19-08:24, C 08:34"),
        supplement=0.1,
    )


def following(gap="08:05", arrives="08:15", tracks=2, **rules):
    return railway(
        "AB",
        train("1", "A 08:00, B 08:10"),
        train("2", f"A {gap}, B {arrives}"),
        tracks=tracks,
        **{"supplement": 0.1, **NO_HOLDS, **rules},
    )


def junction(**link):
    """Train 2 leaves B 240 s after train 1 arrives, and passengers need 120 s."""
    network = railway(
        "ABC", train("1", "A 08:00, B 08:10"), train("2", "B 08:14, C 08:20"), **NO_HOLDS
    )
    usual = Connection("1", "2", "B", 120, "A", max_feeder_delay=300, max_wait=90)
    return replace(network, connections=(usual._replace(**link),))


def signalled(network):
    """The planned timetable as a plan at micro level."""
    times = planned_blocking(network, network.rules)
    return Plan(times.plan, 0.0, blocking=times.rows())


def slotted(network, case, changes=None):
    plan = signalled(network) if case.level == "micro" else make_plan(network, case, changes)
    return with_slots(network, case, plan)


def with_slots(network, case, plan):
    flexible = add_slots(network, case, plan)
    assert flexible.notes == plan.notes, flexible.notes
    assert check_plan(network, case, flexible).ok
    return flexible


def widths(network, plan):
    """(early arrival, late arrival, late departure) by "train station", where there is any."""
    stops = slot_totals(network, plan).by_stop
    return {f"{stop.train} {stop.station}": stop[-3:] for stop in stops if any(stop[-3:])}


def widened(plan, number, place, **seconds):
    """The plan with some times of one call moved by so many seconds."""
    call = plan.trains[number][place]
    moved = {field: getattr(call, field) + by for field, by in seconds.items()}
    return edit_call(plan, number, place, **moved)


def broken(network, case, plan):
    return {violation.rule for violation in check_plan(network, case, plan).violations}
