"""One table from CSV text, whichever separator it has."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from solver.io import limits
from solver.io.problems import ProblemLog
from solver.io.tables.columns import TableColumns
from solver.io.tables.rows import (
    HEADER_WITHIN,
    Line,
    Table,
    header_score,
    make_table,
    too_many_rows,
)
from solver.io.tables.sheets import Sheet, Value
from solver.io.text import decode
from solver.model.errors import InputError

SUFFIXES = (".csv", ".tsv", ".txt")
_SEPARATORS = ",;\t|"


def parse_csv(data: bytes, source: str, columns: TableColumns, report: ProblemLog) -> Table:
    return make_table(source, _grid(data, source, columns, report), columns, report, delimited=True)


def parse_csv_whole(
    data: bytes, source: str, columns: TableColumns, report: ProblemLog
) -> tuple[Table, Sheet]:
    """Also the table's rows with every column as it stands, for a file that is written again."""
    grid = dict(_grid(data, source, columns, report))
    table = make_table(source, grid.items(), columns, report, delimited=True)
    header = max(islice(grid.values(), HEADER_WITHIN), key=lambda row: header_score(row, columns))
    rows = [[*grid[number], *[""] * len(header)][: len(header)] for number, _ in table.lines]
    return table, Sheet(header, [list(map(_as_value, row)) for row in rows])


def _as_value(cell: str) -> Value:
    """A negative number is no formula, and so must not be written back as text."""
    return float(cell) if re.fullmatch(r"-[0-9]{1,9}(\.[0-9]{1,6})?", cell) else cell


def _grid(data: bytes, source: str, columns: TableColumns, report: ProblemLog) -> Iterator[Line]:
    if data.startswith(b"PK\x03\x04"):
        raise InputError(f"{source}: is a workbook or zip under another name; save it as CSV")
    text, guessed = decode(data, source)
    if max(text.count("\n"), text.count("\r")) > limits.MAX_ROWS:
        raise too_many_rows(source)  # before the slow part
    if guessed:
        report.warnings.append(
            f"{source}, row {guessed}: is not UTF-8, so the file was read as Windows-1252 "
            "(Western European); if names look wrong, save it as CSV UTF-8"
        )
    return _split(text, _separator(text, columns), source)


def has_header(text: str, columns: TableColumns) -> bool:
    """Whether the text names most of the columns that its table needs."""
    needed = TableColumns(columns.required)
    return 2 * max(_scores(text, needed).values()) > len(needed.known)


def _separator(text: str, columns: TableColumns) -> str:
    """The one that brings out the most column names."""
    scores = _scores(text, columns)
    return max(scores, key=scores.__getitem__)


def _scores(text: str, columns: TableColumns) -> dict[str, int]:
    top = list(islice(filter(str.strip, io.StringIO(text, newline=None)), HEADER_WITHIN))

    def score(separator: str) -> int:
        rows = (line.split(separator, limits.MAX_COLUMNS) for line in top)
        return max((header_score(cells, columns) for cells in rows), default=0)

    return {separator: score(separator) for separator in _SEPARATORS}


def _split(text: str, separator: str, source: str) -> Iterator[Line]:
    lines = io.StringIO(text, newline=None)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    number = 1
    try:
        for cells in reader:
            if len(cells) > limits.MAX_COLUMNS:
                raise InputError(
                    f"{source}, row {number}: has over {limits.MAX_COLUMNS} cells; "
                    "remove the columns that are not needed"
                )
            yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f'{source}, row {number}: a quote (") is not closed at the end of its cell; '
            "close or remove it"
        ) from None
