"""The days on which the parts of a railML timetable run."""

import datetime
from contextlib import suppress

from solver.io.gtfs import limits
from solver.io.gtfs.findings import Findings
from solver.io.gtfs.railml_file import Element, Railml
from solver.model.errors import InputError

Days = frozenset[int]
"""As ordinals."""

_A_MONDAY = datetime.date(2024, 1, 1)


class OperatingDays:
    """A file without dates is laid on the week of `date`, or on any week."""

    def __init__(
        self, railml: Railml, label: str, date: datetime.date | None, findings: Findings
    ) -> None:
        periods, seasons = railml.elements["operatingPeriod"], railml.elements["timetablePeriod"]
        if len(periods) > limits.MAX_OPERATING_PERIODS:
            raise InputError(
                f"{label}: is over the limit of {limits.MAX_OPERATING_PERIODS:,} operating "
                "periods; export fewer trains"
            )
        self._seasons = {season.get("id"): _span(season) for season in seasons}
        spans = [span for at in (*seasons, *periods) if (span := _span(at))]
        self.dated, day = bool(spans), date or _A_MONDAY
        monday = day.toordinal() - day.weekday()
        self._whole = spans[0] if spans else range(monday, monday + 7)
        self._days = {period.get("id"): self._read(period) for period in periods}
        self._days[""] = frozenset(self._whole if spans or periods else [day.toordinal()])
        if periods and not spans:
            week = datetime.date.fromordinal(monday)
            cause = f"The file has weekdays but no dates, so it is laid on the week of {week}."
            findings.note("assumed", cause)

    def of(self, period: str) -> Days | None:
        """A part without a period runs every day. `None` if the period is unknown."""
        return self._days.get(period)

    def _read(self, period: Element) -> Days:
        season = self._seasons.get(period.get("timetablePeriodRef")) or self._whole
        span = _span(period) or season
        if (mask := period.get("bitMask")) and self.dated:
            # Programs differ on whether a mask covers the whole season or just its own dates.
            covered = season if len(mask) == len(season) else span
            return frozenset(day for day, bit in zip(covered, mask, strict=False) if bit == "1")
        weeks = period.all("operatingDay")
        special = period.all("specialService")
        days = set() if weeks or any(at.get("type") == "include" for at in special) else set(span)
        for week in weeks:
            code = week.get("operatingCode").ljust(7, "0")
            days.update(day for day in _span(week) or span if code[(day - 1) % 7] == "1")
        for service in special:
            named = set(_span(service))
            days = days | named if service.get("type") == "include" else days - named
        return frozenset(days)


def _span(element: Element) -> range:
    with suppress(ValueError):
        first = datetime.date.fromisoformat(element.get("startDate", "singleDate")[:10]).toordinal()
        end = element.get("endDate", "singleDate")[:10]
        last = datetime.date.fromisoformat(end).toordinal() if end else first + limits.MAX_DAYS
        return range(first, last + 1)[: limits.MAX_DAYS]
    return range(0)
