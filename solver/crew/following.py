"""The duties that the drivers have followed until they are rescheduled."""

from typing import NamedTuple

from solver.crew.assumed import crew_of
from solver.model.crew import Duties
from solver.model.duty_calls import spans_of
from solver.model.network import Network
from solver.model.plan import PlanTable
from solver.model.scenario import Scenario
from solver.resources.history import history


class Followed(NamedTuple):
    """What left before `until` did so with these `duties`. Those `in_taxis` have gone home."""

    until: int
    duties: Duties
    in_taxis: frozenset[str]


def followed(network: Network, scenario: Scenario, times: PlanTable) -> Followed:
    """The planned duties, or those of the plan in force. `times` has the timetable's rows."""
    until, plan = history(network, scenario, "crew")
    crew = crew_of(network)
    duties = {key: plan.duties[key] if plan else duty.legs for key, duty in crew.duties.items()}
    in_taxis = frozenset(
        key
        for key, legs in duties.items()
        if legs and legs[-1].then == "taxi"
        for span in spans_of(network, legs[-1:])
        if 0 <= times.arrival[span.last] < until
    )
    return Followed(until, duties, in_taxis)
