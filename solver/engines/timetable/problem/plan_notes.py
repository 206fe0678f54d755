"""What a controller must be told of a plan: units moved overnight, and what observations undo."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.engines.timetable.problem.pin_requirements import is_met
from solver.model.clock import short_clock
from solver.model.network import Network
from solver.model.network.call_table import ABSENT
from solver.model.network.network import station_name
from solver.model.plan import PlanTable
from solver.model.scenario.pin_rows import place_pins
from solver.model.scenario.pins import pin_text

_MOST_NAMED = 4


def overnight_notes(network: Network, plan: PlanTable) -> tuple[str, ...]:
    moves = Counter(
        (home, plan.station_ids[plan.station[row]])
        for row in np.flatnonzero(plan.unit_of != ABSENT).tolist()
        if (home := plan.moved_from(row))
    )
    listed = "; ".join(
        f"{count} from {station_name(network, home)} to {station_name(network, yard)}"
        for (home, yard), count in moves.most_common()
    )
    return (f"Units to move overnight, before the possession: {listed}.",) if moves else ()


def observation_notes(problem: DecisionProblem) -> Iterator[str]:
    if (running := problem.running) is None:
        return
    network, scenario, calls = problem.network, problem.scenario, problem.network.calls
    if scenario.now is None and scenario.past is None:
        yield (
            f"The scenario has no clock, so observed times before {short_clock(running.clock)} are "
            'taken as facts and later ones as forecasts. Set "now" to change that.'
        )
    for placed in place_pins(network, scenario.pins):
        if running.has_overtaken(placed) and not is_met(calls, problem.earlier, placed):
            text = pin_text(network, placed.pin)
            yield f"Pin {placed.number + 1} has been overtaken by events: {text}."
    if len(facing := np.unique(calls.train[running.facing])):
        names = [calls.train_ids[train] for train in facing[:_MOST_NAMED]]
        more = f" and {len(facing) - len(names)} more" if len(facing) > len(names) else ""
        yield (
            f"Trains {', '.join(names)}{more} face others where the network has no place to pass. "
            "The plan lets them pass; check those tracks, and the observed times."
        )
