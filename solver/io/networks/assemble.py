"""Puts a network together from its tables, looking as far as it can past each problem."""

from collections.abc import Iterable, Mapping

from solver.io.networks.calls import CallReader
from solver.io.networks.connections import read_connections
from solver.io.networks.crew import CrewReader
from solver.io.networks.demand import read_demand
from solver.io.networks.feed_ids import read_feed
from solver.io.networks.infrastructure import read_rules, read_sections, read_stations
from solver.io.networks.passes import Lines
from solver.io.networks.provenance import Provenance
from solver.io.networks.stock import StockReader
from solver.io.networks.timetable import read_calls, read_trains
from solver.io.networks.track_layouts import LayoutReader
from solver.io.networks.ways import with_ways
from solver.io.problems import ProblemLog
from solver.io.tables.columns import REQUIRED_TABLES
from solver.io.tables.rows import Row, Table, rows_by_id
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.connection import Connection
from solver.model.network.connection_consistency import connection_name, connection_problems
from solver.model.network.layout_consistency import layout_problems
from solver.model.network.plausibility import doubts
from solver.model.network.rules import Rules
from solver.model.plan.crew_consistency import crew_problems
from solver.model.plan.stock_consistency import stock_problems


def assemble(found: Mapping[str, Table], name: str, report: ProblemLog) -> Network:
    """`found` lacks the tables that were unreadable, which `report` already holds."""
    return _Assembly(_filled(found, report), report).network(name)


def _filled(tables: Mapping[str, Table], report: ProblemLog) -> dict[str, Table]:
    empty = [name for name in REQUIRED_TABLES if name in tables and not tables[name].lines]
    for source in (tables[name].source for name in empty):
        report.add(source, f"{source}: has no rows below its header; add them")
    return {name: table for name, table in tables.items() if name not in empty}


class _Assembly:
    """Reads the tables in the order in which they refer to each other."""

    def __init__(self, tables: Mapping[str, Table], report: ProblemLog) -> None:
        self._tables, self._report = tables, report
        self._all_readable = not report
        self._rows: dict[str, Mapping[str, Row]] = {}
        self._provenance = Provenance(tables.get("provenance", ()))
        self._read_railway()
        self._read_trains()
        self._rules = read_rules(tables["rules"]) if "rules" in tables else Rules()
        self._track = LayoutReader(tables, self._rows.get("stations"), report)
        self._rows |= self._track.rows
        report.warnings += self._track.unused({train.category for train in self._trains.values()})
        self._connections = self._read_connections()
        demand = tables.get("demand")
        self._demand = read_demand(demand, self._rows.get("stations")) if demand else ()
        self._stock = StockReader(tables, self._rows, self._trains, report)
        self._rows |= self._stock.rows
        self._crew = CrewReader(tables, self._rows, self._trains, report)
        self._rows |= self._crew.rows
        self._feed = None
        if feed := tables.get("gtfs_feed"):
            rows = self._rows.get("trains", {}), tables.get("timetable", ())
            more = tables.get("gtfs_twins", ()), tables.get("gtfs_days", ())
            self._feed = read_feed(feed, *rows, *more, self._trains)

    def network(self, name: str) -> Network:
        if self._report:
            self._locate(self._further_problems())
            raise self._report.error()
        self._report.warnings += doubts(self._stations, self._sections, self._trains.values())
        try:
            network = Network(
                {key: self._provenance.marked(at) for key, at in self._stations.items()},
                tuple(map(self._provenance.marked, self._sections)),
                self._trains,
                self._rules,
                name,
                tuple(self._report.warnings),
                self._track.layout,
                self._connections,
                self._feed,
                crew=self._crew.crew,
                stock=self._stock.stock,
                demand=self._demand,
                corrected_rules=self._provenance.corrected_rules(self._rules),
                retimed_trains=self._provenance.retimed_trains(),
            )
        except InputError as error:
            self._locate(error.problems)
        else:
            self._locate(stock_problems(network))
            self._locate(crew_problems(network, network.crew) if network.crew else [])
        if self._report:
            raise self._report.error()
        return network

    def _by_id(self, table: str, field: str) -> Mapping[str, Row] | None:
        if table in self._tables:
            self._rows[table] = rows_by_id(self._tables[table], field)
        return self._rows.get(table)

    def _read_railway(self) -> None:
        rows, sections = self._by_id("stations", "station"), self._tables.get("sections")
        self._stations = read_stations(rows or {})
        self._sections = read_sections(sections, rows) if sections else ()
        self._sections = with_ways(self._sections, self._tables.get("ways", ()))
        self._lines = None
        try:
            if not self._report:
                self._lines = Lines(self._stations, self._sections)
        except InputError as error:
            self._locate(error.problems)

    def _read_trains(self) -> None:
        rows, calls = self._by_id("trains", "train"), None
        if timetable := self._tables.get("timetable"):
            reader = CallReader(timetable, self._rows.get("stations"), self._stations)
            calls = read_calls(timetable, rows, reader, self._lines)
        self._trains = read_trains(rows or {}, calls)

    def _read_connections(self) -> tuple[Connection, ...]:
        if (table := self._tables.get("connections")) is None:
            return ()
        rows = read_connections(table, self._rows.get("stations"), self._rows.get("trains"))
        self._rows["connections"] = {connection_name(one): row for one, row in rows.items()}
        return tuple(rows)

    def _further_problems(self) -> Iterable[str]:
        """What the model can still say of the sound rows, though they make no network."""
        # An unreadable table may be the switches, without which nothing joins up.
        if self._track.layout and self._all_readable:
            railway = self._lines.railway if self._lines and self._track.tracks_known else None
            yield from layout_problems(self._track.layout, railway)
        trains = self._trains
        sound = [one for one in self._connections if one.feeder in trains and one.waiting in trains]
        yield from connection_problems(sound, trains)

    def _locate(self, problems: Iterable[str]) -> None:
        """Report the model's own findings, which begin like "trains, 811: ", at their row."""
        for problem in problems:
            table, _, rest = problem.partition(", ")
            rows, parts = self._rows.get(table, {}), rest.split(": ")
            keys = (": ".join(parts[:count]) for count in range(1, len(parts)))
            if key := next((key for key in keys if key in rows), None):
                row = rows[key]
                self._report.add(row.table.source, f"{row.place} ({key}){rest.removeprefix(key)}")
            else:
                self._report.add(table, problem)
