"""Turnback without its user interface. These names are its public Python interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from solver.analysis import key_figures, list_turns
from solver.checking import check_network, check_plan
from solver.displib.instance import read_displib
from solver.io import read_network, read_plan, read_scenario, samples, write_plan, write_scenario
from solver.model.disruptions import Blockage, Delay, SpeedLimit, StationClosure
from solver.model.errors import InputError, NoPlanError
from solver.model.network import Call, Network, Section, Station, Train
from solver.model.plan import Plan, PlanCall
from solver.model.progress import Progress
from solver.model.rules import Rules
from solver.model.scenario import Measures, Scenario, Weights

if TYPE_CHECKING:
    from solver.displib.solving import solve_displib
    from solver.pipeline import reschedule
    from solver.timetable.warm_up import warm_up

__all__ = [
    "Blockage",
    "Call",
    "Delay",
    "InputError",
    "Measures",
    "Network",
    "NoPlanError",
    "Plan",
    "PlanCall",
    "Progress",
    "Rules",
    "Scenario",
    "Section",
    "SpeedLimit",
    "Station",
    "StationClosure",
    "Train",
    "Weights",
    "check_network",
    "check_plan",
    "key_figures",
    "list_turns",
    "read_displib",
    "read_network",
    "read_plan",
    "read_scenario",
    "reschedule",
    "samples",
    "solve_displib",
    "warm_up",
    "write_plan",
    "write_scenario",
]
_LOADED_ON_USE = {
    "reschedule": "solver.pipeline",
    "warm_up": "solver.timetable.warm_up",
    "solve_displib": "solver.displib.solving",
}


def __getattr__(name: str) -> Any:
    # The engines bring in Numba and HiGHS, which the web process and `check` never need.
    if name in _LOADED_ON_USE:
        return getattr(import_module(_LOADED_ON_USE[name]), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
