"""Puts a network together from its tables, looking as far as it can past each problem."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from solver.io.calls import CallReader
from solver.io.infrastructure import read_rules, read_sections, read_stations
from solver.io.layout import REQUIRED_TABLES
from solver.io.passes import Lines
from solver.io.report import Report
from solver.io.tables import Row, Table, rows_by_id
from solver.io.timetable import read_calls, read_trains
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.rules import Rules


def assemble(found: Mapping[str, Table], name: str, report: Report) -> Network:
    """`found` lacks the tables that were unreadable, which `report` already holds."""
    tables = _filled(found, report)
    station_rows = rows_by_id(tables["stations"], "station") if "stations" in tables else None
    stations = read_stations(station_rows or {})
    sections = read_sections(tables["sections"], station_rows) if "sections" in tables else ()
    lines = calls = None
    if not report:
        with _located("stations", station_rows or {}, report):
            lines = Lines(stations, sections)
    train_rows = rows_by_id(tables["trains"], "train") if "trains" in tables else None
    if timetable := tables.get("timetable"):
        reader = CallReader(timetable, station_rows, stations)
        calls = read_calls(timetable, train_rows, reader, lines)
    trains = read_trains(train_rows or {}, calls)
    rules = read_rules(tables["rules"]) if "rules" in tables else Rules()
    if not report:
        with _located("trains", train_rows or {}, report):
            return Network(stations, sections, trains, rules, name, tuple(report.warnings))
    raise report.error()


def _filled(tables: Mapping[str, Table], report: Report) -> dict[str, Table]:
    empty = [name for name in REQUIRED_TABLES if name in tables and not tables[name].lines]
    for source in (tables[name].source for name in empty):
        report.add(source, f"{source}: has no rows below its header; add them")
    return {name: table for name, table in tables.items() if name not in empty}


@contextmanager
def _located(table: str, rows: Mapping[str, Row], report: Report) -> Iterator[None]:
    """Report the model's own findings, which begin like "trains, 811: ", at their row."""
    try:
        yield
    except InputError as error:
        for problem in error.problems:
            key, _, finding = problem.removeprefix(f"{table}, ").partition(": ")
            if row := rows.get(key):
                report.add(row.table.source, f"{row.place} ({key}): {finding}")
            else:
                report.add(table, problem)
