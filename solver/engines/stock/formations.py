"""The units of each run, as a plan lists them."""

from collections import Counter
from collections.abc import Mapping, Sequence

from solver.model.network.stock import Formation, Units
from solver.model.plan import PlanCall
from solver.model.plan.circulation import reverses_at


def as_formations(calls: Sequence[PlanCall], by_run: Mapping[int, Units]) -> tuple[Formation, ...]:
    """A new formation begins where the units change, and where it could be read in two ways."""
    visits, found = Counter(call.station for call in calls), list[Formation]()
    for at, units in sorted(by_run.items()):
        here, there = calls[at].station, calls[at + 1].station
        if by_run.get(at - 1) == units and visits[here] == 1 and not reverses_at(calls, at):
            found[-1] = found[-1]._replace(destination=there)
        else:
            found.append(Formation(here, there, units))
    return tuple(found)
