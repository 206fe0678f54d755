"""The rolling stock tables, read and written."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import cast, get_args

from solver.io.networks.find_tables import complete_set
from solver.io.problems import ProblemLog
from solver.io.tables import cells
from solver.io.tables.rows import Row, Table, rows_by_id
from solver.io.tables.sheets import Value
from solver.model.network import Train
from solver.model.network.stock import (
    MAX_CARRIAGES,
    End,
    Formation,
    Inventory,
    Shunting,
    Stock,
    Units,
    UnitType,
)
from solver.model.plan.stock_consistency import formation_name, written

STOCK_MEANINGS = {
    "unit_types": {
        "type": "The name of a type of unit, without spaces.",
        "fleet": "Units of one fleet may work each other's trains.",
        "carriages": "Its length.",
        "coupler": "Optional. Only units with the same one run together. Empty: the fleet.",
        "max_carriages": "Optional. The longest train with such a unit. Empty: 15.",
        "assumed": "Optional. yes if the rolling stock is made up.",
    },
    "compositions": {
        "train": "A train. Every one needs a row.",
        "units": "Its types from front to rear as it leaves, such as IC6+IC4.",
        "from": "Optional. Where these units begin. Empty: its first station.",
        "to": "Optional. Where they end or change. Empty: its last station.",
    },
    "inventories": {
        "station": "Where units stand overnight.",
        "type": "Their type.",
        "start": "How many are there as the day starts, spares included.",
        "end": "Optional. How many should be there at its end. Empty: as planned.",
    },
    "shunting": {
        "station": "A station. Those without a row allow no coupling or uncoupling.",
        "couple": "At which end of a leaving train: front, rear, both or no.",
        "uncouple": "At which end of an arriving train: front, rear, both or no.",
        "coupling_time": "Optional. The stop that either needs. Empty: 180.",
        "reuse_time": "Optional. From a unit's arrival until it can leave anew. Empty: 300.",
        "max_carriages": "Optional. The longest train that can stop here.",
    },
}
STOCK_TABLES = tuple(STOCK_MEANINGS)
NEEDED = STOCK_TABLES[:3]
_BETWEEN_UNITS = re.compile(r"[\s+,;]+")
_MOST = 10_000


class StockReader:
    """`stock` is `None` where the tables are absent or empty. `rows` locates later findings."""

    def __init__(
        self,
        tables: Mapping[str, Table],
        known: Mapping[str, Mapping[str, Row]],
        trains: Mapping[str, Train],
        report: ProblemLog,
    ) -> None:
        self._stations, self._train_rows = known.get("stations"), known.get("trains")
        self._trains = trains
        self.rows: dict[str, dict[str, Row]] = {table: {} for table in STOCK_TABLES}
        self.stock: Stock | None = None
        if filled := complete_set(tables, STOCK_TABLES, NEEDED, report):
            self.stock = self._read(filled)

    def _read(self, tables: Mapping[str, Table]) -> Stock:
        types = self.rows["unit_types"] = rows_by_id(tables["unit_types"], "type", _type_name)
        if "shunting" in tables:
            self.rows["shunting"] = rows_by_id(tables["shunting"], "station")
        marks = [row.optional("assumed", cells.yes_or_no) for row in types.values()]
        return Stock(
            {key: _unit_type(key, row) for key, row in types.items()},
            self._compositions(tables["compositions"]),
            self._inventories(tables["inventories"], types),
            {
                key: _shunting(row)
                for key, row in self.rows["shunting"].items()
                if row.refers_to("station", self._stations, "stations")
            },
            any(marks),
        )

    def _compositions(self, table: Table) -> dict[str, tuple[Formation, ...]]:
        found: dict[str, list[Formation]] = {}
        for row in table:
            units = row.required("units", _units)
            known = [row.refers_to("train", self._train_rows, "trains")]
            ends = [end for end in ("from", "to") if end in row.cells]
            known += [row.refers_to(end, self._stations, "stations") for end in ends]
            train = self._trains.get(row.text("train"))
            if train and train.calls and units is not None and all(known):
                origin = row.text("from") or train.calls[0].station
                formation = Formation(origin, row.text("to") or train.calls[-1].station, units)
                found.setdefault(train.id, []).append(formation)
                self.rows["compositions"][formation_name(train.id, origin)] = row
        return {key: _in_route_order(self._trains[key], own) for key, own in found.items()}

    def _inventories(
        self, table: Table, types: Collection[str]
    ) -> dict[tuple[str, str], Inventory]:
        found = {}
        for row in table:
            row.refers_to("station", self._stations, "stations")
            row.refers_to("type", types, "unit_types")
            station, unit = row.text("station"), row.text("type")
            first = self.rows["inventories"].setdefault(f"{unit} at {station}", row)
            if first is not row:
                row.complain("type", f"row {first.number} has it at this station too; remove one")
            start, end = row.required("start", _count), row.optional("end", _count)
            found[station, unit] = Inventory(start or 0, end)
        return found


def stock_tables(stock: Stock | None) -> dict[str, Iterable[Sequence[Value]]]:
    """The rows that read back as `stock`."""
    if stock is None:
        return {}
    return {
        "unit_types": [(*kind, stock.assumed) for kind in stock.types.values()],
        "compositions": [
            (train, written(units), origin, destination)
            for train, formations in stock.compositions.items()
            for origin, destination, units in formations
        ],
        "inventories": [(*key, *inventory) for key, inventory in stock.inventories.items()],
        "shunting": [(station, *rule) for station, rule in stock.stations.items()],
    }


def _in_route_order(train: Train, formations: list[Formation]) -> tuple[Formation, ...]:
    """A sorted sheet still reads, unless the train calls somewhere twice."""
    places = {call.station: at for at, call in enumerate(train.calls)}
    if len(places) < len(train.calls):
        return tuple(formations)
    return tuple(sorted(formations, key=lambda formation: places.get(formation.origin, 0)))


def _unit_type(key: str, row: Row) -> UnitType:
    fleet = row.required("fleet", str) or ""
    most = row.optional("max_carriages", _count)
    return UnitType(
        key,
        fleet,
        row.required("carriages", _count) or 0,
        row.optional("coupler", str) or fleet,
        MAX_CARRIAGES if most is None else most,
    )


def _shunting(row: Row) -> Shunting:
    readers = (_end, _end, cells.whole_number, cells.whole_number, _count)
    given = map(row.optional, Shunting._fields, readers)
    defaults = zip(given, Shunting(), strict=True)
    return Shunting._make(default if value is None else value for value, default in defaults)


def _type_name(text: str) -> str:
    if _BETWEEN_UNITS.search(text):
        raise ValueError(f"{text!r} holds a space, plus, comma or semicolon; rename it")
    return text


def _units(text: str) -> Units:
    return tuple(filter(None, _BETWEEN_UNITS.split(text)))


def _count(text: str) -> int:
    if not 0 <= (count := cells.whole_number(text)) <= _MOST:
        raise ValueError(f"is {count}; use from 0 to {_MOST:,}")
    return count


def _end(text: str) -> End:
    if (word := text.casefold()) in get_args(End):
        return cast(End, word)
    try:
        return "both" if cells.yes_or_no(text) else "no"
    except ValueError:
        raise ValueError(
            f"{text!r} is not an end of a train; use front, rear, both or no"
        ) from None
