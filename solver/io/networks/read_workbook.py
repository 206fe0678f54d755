"""A network's tables from an Excel workbook, one sheet a table."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import closing
from datetime import datetime, time, timedelta
from typing import Any
from zipfile import ZipFile

from solver.io import limits
from solver.io.networks.find_tables import gather_tables
from solver.io.networks.read_zip import damaged, read_member
from solver.io.problems import ProblemLog
from solver.io.tables.cells import PlainNumber
from solver.io.tables.columns import TableColumns
from solver.io.tables.rows import Line, Table, make_table
from solver.model.clock import format_clock
from solver.model.errors import InputError

# A formula with no result beside it. One whose result is empty text has t="str".
_UNCALCULATED = re.compile(rb'<c (?![^<>]*t="str")[^<>]*><f[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
# Where openpyxl puts the day before day 1, in Excel's two date systems.
_DAY_ZERO = {1900: datetime(1899, 12, 31), 1904: datetime(1904, 1, 1)}


def is_workbook(archive: ZipFile) -> bool:
    return "xl/workbook.xml" in archive.namelist()


def workbook_tables(
    data: bytes, archive: ZipFile, source: str, report: ProblemLog
) -> dict[str, Table]:
    """`archive` is `data`, opened as the zip that every workbook is."""
    import openpyxl  # slow to import, and most networks are CSV

    _warn_of_formulas(archive, source, report)
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            with closing(book):
                return _sheet_tables(book, source, report)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its XML parser meets
        raise damaged(source) from error


def _sheet_tables(book: Any, source: str, report: ProblemLog) -> dict[str, Table]:
    def read(title: str, columns: TableColumns) -> Table:
        place = f"{source}, sheet {title}"
        return make_table(place, _grid(book[title]), columns, report, delimited=False)

    entries = [(sheet.title, sheet.title) for sheet in book.worksheets]
    return gather_tables(entries, source, report, read)


def _warn_of_formulas(archive: ZipFile, source: str, report: ProblemLog) -> None:
    sheets = [name for name in archive.namelist() if name.startswith("xl/worksheets/")]
    if any(_UNCALCULATED.search(read_member(archive, name, source)) for name in sheets):
        report.warnings.append(
            f"{source}: some formulas were never calculated and count as empty; "
            "open the workbook in a spreadsheet and save it"
        )


def _grid(sheet: Any) -> Iterator[Line]:
    sheet.reset_dimensions()  # some programs state a wrong size, which would cut the sheet short
    for number, row in enumerate(sheet.iter_rows(), start=1):
        yield number, [_cell_text(cell) for cell in row[: limits.MAX_COLUMNS]]


def _cell_text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if type(value) in (int, float):
        return _number_text(value, cell.number_format or "")
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value) - datetime.min
    elif isinstance(value, datetime) and value.year in _DAY_ZERO:
        value -= _DAY_ZERO[value.year]  # a time past 24:00 under a plain clock format
    if isinstance(value, timedelta):
        return format_clock(round(value.total_seconds()))
    return str(value)


def _number_text(value: float, number_format: str) -> str:
    if not float(value).is_integer():
        return PlainNumber(value)
    # Train 007 is stored as 7, and shown through the format 000.
    digits = len(number_format) if re.fullmatch("0+", number_format) else 1
    return f"{int(value):0{digits}}"
