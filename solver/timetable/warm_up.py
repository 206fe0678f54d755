"""Compiling the search before anyone waits for it."""

from functools import cache

from solver.model.network import Call, Network, Section, Station, Train
from solver.model.scenario import Scenario
from solver.timetable.reschedule import reschedule


@cache
def warm_up() -> None:
    """Compile the search, or load it from the disk cache, by solving a one-train railway."""
    stations = {name: Station(id=name, name=name, tracks=1, platforms=1) for name in "AB"}
    train = Train("1", "1", "1", (Call("A", None, 600), Call("B", 900, None)))
    network = Network(
        stations, (Section(origin="A", destination="B", km=1, tracks=1),), {"1": train}
    )
    delay = {"kind": "delay", "train": "1", "station": "A", "minutes": 1, "start": "00:00"}
    reschedule(
        network, Scenario.model_validate({"disruptions": [delay]}), time_limit=3600, work_limit=1
    )
