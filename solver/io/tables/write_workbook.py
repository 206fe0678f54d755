"""Sheets as an Excel workbook, in which text is always text, and times and numbers calculate."""

import io
from collections.abc import Mapping
from typing import Any

from solver.io.tables.sheets import Sheet, Time, Value, as_text
from solver.model.errors import InputError

EXCEL_ROWS = 1_048_576
_DAY = 86_400
_TEXT, _DURATION = "@", "[hh]:mm:ss"  # the brackets keep 25:10 from showing as 01:10
_WIDEST, _ROWS_MEASURED = 100, 2000


def workbook_bytes(sheets: Mapping[str, Sheet]) -> bytes:
    import openpyxl  # slow to import

    for name, sheet in sheets.items():
        if len(sheet.rows) >= EXCEL_ROWS:
            raise InputError(f"{name}: has more rows than an Excel sheet holds; use CSV")
    book = openpyxl.Workbook(write_only=True)
    book.properties.creator = "Turnback"
    for name, sheet in sheets.items():
        page = book.create_sheet(name)
        _lay_out(page, sheet)
        page.append([_heading(page, title) for title in sheet.header])
        columns = [_Column(page) for _ in sheet.header]
        for row in sheet.rows:
            page.append(list(map(_Column.cell, columns, row)))
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _lay_out(page: Any, sheet: Sheet) -> None:
    from openpyxl.utils import get_column_letter

    page.freeze_panes = "A2"
    page.auto_filter.ref = f"A1:{get_column_letter(len(sheet.header))}{len(sheet.rows) + 1}"
    sample = sheet.rows[:: len(sheet.rows) // _ROWS_MEASURED + 1]
    for index, title in enumerate(sheet.header):
        column = page.column_dimensions[get_column_letter(index + 1)]
        values = [row[index] for row in sample]
        # The heading shares its cell with the filter's button.
        column.width = min(_WIDEST, 2 + max(len(title) + 2, 8, *map(len, map(as_text, values))))
        # The rows that people add take the column's format, so that 007 stays 007.
        kinds = {type(value) for value in values if value is not None}
        if kinds in ({str}, {Time}):
            column.number_format = _TEXT if kinds == {str} else _DURATION


def _heading(page: Any, title: str) -> Any:
    from openpyxl.styles import Font, PatternFill

    cell = _styled(page, _TEXT)
    cell.value, cell.font, cell.fill = title, Font(bold=True), PatternFill("solid", "E9ECEF")
    return cell


def _styled(page: Any, number_format: str) -> Any:
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(page)
    cell.number_format = number_format
    return cell


class _Column:
    """Styling a cell is slow and a row is written at once, so each column refills its own."""

    def __init__(self, page: Any) -> None:
        self._text, self._time = _styled(page, _TEXT), _styled(page, _DURATION)
        self._number = _styled(page, "0.0######")

    def cell(self, value: Value) -> Any:
        if value is None or value == "":
            return None
        if isinstance(value, Time) and value >= 0:  # Excel cannot show a negative time
            return _filled(self._time, value / _DAY, "n")
        if isinstance(value, str | bool | Time):
            return _filled(self._text, as_text(value), "s")
        if isinstance(value, float) and float(f"{value:.16g}") != value:
            return _filled(self._number, as_text(value), "n")  # openpyxl would drop a digit
        return value


def _filled(cell: Any, value: str | float, kind: str) -> Any:
    cell.value = value
    cell.data_type = kind  # after the value, from which openpyxl would guess a formula
    return cell
