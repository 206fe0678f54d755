"""The files that a command names, read together so that one run reports all of their problems."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from components.cli.console import tell
from solver.io import read_network, read_plan, read_scenario
from solver.io.catalogue import scenarios_in
from solver.io.files import check_writable
from solver.io.networks.read import locate_network
from solver.io.networks.read_folder import table_files
from solver.model.errors import InputError, problems_in
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.scenario.validation import validate_scenario


class Inputs(NamedTuple):
    """`files` are all that were read."""

    network: Network
    scenario: Scenario
    plan: Plan | None
    files: tuple[Path, ...]


def load_network(source: str) -> Network:
    network = read_network(source)
    tell(*(f"warning: {warning}" for warning in network.warnings))
    return network


def network_files(home: Path) -> list[Path]:
    return table_files(home) if home.is_dir() else [home]


def is_among(output: str, inputs: Iterable[str | Path]) -> bool:
    """Whether writing `output` would replace one of `inputs`, under whatever name."""
    try:
        there = (each for each in inputs if Path(each).exists())
        return Path(output).exists() and any(map(Path(output).samefile, there))
    except OSError as error:
        raise InputError(f"{output}: cannot be written ({error.strerror}); rename it") from None


def check_output(output: str, *inputs: str | Path | None) -> None:
    check_writable(output)
    if is_among(output, filter(None, inputs)):
        raise InputError(f"{output}: is an input of this command; write to another file")


def load_inputs(network_source: str, scenario_source: str, plan_file: str | None) -> Inputs:
    home = locate_network(network_source)
    files = network_files(home)
    problems: list[str] = []
    network = plan = None
    try:
        network = load_network(network_source)
    except InputError as error:
        problems += error.problems
    try:
        files.append(_locate_scenario(scenario_source, home))
        scenario = _load_scenario(files[-1], network)
    except InputError as error:
        problems += error.problems
    try:
        if plan_file is not None:
            files.append(Path(plan_file))
            plan = read_plan(plan_file)
    except InputError as error:
        problems += error.problems
    if problems or network is None:
        raise InputError(problems)
    return Inputs(network, scenario, plan, tuple(files))


def load_scenario(network_source: str, scenario_source: str, network: Network) -> Scenario:
    """For a network that has been read already."""
    path = _locate_scenario(scenario_source, locate_network(network_source))
    return _load_scenario(path, network)


def _locate_scenario(source: str, home: Path) -> Path:
    """A file goes before one of the network's own scenarios."""
    own = scenarios_in(home)
    # Unlike Path's, these tests answer no for a path that the system refuses.
    if source in own and not os.path.isfile(source):  # noqa: PTH113
        return own[source]
    if own and not os.path.exists(source):  # noqa: PTH110
        raise InputError(
            f"{source}: there is no such file or scenario; check the path, or use {', '.join(own)}"
        )
    return Path(source)


def _load_scenario(path: Path, network: Network | None) -> Scenario:
    scenario = read_scenario(path)
    if network is not None:
        with problems_in(path):
            validate_scenario(network, scenario)
    return scenario
