"""From a grid of cells to rows whose fields have names and whose errors have a place."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple, TypeVar

from solver.io import limits
from solver.io.problems import ProblemLog
from solver.io.tables.cell_escaping import BLANKS, FORMULA_ERRORS, unmarked
from solver.io.tables.columns import TableColumns, fold, look_alike
from solver.model.error_messages import suggestion
from solver.model.errors import InputError

T = TypeVar("T")
Line = tuple[int, Sequence[str]]
"""A row's number, as an editor or spreadsheet shows it, and its cells."""

HEADER_WITHIN = 50
_CONTROL = re.compile(r"[\x00-\x1f\x7f]")


class NoHeaderError(InputError):
    """A file or sheet names none of its table's columns."""


@dataclass(frozen=True)
class Table:
    """`source` names the file or sheet. A line holds the filled cells of the known columns."""

    source: str
    lines: list[tuple[int, dict[str, str]]]
    report: ProblemLog

    def __iter__(self) -> Iterator["Row"]:
        return (Row(self, number, cells) for number, cells in self.lines)


class Row(NamedTuple):
    """A field that cannot be read is reported, and comes back as `None`."""

    table: Table
    number: int
    cells: dict[str, str]

    @property
    def place(self) -> str:
        return f"{self.table.source}, row {self.number}"

    def complain(self, field: str, problem: str) -> None:
        self.table.report.add(self.table.source, f"{self.place}, {field}: {problem}")

    def text(self, field: str) -> str:
        """The cell as typed; empty if the cell is, or holds only a dash."""
        return unmarked(self.cells.get(field, ""))

    def optional(self, field: str, read: Callable[[str], T]) -> T | None:
        if not (text := self.cells.get(field)):
            return None
        try:
            if text in FORMULA_ERRORS:
                raise ValueError(f"holds the spreadsheet error {text}; repair the formula")
            if _CONTROL.search(text):
                raise ValueError(f"{text!r} holds a control character; type it again")
            return read(unmarked(text))
        except ValueError as error:
            self.complain(field, str(error))
            return None

    def required(self, field: str, read: Callable[[str], T]) -> T | None:
        if field not in self.cells:
            self.complain(field, "is empty; fill it in")
        return self.optional(field, read)

    def refers_to(self, field: str, known: Collection[str] | None, table: str) -> bool:
        """Whether the cell is one of `known`, which is `None` if `table` was unreadable."""
        name = self.required(field, str)
        if name is None or known is None:
            return False
        if name not in known:
            # The search for a near miss is slow, and wasted on a problem that is not listed.
            candidates = () if self.table.report.is_full(self.table.source) else known
            fix = suggestion(name, candidates, "correct it, or add it there")
            self.complain(field, f"{name!r} is not in the {table} table; {fix}")
        return name in known


def rows_by_id(table: Table, field: str, key: Callable[[str], str] = str) -> dict[str, Row]:
    """The rows by their `field`, which no two may share."""
    rows: dict[str, Row] = {}
    for row in table:
        name = row.required(field, key)
        if name is not None and (first := rows.setdefault(name, row)) is not row:
            row.complain(field, f"{name!r} is already in row {first.number}; rename or remove one")
    return rows


def header_score(cells: Sequence[str], columns: TableColumns) -> int:
    return len(set(map(fold, cells)).intersection(columns.known))


def make_table(
    source: str, grid: Iterable[Line], columns: TableColumns, report: ProblemLog, *, delimited: bool
) -> Table:
    """Find the header among any titles, and keep the filled rows below it."""
    lines = _filled_lines(source, grid)
    scores = [header_score(cells, columns) for _, cells in lines[:HEADER_WITHIN]]
    if not any(scores):
        state = "has no header row" if lines else "is empty"
        raise NoHeaderError(f"{source}: {state}; start it with {', '.join(columns.required)}")
    top = scores.index(max(scores))
    number, header = lines[top]
    positions = _positions(f"{source}, row {number}", header, columns, report)
    body = [line for line in lines[top + 1 :] if line[1] != header]
    if delimited:
        _check_widths(source, header, body)
    return Table(source, [(number, _fields(cells, positions)) for number, cells in body], report)


def _fields(cells: Sequence[str], positions: dict[str, int]) -> dict[str, str]:
    width = len(cells)  # a workbook's row ends at its last filled cell
    return {
        field: cells[at]
        for field, at in positions.items()
        if at < width and cells[at] not in BLANKS
    }


def _filled_lines(source: str, grid: Iterable[Line]) -> list[Line]:
    rows = iter(grid)
    tidied = ((number, _tidy_row(cells)) for number, cells in islice(rows, limits.MAX_ROWS))
    lines: list[Line] = [line for line in tidied if any(line[1])]
    if next(rows, None):
        raise too_many_rows(source)
    return lines


def too_many_rows(source: str) -> InputError:
    return InputError(f"{source}: has over {limits.MAX_ROWS:,} rows; keep to one service day")


def _tidy_row(cells: Sequence[str]) -> list[str]:
    """Nearly every row is tidy already, which is quicker to see of the whole than of each cell."""
    text = f"|{'|'.join(cells)}|"
    is_plain = text.isprintable() and unicodedata.is_normalized("NFC", text)
    if is_plain and "| " not in text and " |" not in text and '="' not in text:
        return list(cells)
    return list(map(_tidy, cells))


def _tidy(cell: str) -> str:
    text = cell.strip()
    if not text.isprintable():  # a wrapped cell, a tab, or an unusual space
        text = " ".join(text.replace("\u200b", "").split())
    if not text.isascii():  # an accent is one character on Windows, and may be two on macOS
        text = unicodedata.normalize("NFC", text)
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]  # how exports keep Excel from turning 007 into 7
    return cell if text == cell else text


def _positions(
    place: str, header: Sequence[str], columns: TableColumns, report: ProblemLog
) -> dict[str, int]:
    names = list(map(fold, header))
    extra = [cell for cell in header if fold(cell) not in columns.known]
    problems = []
    for column in columns.known:
        near = None if column in names else look_alike(column, extra)
        if names.count(column) > 1:
            problems.append(f"{place}: has the column {column} twice; remove one")
        elif column not in names and column in columns.required:
            fix = f"rename {near!r} if it is that" if near else "add it"
            problems.append(f"{place}: has no column named {column}; {fix}")
        elif near:
            report.warnings.append(f"{place}: {near!r} is ignored; name it {column} to use it")
    if problems:
        raise InputError(problems)
    return {column: names.index(column) for column in columns.known if column in names}


def _check_widths(source: str, header: Sequence[str], body: list[Line]) -> None:
    """A lost or stray separator shifts the cells after it into the wrong columns."""
    named = max(position for position, name in enumerate(header, start=1) if name)
    widths = {len(cells) for _, cells in body}
    problems = []
    for number, cells in body:
        if named <= len(cells) <= len(header):
            continue
        padded = len(widths) == 1 and not any(cells[len(header) :])
        if len(cells) < named:
            fix = "complete the row, with a separator for each empty cell"
        elif not padded:
            fix = "put quotes around a value that holds the separator"
        else:
            continue
        problems.append(f"{source}, row {number}: needs {named} cells, not {len(cells)}; {fix}")
    if problems:
        raise InputError(problems)
