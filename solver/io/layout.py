"""The tables that make up a network, and their columns."""

import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from solver.io.report import Report
from solver.model.errors import InputError


class Columns(NamedTuple):
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()

    @property
    def known(self) -> tuple[str, ...]:
        return self.required + self.optional


TABLES = {
    "stations": Columns(
        ("station", "name", "tracks", "platforms", "turn", "yard"),
        ("switches", "headway", "lat", "lon"),
    ),
    "sections": Columns(("from", "to", "km", "tracks"), ("headway",)),
    "trains": Columns(("train", "line", "category"), ("next",)),
    "timetable": Columns(("train", "station", "arrival", "departure", "stop")),
    "rules": Columns(("rule", "value")),
}
REQUIRED_TABLES = ("stations", "sections", "trains", "timetable")


def fold(name: str) -> str:
    """'Turn time ' and 'turn_time' are the same name."""
    return re.sub(r"[\W_]+", "_", name.casefold()).strip("_")


def look_alike(wanted: str, names: Iterable[str]) -> str | None:
    """The one of `names` that was probably meant to be `wanted`."""
    folded = {fold(name): name for name in names}
    close = get_close_matches(wanted, folded, n=1, cutoff=0.8)
    close += [name for name in folded if name.startswith(wanted)]
    return folded[close[0]] if close else None


def pick_tables(entries: Sequence[tuple[str, str]], source: str, report: Report) -> dict[str, str]:
    """Which file or sheet holds each table. An entry is its bare name and its full name."""
    others = {name: entry for name, entry in entries if fold(name) not in TABLES}
    if len(others) == len(entries):
        what = "is a GTFS feed" if "stop_times" in others else "holds no network"
        raise InputError(f"{source}: {what}; give the tables {', '.join(REQUIRED_TABLES)}")
    picked = {}
    for table in TABLES:
        found = [entry for name, entry in entries if fold(name) == table]
        near = others.get(look_alike(table, others) or "")
        if len(found) == 1:
            picked[table] = found[0]
        elif found:
            report.add(source, f"{source}: has {' and '.join(found)}; keep one {table} table")
        elif table in REQUIRED_TABLES:
            fix = f"rename {near!r} if it is that" if near else "add it"
            report.add(source, f"{source}: has no table named {table}; {fix}")
        elif near:
            report.warnings.append(f"{source}: {near!r} is ignored; name it {table} to use it")
    return picked
