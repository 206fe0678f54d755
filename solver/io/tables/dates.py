"""Dates as people and spreadsheets write them. One that could mean two days is refused."""

import datetime
import re
from collections.abc import Iterable
from contextlib import suppress

_YEAR_FIRST = re.compile(r"(\d{4})(\d\d)(\d\d)|(\d{4})[-/.](\d\d?)[-/.](\d\d?)", re.ASCII)
_YEAR_LAST = re.compile(r"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4})", re.ASCII)
_NAMED = re.compile(
    r"(?:(\d\d?)[-. ]{0,2}([a-z]{3,9})|([a-z]{3,9})\.? (\d\d?))[-., ]{0,2}(\d{4})",
    re.ASCII | re.IGNORECASE,
)
_MONTHS = "january february march april may june july august september october november december"
_MIDNIGHT = re.compile(r"0?0:00(:00)?")


def date(text: str, day_first: bool | None = None) -> datetime.date:
    """`day_first` is what `is_day_first` found in the other dates of the file."""
    day, time = split_time(text)
    readings = _readings(day) if not time or _MIDNIGHT.fullmatch(time) else []
    if not readings:
        raise ValueError(f"{text!r} is not a date; write it with the year first, as 2026-06-15")
    if len(set(readings)) > 1 and day_first is None:
        raise ValueError(
            f"{text!r} can be read in two ways; write it with the year first, as "
            f"{readings[0]} or {readings[1]}"
        )
    return readings[0 if day_first else -1]


def split_time(text: str) -> tuple[str, str]:
    """The date that a cell begins with, and whatever follows it."""
    match = _YEAR_FIRST.match(text) or _YEAR_LAST.match(text) or _NAMED.match(text)
    if match is None or text[match.end() : match.end() + 1] not in "T, \xa0":
        return text, ""
    return match[0], text[match.end() + 1 :].strip()


def is_day_first(texts: Iterable[str]) -> bool | None:
    """Beside 24/03/2026, 03/04/2026 is in April. `None` if the dates do not tell, or disagree."""
    pairs = {(int(at[1]), int(at[2])) for at in map(_YEAR_LAST.match, texts) if at}
    orders = {first > 12 for first, second in pairs if (first > 12) != (second > 12)}
    return orders.pop() if len(orders) == 1 else None


def _readings(text: str) -> list[datetime.date]:
    """The one with the day first comes first."""
    parts: list[list[int]] = []
    if match := _YEAR_FIRST.fullmatch(text):
        parts = [[int(part) for part in match.groups() if part]]
    elif match := _YEAR_LAST.fullmatch(text):
        first, second, year = map(int, match.groups())
        parts = [[year, second, first], [year, first, second]]
    elif match := _NAMED.fullmatch(text):
        parts = [
            [int(match[5]), month, int(match[1] or match[4])]
            for month, name in enumerate(_MONTHS.split(), start=1)
            if name.startswith((match[2] or match[3]).lower())
        ]
    found = []
    for year, month, day in parts:
        with suppress(ValueError):
            found.append(datetime.date(year, month, day))
    return found
