"""Turnback without its user interface. These names are its public Python interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from solver.analysis import key_figures, list_other_units, list_turns
from solver.analysis.comparison import compare_plans
from solver.analysis.connections import list_connections
from solver.analysis.crew import changed_duties
from solver.analysis.flexibility import slot_totals
from solver.analysis.phases import phases
from solver.analysis.seats import seat_figures
from solver.checking import check_network, check_plan
from solver.io import (
    export_plan,
    read_network,
    read_plan,
    read_scenario,
    samples,
    write_network,
    write_plan,
    write_scenario,
)
from solver.model.demand import Demand
from solver.model.disruptions import Blockage, Breakdown, Delay, SpeedLimit, StationClosure
from solver.model.errors import InputError, NoPlanError
from solver.model.network import Call, Network, Section, Station, Train
from solver.model.pins import PinClashError
from solver.model.plan import Plan, PlanCall
from solver.model.progress import Progress
from solver.model.resources import Cover, ResourceStage, Trip
from solver.model.rules import Rules
from solver.model.scenario import Flexibility, Measures, Scenario, Weights

if TYPE_CHECKING:
    from solver.book.solving import solve_book
    from solver.book.trial import try_turns
    from solver.displib.instance import read_displib
    from solver.displib.solving import solve_displib
    from solver.duration.fitting import fit_durations
    from solver.duration.model import Facts
    from solver.duration.policies import compare_quantiles, recommend_quantile
    from solver.explaining.alternatives import price_alternatives
    from solver.explaining.causes import explain_delay
    from solver.io.drills import read_drill, read_orders, sample_drills, write_drill
    from solver.io.gtfs import import_gtfs
    from solver.io.incidents import read_duration_model, read_incidents, write_duration_model
    from solver.io.turn_tables import read_turns
    from solver.jobs import Request, open_pool
    from solver.jobs.runs import solve_all
    from solver.micro.flexibility.delays import draw_entry_delays
    from solver.micro.flexibility.slots import add_slots
    from solver.micro.flexibility.sweeps import Sweep, run_sweep
    from solver.micro.planned import with_layout
    from solver.passengers.assumed import with_demand
    from solver.passengers.impact import passenger_impact
    from solver.passengers.loads import train_loads, weigh_by_load
    from solver.pipeline import reschedule
    from solver.seats.front import pareto_front
    from solver.steering.advancing import advance
    from solver.store.reading import list_saved, read_saved
    from solver.studies.running import run_study
    from solver.timetable.warm_up import warm_up
    from solver.training.debrief import debrief_drill
    from solver.training.drill import Drill, make_drill
    from solver.training.optimiser import optimiser_orders
    from solver.training.orders import Order

__all__ = [
    "Blockage",
    "Breakdown",
    "Call",
    "Cover",
    "Delay",
    "Demand",
    "Drill",
    "Facts",
    "Flexibility",
    "InputError",
    "Measures",
    "Network",
    "NoPlanError",
    "Order",
    "PinClashError",
    "Plan",
    "PlanCall",
    "Progress",
    "Request",
    "ResourceStage",
    "Rules",
    "Scenario",
    "Section",
    "SpeedLimit",
    "Station",
    "StationClosure",
    "Sweep",
    "Train",
    "Trip",
    "Weights",
    "add_slots",
    "advance",
    "changed_duties",
    "check_network",
    "check_plan",
    "compare_plans",
    "compare_quantiles",
    "debrief_drill",
    "draw_entry_delays",
    "explain_delay",
    "export_plan",
    "fit_durations",
    "import_gtfs",
    "key_figures",
    "list_connections",
    "list_other_units",
    "list_saved",
    "list_turns",
    "make_drill",
    "open_pool",
    "optimiser_orders",
    "pareto_front",
    "passenger_impact",
    "phases",
    "price_alternatives",
    "read_displib",
    "read_drill",
    "read_duration_model",
    "read_incidents",
    "read_network",
    "read_orders",
    "read_plan",
    "read_saved",
    "read_scenario",
    "read_turns",
    "recommend_quantile",
    "reschedule",
    "run_study",
    "run_sweep",
    "sample_drills",
    "samples",
    "seat_figures",
    "slot_totals",
    "solve_all",
    "solve_book",
    "solve_displib",
    "train_loads",
    "try_turns",
    "warm_up",
    "weigh_by_load",
    "with_demand",
    "with_layout",
    "write_drill",
    "write_duration_model",
    "write_network",
    "write_plan",
    "write_scenario",
]
# Reading and checking need none of these, which bring in SciPy, Numba, HiGHS, Pyomo or processes.
_LOADED_ON_USE = {
    "Request": "solver.jobs",
    "compare_quantiles": "solver.duration.policies",
    "recommend_quantile": "solver.duration.policies",
    "debrief_drill": "solver.training.debrief",
    "optimiser_orders": "solver.training.optimiser",
    "open_pool": "solver.jobs",
    "solve_all": "solver.jobs.runs",
    "add_slots": "solver.micro.flexibility.slots",
    "passenger_impact": "solver.passengers.impact",
    "train_loads": "solver.passengers.loads",
    "weigh_by_load": "solver.passengers.loads",
    "with_demand": "solver.passengers.assumed",
    "pareto_front": "solver.seats.front",
    "reschedule": "solver.pipeline",
    "run_study": "solver.studies.running",
    "solve_book": "solver.book.solving",
    "solve_displib": "solver.displib.solving",
    "try_turns": "solver.book.trial",
    "read_turns": "solver.io.turn_tables",
    "warm_up": "solver.timetable.warm_up",
    "with_layout": "solver.micro.planned",
    "read_displib": "solver.displib.instance",
    "fit_durations": "solver.duration.fitting",
    "Facts": "solver.duration.model",
    "price_alternatives": "solver.explaining.alternatives",
    "explain_delay": "solver.explaining.causes",
    "read_drill": "solver.io.drills",
    "read_orders": "solver.io.drills",
    "sample_drills": "solver.io.drills",
    "write_drill": "solver.io.drills",
    "import_gtfs": "solver.io.gtfs",
    "read_duration_model": "solver.io.incidents",
    "read_incidents": "solver.io.incidents",
    "write_duration_model": "solver.io.incidents",
    "draw_entry_delays": "solver.micro.flexibility.delays",
    "Sweep": "solver.micro.flexibility.sweeps",
    "run_sweep": "solver.micro.flexibility.sweeps",
    "advance": "solver.steering.advancing",
    "list_saved": "solver.store.reading",
    "read_saved": "solver.store.reading",
    "Drill": "solver.training.drill",
    "make_drill": "solver.training.drill",
    "Order": "solver.training.orders",
}


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


def __getattr__(name: str) -> Any:
    if name in _LOADED_ON_USE:
        return getattr(import_module(_LOADED_ON_USE[name]), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
