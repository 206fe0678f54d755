"""List the sample networks and their scenarios."""

from argparse import ArgumentParser, Namespace

from components.cli.console import Exit, show
from components.text.words import aligned, counted, describe
from solver.io import read_network, read_scenario, samples
from solver.model.network import Network
from solver.model.scenario import Scenario


def add_arguments(parser: ArgumentParser) -> None:
    """There are none."""


def run(arguments: Namespace) -> Exit:
    for sample in samples().values():
        network = read_network(sample.path)
        rows = [(name, _title(network, read_scenario(at))) for name, at in sample.scenarios.items()]
        show(f"{sample.name}: {sample.summary}", f"  Files: {sample.path}")
        show(*(f"  {line}" for line in aligned(rows)), "")
    show("Solve one with: turnback solve limburg bk-lut -o plan.json")
    return Exit.DONE


def _title(network: Network, scenario: Scenario) -> str:
    if scenario.name:
        return scenario.name
    if len(scenario.disruptions) == 1:
        return ", ".join(describe(network, scenario.disruptions[0]))
    return f"{counted(len(scenario.disruptions), 'disruption')}, {scenario.strategy} strategy"
