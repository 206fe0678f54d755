"""The values in a plan file. Each reader's `ValueError` says how to fix its value."""

import json
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, get_args

from solver.model.clock import parse_clock
from solver.model.errors import InputError
from solver.model.plan import Status

Readers = Mapping[str, Callable[[Any], object]]


def read_keys(entry: object, readers: Readers, *required: str) -> dict[str, Any]:
    """The known keys of `entry` that have a value."""
    if not isinstance(entry, dict):
        raise InputError("must be keys and values in { }")
    values = {}
    problems = [f"{key} is missing; add it" for key in required if entry.get(key) in (None, "")]
    for key, read in readers.items():
        if (value := entry.get(key)) not in (None, ""):
            try:
                values[key] = read(value)
            except ValueError as fix:
                problems.append(f"{key} is {json.dumps(value)[:40]}; {fix}")
    if problems:
        raise InputError(problems)
    return values


def name(value: object) -> str:
    if type(value) not in (str, int) or value == "":
        raise ValueError("use text in quotes")
    return str(value)


def time(value: object) -> int:
    try:
        return _parse_clock(str(value))
    except ValueError:
        raise ValueError('use a time such as "08:06:30", or null') from None


_parse_clock = lru_cache(maxsize=2**17)(parse_clock)


def signed_time(value: object) -> int:
    """A route for a train at 00:00 is set before the day starts."""
    if isinstance(value, str) and value.startswith("-"):
        return -time(value[1:])
    return time(value)


def times(value: object) -> tuple[int, ...]:
    try:
        if isinstance(value, list):
            return tuple(map(signed_time, value))
    except ValueError:
        pass
    raise ValueError('use a list of times, such as ["08:06:30"]')


def number(value: Any) -> float:
    # The range keeps out infinity, and whatever would overflow a column.
    if type(value) not in (int, float) or not abs(value) < 1e18:
        raise ValueError("use a number")
    return float(value)


def whole(value: object) -> int:
    if (amount := number(value)) < 0 or not amount.is_integer():
        raise ValueError("use a whole number, 0 or more")
    return int(amount)


def flag(value: object) -> bool:
    if value not in (True, False):
        raise ValueError("use true or false")
    return bool(value)


def status(value: object) -> object:
    if value not in get_args(Status):
        raise ValueError(f"use {' or '.join(get_args(Status))}")
    return value


def notes(value: object) -> tuple[str, ...]:
    entries = value if isinstance(value, list) else [value]
    return tuple(note if isinstance(note, str) else json.dumps(note) for note in entries)
