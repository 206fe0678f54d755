"""Networks, scenarios and plans as files. Whatever cannot be used raises `InputError`."""

from solver.io.catalogue import Sample, samples
from solver.io.networks import parse_network, read_network
from solver.io.plans import parse_plan, plan_to_dict, plan_to_json, read_plan, write_plan
from solver.io.scenarios import parse_scenario, read_scenario, write_scenario

__all__ = [
    "Sample",
    "parse_network",
    "parse_plan",
    "parse_scenario",
    "plan_to_dict",
    "plan_to_json",
    "read_network",
    "read_plan",
    "read_scenario",
    "samples",
    "write_plan",
    "write_scenario",
]
