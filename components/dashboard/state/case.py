"""The document's case, read: its network, its scenario and their fingerprint."""

from functools import cached_property
from typing import Any

from components.dashboard.state.document import CaseData, Entry
from components.services.workspace import Workspace
from components.text.labels import labelled_problems
from solver.model.clock import parse_clock
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.scenario import Scenario
from solver.model.scenario.disruptions import Disruption
from solver.model.scenario.pins import Pin
from solver.model.scenario.validation import validate_scenario

UNREADABLE = "unreadable"
"""The fingerprint of a case that is no scenario, or whose network is gone. No result has it."""


class Case:
    """`disruptions` and `pins` are by id, in the scenario's order."""

    def __init__(self, workspace: Workspace, data: CaseData) -> None:
        self._workspace, self.data, self.key = workspace, data, data["network"]

    @cached_property
    def network(self) -> Network:
        return self._workspace.library.network(self.key)

    @cached_property
    def disruptions(self) -> dict[str, Disruption]:
        entries = self.data["disruptions"]
        read = Scenario(disruptions=_without_ids(entries)).disruptions
        return {entry["id"]: each for entry, each in zip(entries, read, strict=True)}

    @cached_property
    def pins(self) -> dict[str, Pin]:
        read = Scenario(pins=_without_ids(self.data["pins"])).pins
        return {entry["id"]: each for entry, each in zip(self.data["pins"], read, strict=True)}

    @cached_property
    def settings(self) -> dict[str, Any]:
        """Without the groups that have been emptied. An empty `flexibility` still means on."""
        given = self.data["settings"]
        return _pruned(given) | {key: {} for key in ["flexibility"] if given.get(key) == {}}

    @property
    def clock(self) -> int | None:
        """Until when the past is fixed."""
        if self.settings.get("observed") and self.scenario is not None:
            return self.scenario.clock
        given = self.settings.get("now"), self.settings.get("past", {}).get("until")
        return max(map(parse_clock, filter(None, given)), default=None)

    def valid_scenario(self) -> Scenario:
        """Raises `InputError` with what is wrong, in the page's words."""
        pins: dict[str, Any] = {"pins": tuple(self.pins.values())} if self.pins else {}
        disruptions = tuple(self.disruptions.values())
        with labelled_problems(self.network):
            scenario = Scenario(**self.settings, **pins, disruptions=disruptions)
            validate_scenario(self.network, scenario)
        return scenario

    @cached_property
    def scenario(self) -> Scenario | None:
        try:
            return self.valid_scenario()
        except InputError:
            return None

    @cached_property
    def fingerprint(self) -> str:
        if self.scenario is None:
            return UNREADABLE
        return self._workspace.fingerprint(self.network, self.scenario)


def _without_ids(entries: list[Entry]) -> Any:
    return [{key: value for key, value in entry.items() if key != "id"} for entry in entries]


def _pruned(group: dict[str, Any]) -> dict[str, Any]:
    inner = {
        key: _pruned(value) if isinstance(value, dict) and key != "past" else value
        for key, value in group.items()
    }
    return {key: value for key, value in inner.items() if value != {}}
