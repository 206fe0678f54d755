"""The timetable table as the calls that it lists for each train."""

from collections import defaultdict
from collections.abc import Collection, Mapping

from solver.io.tables import cells
from solver.io.tables.cell_escaping import marked
from solver.io.tables.rows import Row, Table
from solver.model.clock import short_clock
from solver.model.network import Call, Station


class CallReader:
    """Reads one train after another, and keeps count of what it had to assume."""

    def __init__(
        self, table: Table, station_ids: Collection[str] | None, stations: Mapping[str, Station]
    ) -> None:
        self._station_ids = station_ids
        self._stations = stations
        self._as_typed = {key: station for key, station in stations.items() if marked(key) == key}
        self._empty_stop = _meaning_of_empty_stop(table)
        self._assumed: defaultdict[str, list[Row]] = defaultdict(list)

    def read(self, rows: list[Row]) -> list[Call]:
        """One call for each of two or more rows. A pass that has no times keeps none."""
        first, *between, last = rows
        calls = [
            self._call(first, first=True),
            *[self._sound_call(row.cells) or self._call(row) for row in between],
            self._call(last, last=True),
        ]
        _check_order(rows, calls)
        return calls

    def warnings(self) -> list[str]:
        return [
            rows[0].place + (f" and {len(rows) - 1:,} more" if rows[1:] else "") + f", {assumption}"
            for assumption, rows in self._assumed.items()
        ]

    def _sound_call(self, given: Mapping[str, str]) -> Call | None:
        """The quick way, for a complete row on which there is nothing to say."""
        try:
            station, stop = self._as_typed[given["station"]], cells.yes_or_no(given["stop"])
            arrival, departure = cells.time(given["arrival"]), cells.time(given["departure"])
        except (KeyError, ValueError):
            return None
        return Call(station.id, arrival, departure, stop) if station.platforms or not stop else None

    def _call(self, row: Row, first: bool = False, last: bool = False) -> Call:
        row.refers_to("station", self._station_ids, "stations")
        station, stop = row.text("station"), self._stop(row, terminus=first or last)
        if stop and station in self._stations and not self._stations[station].platforms:
            row.complain("stop", f"{station} has no platform; give it one, or write no")
        if first:
            return Call(station, None, self._end_time(row, "first", stop), stop)
        if last:
            return Call(station, self._end_time(row, "last", stop), None, stop)
        return Call(station, *self._times(row, stop), stop)

    def _stop(self, row: Row, terminus: bool) -> bool:
        if row.text("stop") or self._empty_stop is None:
            return bool(row.required("stop", cells.yes_or_no))
        stop = terminus or self._empty_stop
        self._assumed[f"stop: is empty, and was read as {'yes' if stop else 'no'}"].append(row)
        return stop

    def _end_time(self, row: Row, end: str, stop: bool) -> int | None:
        used, unused = ("departure", "arrival") if end == "first" else ("arrival", "departure")
        if not row.text(used):
            row.complain(used, f"is empty at the {end} call of {row.text('train')}; fill it in")
        time = row.optional(used, cells.time)
        # A terminus often has its one time in both columns. Anything else hints at a lost row.
        other = row.optional(unused, cells.time)
        if other is not None and (other != time or not stop):
            fix = "add any row that is missing"
            self._assumed[f"{unused}: is ignored at a train's {end} call; {fix}"].append(row)
        return time

    def _times(self, row: Row, stop: bool) -> tuple[int | None, int | None]:
        arrival = row.optional("arrival", cells.time)
        departure = row.optional("departure", cells.time)
        if stop and not row.text("arrival") and not row.text("departure"):
            row.complain("departure", "is empty, and so is the arrival; a stop needs a time")
        elif stop and (arrival is None) != (departure is None):
            self._assumed["stop: has one time, taken as arrival and departure"].append(row)
        return (
            departure if arrival is None else arrival,
            arrival if departure is None else departure,
        )


def _meaning_of_empty_stop(table: Table) -> bool | None:
    """Where only stops or only passes are marked, an empty cell is the other."""
    marks = set()
    for text in {given.get("stop", "") for _, given in table.lines} - {""}:
        try:
            marks.add(cells.yes_or_no(text))
        except ValueError:
            continue  # reported with its row
    return not marks.pop() if len(marks) == 1 else None


def _check_order(rows: list[Row], calls: list[Call]) -> None:
    latest, previous = 0, None
    for row, call in zip(rows, calls, strict=True):
        if call.station and call.station == previous:
            row.complain("station", f"{previous} follows itself; give a call one row")
        previous = call.station
        for field, time in (("arrival", call.arrival), ("departure", call.departure)):
            if time is not None and time < latest:
                row.complain(
                    field,
                    f"train {row.text('train')} goes back in time, from {short_clock(latest)} to "
                    f"{short_clock(time)}; list its calls in order, and write 24:10 for ten past "
                    "midnight",
                )
            latest = latest if time is None else time
