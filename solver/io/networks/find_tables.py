"""Finds a network's tables among the files of a folder or zip, or the sheets of a workbook."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from solver.io.problems import ProblemLog
from solver.io.tables.columns import (
    LAYOUT_TABLES,
    REQUIRED_LAYOUT_TABLES,
    REQUIRED_TABLES,
    TABLES,
    TableColumns,
    fold,
    look_alike,
)
from solver.io.tables.rows import NoHeaderError, Table
from solver.model.errors import InputError

Entry = tuple[str, str]
"""A file's or sheet's bare name, and its full name."""
_COMMON_NAMES = ("connections", "demand", "provenance", "ways")  # other files may have them too


def gather_tables(
    entries: Sequence[Entry],
    source: str,
    report: ProblemLog,
    read: Callable[[str, TableColumns], Table],
) -> dict[str, Table]:
    """The tables that could be read. `read` opens an entry by its full name."""
    tables = {}
    for table, entry in _pick(entries, source, report).items():
        with report.catching(entry):
            try:
                tables[table] = read(entry, TABLES[table])
            except NoHeaderError as error:
                if table not in _COMMON_NAMES:
                    raise
                report.warnings.append(f"{error}, or else it is ignored")
    return tables


def _pick(entries: Sequence[Entry], source: str, report: ProblemLog) -> dict[str, str]:
    found: dict[str, list[str]] = {table: [] for table in TABLES}
    others = {}
    for name, entry in _without_workbook_name(entries):
        if fold(name) in found:
            found[fold(name)].append(entry)
        else:
            others[name] = entry
    _check_is_network(found, others, source)
    required = (*REQUIRED_TABLES, *_layout_tables_due(found, source, report))
    for table, named in found.items():
        near = None if named else others.get(look_alike(table, others) or "")
        if len(named) > 1:
            report.add(source, f"{source}: has {' and '.join(named)}; keep one {table} table")
        elif not named and table in required:
            fix = f"rename {near!r} if it is that" if near else "add it"
            report.add(source, f"{source}: has no table named {table}; {fix}")
        elif near:
            report.warnings.append(f"{source}: {near!r} is ignored; name it {table} to use it")
    return {table: named[0] for table, named in found.items() if len(named) == 1}


def _without_workbook_name(entries: Sequence[Entry]) -> Sequence[Entry]:
    """LibreOffice saves the sheets of cal.ods as cal-stations.csv, and so on."""
    parts = [name.rpartition("-") for name, _ in entries]
    prefixes = {book + dash for book, dash, sheet in parts if fold(sheet) == "stations"}
    if len(prefixes) != 1:
        return entries
    return [(name.removeprefix(min(prefixes)), entry) for name, entry in entries]


def _check_is_network(found: dict[str, list[str]], others: dict[str, str], source: str) -> None:
    present = [bool(found[table]) for table in REQUIRED_TABLES]
    if not all(present) and "stop_times" in map(fold, others):
        raise InputError(
            f"{source}: is a GTFS feed; make a network of it first, with turnback import"
        )
    if not any(present):
        raise InputError(
            f"{source}: holds no network; give the tables {', '.join(REQUIRED_TABLES)}, "
            "or use turnback import for a GTFS feed"
        )


def _layout_tables_due(
    found: dict[str, list[str]], source: str, report: ProblemLog
) -> tuple[str, ...]:
    """One table is no layout: a lone routes.txt is likely something else, and leaves `found`."""
    if sum(bool(found[table]) for table in REQUIRED_LAYOUT_TABLES) > 1:
        return REQUIRED_LAYOUT_TABLES
    for table in LAYOUT_TABLES:
        report.warnings += [
            f"{source}: {entry!r} is ignored; a track layout needs all of the tables "
            + ", ".join(REQUIRED_LAYOUT_TABLES)
            for entry in found[table]
        ]
        found[table] = []
    return ()


def complete_set(
    tables: Mapping[str, Table], names: Iterable[str], needed: Iterable[str], report: ProblemLog
) -> dict[str, Table]:
    """The tables among `names` that have rows, or none unless all that are `needed` do."""
    filled = {name: tables[name] for name in names if name in tables and tables[name].lines}
    missing = [name for name in needed if name not in filled]
    if filled and missing and not report:  # else they may only have been unreadable
        source = next(iter(filled.values())).source
        fix = "turnback resources writes a full set to start from"
        report.add(source, f"{source}: needs rows in {' and '.join(missing)} as well; {fix}")
    return {} if missing else filled
