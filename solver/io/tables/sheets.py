"""A table on its way out, with cells that know what they are, and its form as CSV."""

import csv
import io
import re
from collections.abc import Sequence
from typing import NamedTuple

from solver.io.tables.cell_escaping import guarded
from solver.model.clock import format_clock

# What neither a workbook's XML nor a table's reader accepts.
_UNWRITABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


class Time(int):
    """Seconds after midnight."""


Value = str | bool | int | float | Time | None


class Sheet(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[Value]]


def clock(seconds: int | None) -> Time | None:
    return None if seconds is None else Time(seconds)


def signed_clock(seconds: int) -> str:
    """`HH:MM:SS`, where `-00:00:20` is twenty seconds before the day starts."""
    return f"-{format_clock(-seconds)}" if seconds < 0 else format_clock(seconds)


def as_text(value: Value) -> str:
    if isinstance(value, str):
        return value if value.isprintable() else _UNWRITABLE.sub(" ", value)
    if isinstance(value, Time):
        return signed_clock(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else str(value).removesuffix(".0")


def csv_bytes(sheet: Sheet) -> bytes:
    """UTF-8 with commas. Text that starts like a formula gets an apostrophe; a number never."""
    file = io.StringIO()
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(sheet.header)
    writer.writerows(
        [guarded(as_text(value)) if isinstance(value, str) else as_text(value) for value in row]
        for row in sheet.rows
    )
    return file.getvalue().encode()
