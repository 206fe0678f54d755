"""On which days each service runs."""

import datetime
import re
from collections import Counter
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solver.io.gtfs.findings import Findings
from solver.io.gtfs.tables import Tables

_WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday"
_DATE = re.compile(r"(\d{4})(\d\d)(\d\d)|(\d{4})[-/.](\d\d?)[-/.](\d\d?)")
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
        findings.add(
            "dropped",
            "Calendar rows that cannot be read. Dates are YYYYMMDD, weekdays 0 or 1, and "
            "exception_type 1 or 2.",
            [*self._read_periods(tables, findings), *self._read_exceptions(tables)],
        )

    def _read_periods(self, tables: Tables, findings: Findings) -> list[str]:
        unread, blank = [], []
        for service, *row in tables.rows("calendar", f"service_id start_date end_date {_WEEKDAYS}"):
            first, last, flags = _day(row[0]), _day(row[1]), [flag.lower() for flag in row[2:]]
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

    def _read_exceptions(self, tables: Tables) -> list[str]:
        unread = []
        for service, date, kind in tables.rows("calendar_dates", "service_id date exception_type"):
            day = _day(date)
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


def parse_date(text: str) -> datetime.date | None:
    """Only with the year first, since 01/02/2024 has two readings."""
    if match := _DATE.fullmatch(text):
        try:
            return datetime.date(*(int(part) for part in match.groups() if part))
        except ValueError:
            pass
    return None


@lru_cache(maxsize=4096)
def _day(text: str) -> int | None:
    date = parse_date(text)
    return None if date is None else date.toordinal()
