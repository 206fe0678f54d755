"""How long an incident will last: the form's suggestion, and “Still not over”."""

from typing import Any

import solver
from components.dashboard.state.commands import command
from components.dashboard.state.parts import Part
from components.dashboard.state.tab import Tab
from components.dashboard.what_if.incident_phases import incident_ids
from components.dashboard.what_if.solve_controls import solve
from solver.model.clock import LAST_HOUR
from solver.model.errors import InputError
from solver.model.network import Network
from solver.pipeline.clock import with_end
from solver.workflows.duration.estimates import LEAST_NOTICE, Outlook
from solver.workflows.duration.files import read_duration_model
from solver.workflows.duration.model import DurationModel, Facts

MODEL, POLICY = Part("duration", "known", "model"), Part("duration", "policy")
"""The user's own model, and the quantile to plan for. Both are chosen on the Duration page."""
USUAL_POLICY = "75%"


def model_of(own: dict[str, Any] | None) -> DurationModel:
    return read_duration_model() if own is None else DurationModel(**own)


def outlook_for(
    network: Network, own_model: dict[str, Any] | None, cause: str | None, start: int, now: int
) -> Outlook:
    weekend = network.feed.date.weekday() >= 5 if network.feed else None
    facts = Facts(start=start, weekend=weekend, cause=cause)
    return Outlook(model_of(own_model), facts, start, max(start, now))


@command
def still_not_over(tab: Tab, key: str) -> None:
    """The phase in force runs out under the plan, is given longer, and all is planned again."""
    case, scenario = tab.case, tab.case.valid_scenario()
    if key not in case.disruptions:
        return
    phases = {id_: case.disruptions[id_] for id_ in incident_ids(case.disruptions, key)}
    ahead = [id_ for id_, each in phases.items() if each.end >= (case.clock or 0)] or [*phases][-1:]
    now = (phase := phases[ahead[0]]).end
    if scenario.is_observed:  # the clock follows the railway
        now = case.clock or 0
    elif (result := tab.current_result()) is None:
        raise InputError("Solve first: time passes under an up-to-date plan.")
    else:
        scenario = solver.advance(case.network, scenario, result.plan, now)
    first, last = next(iter(phases.values())), max(each.end for each in phases.values())
    outlook = outlook_for(case.network, tab.get(MODEL), first.cause, first.start, now)
    longer = outlook.end(tab.get(POLICY, USUAL_POLICY), outlook.now) - last
    end = max(phase.end + longer, max(phase.end, now) + LEAST_NOTICE)
    index = list(case.disruptions).index(ahead[0])
    tab.put_scenario(with_end(scenario, index, min(end, LAST_HOUR * 3600)))
    tab.case.valid_scenario()
    solve(tab)
