"""One table from CSV text, whichever separator it has."""

import csv
import io
from collections.abc import Iterator
from itertools import islice

from solver.io import limits
from solver.io.layout import Columns
from solver.io.report import Report
from solver.io.tables import HEADER_WITHIN, Line, Table, header_score, make_table
from solver.io.text import decode
from solver.model.errors import InputError

SUFFIXES = (".csv", ".tsv", ".txt")
_SEPARATORS = ",;\t|"


def parse_csv(data: bytes, source: str, columns: Columns, report: Report) -> Table:
    if data.startswith(b"PK\x03\x04"):
        raise InputError(f"{source}: is a workbook or zip under another name; save it as CSV")
    text, guessed = decode(data, source)
    if guessed:
        report.warnings.append(
            f"{source}, row {guessed}: is not UTF-8, so the file was read as Windows-1252 "
            "(Western European); if names look wrong, save it as CSV UTF-8"
        )
    grid = _split(text, _separator(text, columns), source)
    return make_table(source, grid, columns, report, delimited=True)


def _separator(text: str, columns: Columns) -> str:
    """The one that brings out the most column names."""
    top = list(islice(filter(str.strip, io.StringIO(text, newline=None)), HEADER_WITHIN))

    def score(separator: str) -> int:
        rows = (line.split(separator, limits.MAX_COLUMNS) for line in top)
        return max((header_score(cells, columns) for cells in rows), default=0)

    return max(_SEPARATORS, key=score)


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
