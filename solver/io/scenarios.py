"""Scenario files."""

import json
from pathlib import Path

from solver.io.files import read_file, write_file
from solver.io.json_documents import parse_document
from solver.model.errors import InputError, problems_in
from solver.model.scenario import SCENARIO_FORMAT, Scenario


def read_scenario(path: str | Path) -> Scenario:
    """The scenario in a JSON file.

    Args:
        path: The file to read.
    """
    return parse_scenario(read_file(path), str(path))


def parse_scenario(data: bytes, source: str) -> Scenario:
    """The scenario in a file's content.

    Args:
        data: The content of the file.
        source: What messages call the file.
    """
    document = parse_document(data, source, "scenario", SCENARIO_FORMAT)
    if "trains" in document and "disruptions" not in document:
        raise InputError(f"{source}: holds a plan; choose a scenario file")
    with problems_in(source):
        return Scenario(**document)


def write_scenario(scenario: Scenario, path: str | Path) -> None:
    """Write a scenario as JSON: the values that it was given, and none of the defaults.

    Args:
        scenario: The scenario to write.
        path: The file to write.
    """
    write_file(path, scenario_to_json(scenario))


def scenario_to_json(scenario: Scenario) -> str:
    return json.dumps(scenario.to_dict(), indent=2, ensure_ascii=False) + "\n"
