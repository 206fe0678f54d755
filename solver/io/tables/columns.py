"""The tables that make up a network, and their columns."""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from typing import NamedTuple


class TableColumns(NamedTuple):
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()

    @property
    def known(self) -> tuple[str, ...]:
        return self.required + self.optional


FEED_COLUMNS = {
    "trains": ("trip_id", "route_id", "start_time", "start_date", "begun"),
    "timetable": ("stop_id", "stop_sequence"),
}
"""They mean something only beside a `gtfs_feed` table."""

TABLES = {
    "stations": TableColumns(
        ("station", "name", "tracks", "platforms", "turn", "yard"),
        ("switches", "headway", "lat", "lon", "spares"),
    ),
    "sections": TableColumns(("from", "to", "km", "tracks"), ("headway", "kmh")),
    "trains": TableColumns(
        ("train", "line", "category"), ("next", "free_seats", "passengers", *FEED_COLUMNS["trains"])
    ),
    "timetable": TableColumns(
        ("train", "station", "arrival", "departure", "stop"), FEED_COLUMNS["timetable"]
    ),
    "rules": TableColumns(("rule", "value")),
    "track_sections": TableColumns(
        ("track_section", "length"), ("interlocking", "track", "joins", "release", "trim")
    ),
    "switches": TableColumns(("switch", "toe", "straight", "diverging")),
    "blocks": TableColumns(("block", "track_sections"), ("length",)),
    "routes": TableColumns(
        ("route", "from", "to", "from_track", "line_track", "blocks"), ("running_time", "category")
    ),
    "layout_notes": TableColumns(("note",), ("assumed",)),
    "connections": TableColumns(
        ("feeder", "waiting", "station", "transfer_time"),
        ("measured_at", "max_feeder_delay", "max_wait", "coupled"),
    ),
    "demand": TableColumns(("origin", "destination", "start", "end", "passengers"), ("assumed",)),
    "unit_types": TableColumns(
        ("type", "fleet", "carriages"), ("coupler", "max_carriages", "assumed")
    ),
    "compositions": TableColumns(("train", "units"), ("from", "to")),
    "inventories": TableColumns(("station", "type", "start"), ("end",)),
    "shunting": TableColumns(
        ("station", "couple", "uncouple"), ("coupling_time", "reuse_time", "max_carriages")
    ),
    "crew_stations": TableColumns(("station", "base", "relief"), ("canteen",)),
    "duties": TableColumns(("duty", "base", "start", "end"), ("routes", "stock", "assumed")),
    "duty_tasks": TableColumns(
        ("duty", "train", "from", "to"), ("role", "then", "start", "end", "visit")
    ),
    "crew_rules": TableColumns(("rule", "value")),
    "ways": TableColumns(("from", "to", "lat", "lon")),
    "provenance": TableColumns(("table", "id", "to", "column", "source", "value")),
    "gtfs_feed": TableColumns(("date", "timezone")),
    "gtfs_days": TableColumns(("trip_id", "service_id"), ("exact_times", "first", "days")),
    "gtfs_twins": TableColumns(
        ("train", "station", "stop_id", "stop_sequence", "trip_id"),
        (*FEED_COLUMNS["trains"][1:], "call"),
    ),
}
REQUIRED_TABLES = ("stations", "sections", "trains", "timetable")
REQUIRED_LAYOUT_TABLES = ("track_sections", "blocks", "routes")
LAYOUT_TABLES = (*REQUIRED_LAYOUT_TABLES, "switches", "layout_notes")


def fold(name: str) -> str:
    """'Turn time ' and 'turn_time' are the same name."""
    return re.sub(r"[\W_]+", "_", name.casefold()).strip("_")


def look_alike(wanted: str, names: Iterable[str]) -> str | None:
    """The one of `names` that was probably meant to be `wanted`."""
    folded = {fold(name): name for name in names}
    close = get_close_matches(wanted, folded, n=1, cutoff=0.8)
    close += [name for name in folded if name.startswith(wanted)]
    return folded[close[0]] if close else None
