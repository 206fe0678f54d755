"""A network's tables from a folder of CSV files."""

from pathlib import Path

from solver.io.files import read_file
from solver.io.networks.find_tables import gather_tables
from solver.io.problems import ProblemLog
from solver.io.tables.columns import TABLES, TableColumns, fold
from solver.io.tables.read_csv import SUFFIXES, parse_csv
from solver.io.tables.rows import Table


def table_files(folder: Path) -> list[Path]:
    """The files that a network in `folder` is read from."""
    return [file for file in _text_files(folder) if fold(file.stem) in TABLES]


def folder_tables(folder: Path, report: ProblemLog) -> dict[str, Table]:
    def read(name: str, columns: TableColumns) -> Table:
        return parse_csv(read_file(folder / name), name, columns, report)

    entries = [(file.stem, file.name) for file in _text_files(folder)]
    return gather_tables(entries, str(folder), report, read)


def _text_files(folder: Path) -> list[Path]:
    # Hidden files and Office's lock files carry the name of the file that they stand beside.
    files = (file for file in folder.iterdir() if not file.name.startswith((".", "~")))
    return sorted(file for file in files if file.suffix.lower() in SUFFIXES)
