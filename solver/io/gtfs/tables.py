"""One table of a feed, read a piece at a time so that only the wanted rows are ever held."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Collection, Iterator
from itertools import islice
from typing import Any, NamedTuple

from solver.io.gtfs import limits
from solver.io.gtfs.findings import Findings
from solver.io.gtfs.source import DAMAGE, FeedFile, FeedFiles
from solver.io.networks.read_zip import damaged
from solver.model.errors import InputError

_HEAD_BYTES, _HEADER_WITHIN, _ROWS_AT_ONCE = 1 << 16, 20, 200_000
_SEPARATORS = ",;\t|"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
Row = tuple[str, ...]


class _Layout(NamedTuple):
    """`header` is the header's line, from 1, and `places` has the wanted columns that exist."""

    header: int
    separator: str
    width: int
    places: dict[str, int]


class Tables:
    """Gives rows of trimmed text. A missing table has no rows."""

    def __init__(self, files: FeedFiles, findings: Findings) -> None:
        self.label, self._entries, self._findings = files.label, files.tables, findings

    def rows(
        self,
        table: str,
        columns: str,
        only: Collection[str] | None = None,
        on_progress: Callable[[float], None] = lambda _: None,
    ) -> list[Row]:
        """`columns` are separated by spaces, and one with `?` is empty where the table lacks it.

        `only` has the wanted values of the first column.
        """
        if (entry := self._entries.get(table)) is None:
            return []
        try:
            try:
                return self._read(entry, _encoding(entry), columns.split(), only, on_progress)
            except UnicodeDecodeError:
                rows = self._read(entry, "cp1252", columns.split(), only, on_progress)
        except UnicodeError:
            raise InputError(
                f"{entry.path.name}: is damaged or in an unknown encoding; save it as UTF-8"
            ) from None
        except DAMAGE:
            raise damaged(self.label) from None
        self._findings.add(
            "assumed",
            "Files that are not UTF-8 were read as Windows-1252. If names look wrong, save them "
            "as UTF-8.",
            [entry.path.name],
        )
        return rows

    def _read(
        self,
        entry: FeedFile,
        encoding: str,
        columns: list[str],
        only: Collection[str] | None,
        on_progress: Callable[[float], None],
    ) -> list[Row]:
        layout = _layout(entry, encoding, columns)
        if layout is None:
            return []
        places = [layout.places.get(column.rstrip("?")) for column in columns]
        rows: list[Row] = []
        for piece in _pieces(entry, encoding, layout, on_progress):
            if only is not None:
                keys = piece[places[0]]
                piece = piece[keys.isin([key for key in keys.unique() if key.strip() in only])]
            blank = [""] * len(piece)
            cells = (blank if at is None else map(str.strip, piece[at].tolist()) for at in places)
            rows += filter(any, zip(*cells, strict=True))
            _check_rows(entry, len(rows), limits.MAX_KEPT_ROWS)
        return rows


def _head(entry: FeedFile) -> bytes:
    with entry.open() as file:
        return file.read(_HEAD_BYTES)


def _encoding(entry: FeedFile) -> str:
    head = _head(entry)
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero beside each letter of the header.
    if head[:4].count(0) == 2:
        return "utf-16-le" if head[0] else "utf-16-be"
    return "utf-8-sig"


def _layout(entry: FeedFile, encoding: str, columns: list[str]) -> _Layout | None:
    """The header is the first line that has the needed columns. An empty file has none."""
    text = codecs.getincrementaldecoder(encoding)().decode(_head(entry))
    if not text.strip() and entry.size < _HEAD_BYTES:
        return None
    wanted = [column.rstrip("?") for column in columns]
    needed = [column for column in columns if not column.endswith("?")]
    fewest = needed
    for number, line in enumerate(islice(io.StringIO(text, newline=None), _HEADER_WITHIN), 1):
        for separator in _SEPARATORS:
            names = [_column_name(cell) for cell in line.split(separator)]
            missing = [column for column in needed if column not in names]
            if not missing:
                places = {column: names.index(column) for column in wanted if column in names}
                return _Layout(number, separator, len(names), places)
            fewest = min(fewest, missing, key=len)
    raise InputError(f"{entry.path.name}: has no column {', '.join(fewest)}; add it to the header")


def _column_name(cell: str) -> str:
    return re.sub(r"[\s-]+", "_", cell.replace("\ufeff", "").replace('"', "").strip().lower())


def _pieces(
    entry: FeedFile, encoding: str, layout: _Layout, on_progress: Callable[[float], None]
) -> Iterator[Any]:
    """Data frames whose columns are numbered as in the file."""
    import pandas as pd

    count = 0
    with entry.open() as file, io.TextIOWrapper(file, encoding) as text:
        for _ in range(layout.header - 1):
            text.readline()
        try:
            for piece in pd.read_csv(
                text,
                sep=layout.separator,
                header=0,
                names=range(layout.width),
                usecols=sorted(layout.places.values()),
                index_col=False,
                dtype=object,
                na_filter=False,
                skipinitialspace=layout.separator != "\t",
                chunksize=_ROWS_AT_ONCE,
            ):
                count += len(piece)
                _check_rows(entry, count, limits.MAX_ROWS)
                on_progress(file.tell() / entry.size)
                yield piece
        except (pd.errors.ParserError, csv.Error):
            raise InputError(
                f'{entry.path.name}: a quote (") after row {count + layout.header} is never '
                "closed; close or remove it"
            ) from None


def _check_rows(entry: FeedFile, count: int, limit: int) -> None:
    if count > limit:
        raise InputError(
            f"{entry.path.name}: has more than the limit of {limit:,} rows; "
            "cut the feed down to its rail routes, or to one region"
        )


def number(text: str) -> float | None:
    """A finite number, with a decimal point or comma."""
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        return None
    return value if abs(value) < 1e15 else None
