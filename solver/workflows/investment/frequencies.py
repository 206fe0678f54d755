"""How often each stretch is blocked: from the user's table or log, or else assumed."""

import datetime
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import median_low
from typing import NamedTuple

from solver.io.files import read_file
from solver.io.problems import ProblemLog
from solver.io.tables import cells, dates
from solver.io.tables.columns import TableColumns
from solver.io.tables.read_csv import parse_csv
from solver.io.tables.rows import Row, Table
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.call_table import ABSENT
from solver.workflows.book.cases import LONGEST_MINUTES, USUAL_MINUTES
from solver.workflows.book.files import station_named

COLUMNS = TableColumns(("from", "to"), ("per_year", "date", "minutes", "start", "track"))
ASSUMED_A_KM, MOST_A_YEAR, MOST_KINDS = 0.1, 10_000, 2_000
_DAYS_A_YEAR = 365.25


class Frequency(NamedTuple):
    """A blockage that happens so many times a year. It closes one `track`, or else all.

    Without a `start`, in seconds after midnight, it has that of the book.
    """

    between: tuple[str, str]
    per_year: float
    minutes: int = USUAL_MINUTES
    start: int | None = None
    track: int | None = None


def assumed_frequencies(network: Network, with_partial: bool) -> list[Frequency]:
    """Each section that trains use is blocked in proportion to its length."""
    found = []
    for index in sorted(set(network.calls.section.tolist()) - {ABSENT}):
        section = network.sections[index]
        if network.shortest_path(*(ends := (section.origin, section.destination))) == ends:
            closed = [None, 1] if with_partial and section.tracks > 1 else [None]
            found += [Frequency(ends, ASSUMED_A_KM * section.km, track=at) for at in closed]
    return found


def read_frequencies(path: str | Path, network: Network) -> list[Frequency]:
    """How often stretches are blocked, from a CSV table or a log, for `study_investments`.

    Args:
        path: Its rows have `from`, `to`, and either `per_year` or the `date` of one blockage.
        network: The network whose stations it names.
    """
    return parse_frequencies(read_file(path), str(path), network)


def parse_frequencies(data: bytes, source: str, network: Network) -> list[Frequency]:
    table = parse_csv(data, source, COLUMNS, ProblemLog())
    is_log = not any(row.text("per_year") for row in table) and any(
        row.text("date") for row in table
    )
    found = list(_logged(table, network) if is_log else _listed(table, network))
    if table.report:
        raise table.report.error()
    if table.report.warnings:  # a misspelt column would silently study other blockages
        raise InputError(table.report.warnings)
    if not 0 < len(found) <= MOST_KINDS:
        raise InputError(f"{source}: has {len(found):,} blockages; give 1 to {MOST_KINDS:,}")
    return found


def _listed(table: Table, network: Network) -> Iterator[Frequency]:
    for row in table:
        count, own = row.required("per_year", cells.number), _blockage(row, network)
        if count is not None and not 0 <= count <= MOST_A_YEAR:
            row.complain("per_year", f"{count:g} will not do; use 0 to {MOST_A_YEAR:,}")
        elif own and count:
            yield own._replace(per_year=count)


def _logged(table: Table, network: Network) -> Iterator[Frequency]:
    """Those of one stretch become one, of their median length. A log covers a year at least."""
    day_first = dates.is_day_first(row.text("date") for row in table)

    def day_of(text: str) -> datetime.date:
        return dates.date(dates.split_time(text)[0], day_first)

    days, alike = [], defaultdict[object, list[Frequency]](list)
    for row in table:
        day, own = row.required("date", day_of), _blockage(row, network)
        if day and own:
            days.append(day)
            alike[frozenset(own.between), own.track].append(own)
    for group in alike.values():
        years = max((max(days) - min(days)).days / _DAYS_A_YEAR, 1)
        starts = [each.start for each in group if each.start is not None]
        yield group[0]._replace(
            per_year=len(group) / years,
            minutes=median_low(each.minutes for each in group),
            start=median_low(starts) if starts else None,
        )


def _blockage(row: Row, network: Network) -> Frequency | None:
    one, other = (
        row.required(at, lambda text: station_named(network, text)) for at in COLUMNS.required
    )
    minutes, track = (row.optional(at, cells.whole_number) for at in ("minutes", "track"))
    start = row.optional("start", cells.time)
    if one is None or other is None:
        return None
    if len(way := network.shortest_path(one, other) or ()) < 2:
        row.complain("to", f"no line leads there from {one}; name the other end of a stretch")
    elif track is not None and not 1 <= track <= network.section(*way[:2]).tracks:
        row.complain("track", f"there is no track {track}; leave it empty to close all")
    if minutes is not None and not 1 <= minutes <= LONGEST_MINUTES:
        row.complain("minutes", f"{minutes} will not do; use 1 to {LONGEST_MINUTES}")
    return Frequency((one, other), 0, minutes or USUAL_MINUTES, start, track)
