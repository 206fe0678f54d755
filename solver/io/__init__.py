"""Networks, scenarios and plans as files. Whatever cannot be used raises `InputError`."""

from solver.io.catalogue import Sample, samples
from solver.io.exports import export_plan
from solver.io.networks.read import network_from_tables, parse_network, read_network
from solver.io.networks.template import template_bytes
from solver.io.networks.write import network_bytes, network_tables, write_network
from solver.io.plans.files import parse_plan, plan_to_dict, plan_to_json, read_plan, write_plan
from solver.io.scenarios import parse_scenario, read_scenario, write_scenario

__all__ = [
    "Sample",
    "export_plan",
    "network_bytes",
    "network_from_tables",
    "network_tables",
    "parse_network",
    "parse_plan",
    "parse_scenario",
    "plan_to_dict",
    "plan_to_json",
    "read_network",
    "read_plan",
    "read_scenario",
    "samples",
    "template_bytes",
    "write_network",
    "write_plan",
    "write_scenario",
]
