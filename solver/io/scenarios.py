"""Scenario files."""

import json
from pathlib import Path

from solver.model.scenario import Scenario


def read_scenario(path: str | Path) -> Scenario:
    return parse_scenario(Path(path).read_bytes(), str(path))


def parse_scenario(data: bytes, source: str) -> Scenario:
    return Scenario(**json.loads(data))


def write_scenario(scenario: Scenario, path: str | Path) -> None:
    Path(path).write_text(json.dumps(scenario.to_dict(), indent=2), encoding="utf-8")
