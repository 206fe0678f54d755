"""On which days each service runs."""

import datetime
from collections import Counter
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solver.io.gtfs.findings import Findings
from solver.io.gtfs.tables import Row, Tables
from solver.io.tables import dates

_WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday"
# "For ever" is written as any year up to 9999.
_FIRST, _LAST = datetime.date(1970, 1, 1).toordinal(), datetime.date(2099, 12, 31).toordinal()
_RUNS = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False, "": False}


class _Period(NamedTuple):
    """Days are ordinals, and `weekdays` starts with Monday."""

    first: int
    last: int
    weekdays: tuple[bool, ...]

    def has(self, day: int) -> bool:
        return self.first <= day <= self.last and self.weekdays[(day - 1) % 7]


class Calendar:
    """`calendar.txt` and `calendar_dates.txt`, either of which may be missing."""

    def __init__(self, tables: Tables, findings: Findings) -> None:
        self._periods: dict[str, list[_Period]] = {}
        self._exceptions: dict[str, dict[int, bool]] = {}
        periods = tables.rows("calendar", f"service_id start_date end_date {_WEEKDAYS}")
        exceptions = tables.rows("calendar_dates", "service_id date exception_type")
        self._day_first = dates.is_day_first(
            {at for row in periods + exceptions for at in row[1:3]}
        )
        findings.add(
            "dropped",
            "Calendar rows that cannot be read. Dates are YYYYMMDD, weekdays 0 or 1, and "
            "exception_type 1 or 2.",
            [*self._read_periods(periods, findings), *self._read_exceptions(exceptions)],
        )

    def _read_periods(self, rows: list[Row], findings: Findings) -> list[str]:
        unread, blank = [], []
        for service, *row in rows:
            first, last = (_day(text, self._day_first) for text in row[:2])
            flags = [flag.lower() for flag in row[2:]]
            if first is None or last is None or not _RUNS.keys() >= set(flags):
                unread.append(f"calendar.txt, service {service}, {row[0]} to {row[1]}")
                continue
            if "" in flags:
                blank.append(service)
            period = _Period(max(first, _FIRST), min(last, _LAST), tuple(_RUNS[at] for at in flags))
            if period not in self._periods.setdefault(service, []):
                self._periods[service].append(period)
        findings.add("assumed", "A service does not run on a weekday whose cell is empty.", blank)
        return unread

    def _read_exceptions(self, rows: list[Row]) -> list[str]:
        unread = []
        for service, date, kind in rows:
            day = _day(date, self._day_first)
            if day is None or kind not in ("1", "2") or not _FIRST <= day <= _LAST:
                unread.append(f"calendar_dates.txt, service {service}, {date}")
            else:
                self._exceptions.setdefault(service, {})[day] = kind == "1"
        return unread

    def knows(self, service: str) -> bool:
        return service in self._periods or service in self._exceptions

    def runs(self, service: str, date: datetime.date) -> bool:
        day = date.toordinal()
        usually = any(period.has(day) for period in self._periods.get(service, ()))
        return self._exceptions.get(service, {}).get(day, usually)

    def trips_by_day(self, trips: Mapping[str, int]) -> dict[datetime.date, int]:
        """From the number of trips of each service. Days without any are left out."""
        alike: Counter[tuple[_Period, ...]] = Counter()
        total = np.zeros(_LAST + 1 - _FIRST, dtype=np.int64)
        for service, count in trips.items():
            periods = tuple(self._periods.get(service, ()))
            alike[periods] += count
            for day, runs in self._exceptions.get(service, {}).items():
                total[day - _FIRST] += count * (runs - any(at.has(day) for at in periods))
        for periods, count in alike.items():
            if periods:
                total[np.concatenate([_days(period) for period in periods]) - _FIRST] += count
        return {
            datetime.date.fromordinal(_FIRST + at): int(total[at])
            for at in np.flatnonzero(total).tolist()
        }


def _days(period: _Period) -> np.ndarray:
    days = np.arange(period.first, period.last + 1)
    return days[np.array(period.weekdays)[(days - 1) % 7]]


@lru_cache(maxsize=4096)
def _day(text: str, day_first: bool | None) -> int | None:
    try:
        return dates.date(text, day_first).toordinal()
    except ValueError:
        return None
