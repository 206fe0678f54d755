"""Tiny made-up railways for tests: compact builders, and a seeded generator.

network = railway(
    [station("A", yard=True), station("B"), halt("C")],
    train("1", "A 08:00, B 08:05-08:06, C 08:11", next="2"),
    train("2", "C 08:20, (B) 08:24, A 08:28"),
    headway=120,
)
case = scenario(blockage("B", "C", "08:03", "09:00"), weights={"cancel": 50})
plan = make_plan(network, case, {"1": "A 08:00 t1 l1, B 08:05 t1 >2", "2": "B 08:24, A 08:28"})
"""

from tests.builders import (
    blockage,
    broken_rules,
    delay,
    edit_call,
    half_hourly,
    halt,
    make_plan,
    one_unit_line,
    railway,
    scenario,
    section,
    speed_limit,
    station,
    station_closure,
    train,
)
from tests.random_railways import random_case, with_spares

__all__ = [
    "blockage",
    "broken_rules",
    "delay",
    "edit_call",
    "half_hourly",
    "halt",
    "make_plan",
    "one_unit_line",
    "railway",
    "random_case",
    "scenario",
    "section",
    "speed_limit",
    "station",
    "station_closure",
    "train",
    "with_spares",
]
