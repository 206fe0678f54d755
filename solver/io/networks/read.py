"""A network from a folder, a zip, a workbook or a sample's name."""

from collections.abc import Mapping, Sequence
from pathlib import Path, PurePath

from solver.io.catalogue import samples
from solver.io.files import check_size, read_file
from solver.io.networks.assemble import assemble
from solver.io.networks.find_tables import gather_tables
from solver.io.networks.read_folder import folder_tables, table_files
from solver.io.networks.read_workbook import is_workbook, workbook_tables
from solver.io.networks.read_zip import archive_tables, damaged, open_archive
from solver.io.problems import ProblemLog
from solver.io.tables.columns import TableColumns
from solver.io.tables.read_csv import SUFFIXES
from solver.io.tables.rows import Table, make_table
from solver.model.errors import InputError
from solver.model.network import Network
from solver.runtime.garbage_collection import without_garbage_collection

_ZIP_MARK = b"PK"
_OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"


@without_garbage_collection()
def read_network(source: str | Path) -> Network:
    """The network in a set of tables.

    Raises `InputError` with every problem found. Lesser ones are in `Network.warnings`.

    Args:
        source: A folder of CSV tables, a zip, an .xlsx workbook, or a sample's name.
    """
    path, report = locate_network(source), ProblemLog()
    if not path.is_dir():
        return parse_network(read_file(path), str(path))
    return assemble(folder_tables(path, report), path.resolve().name, report)


@without_garbage_collection()
def parse_network(data: bytes, filename: str) -> Network:
    """The network in a zip or a workbook, told apart by their content.

    Args:
        data: The content of the file.
        filename: What messages call the file. Its stem names the network.
    """
    check_size(data, filename)
    _check_kind(data, filename)
    report = ProblemLog()
    with open_archive(data, filename) as archive:
        if is_workbook(archive):
            tables = workbook_tables(data, archive, filename, report)
        else:
            tables = archive_tables(archive, filename, report)
    return assemble(tables, PurePath(filename).stem, report)


@without_garbage_collection()
def network_from_tables(tables: Mapping[str, Sequence[Sequence[str]]], name: str) -> Network:
    """The network in tables like those of `network_tables`.

    Args:
        tables: Each table by name, as its header and then its rows. Messages call the header row 1.
        name: The network's name.
    """
    report = ProblemLog()

    def read(table: str, columns: TableColumns) -> Table:
        # A grid hands back an emptied cell as None, and an edited one perhaps as a number.
        rows = (["" if cell is None else str(cell) for cell in row] for row in tables[table])
        return make_table(table, enumerate(rows, start=1), columns, report, delimited=False)

    entries = [(table, table) for table in tables]
    return assemble(gather_tables(entries, name, report, read), name, report)


def locate_network(source: str | Path) -> Path:
    """The path that `source` stands for. The user's own network goes before a sample."""
    path, known = Path(source), samples()
    try:
        if path.is_file() or (path.is_dir() and table_files(path)):
            return path
        if sample := known.get(str(source).casefold()):
            return sample.path
        if path.exists():
            return path
    except OSError as error:
        raise InputError(f"{source}: cannot be read ({error.strerror}); check the path") from None
    raise InputError(
        f"{source}: there is no such file, folder or sample; "
        f"check the path, or use {' or '.join(known)}"
    )


def _check_kind(data: bytes, filename: str) -> None:
    suffix = PurePath(filename).suffix.lower()
    if data.startswith(_OLD_OFFICE_MARK) or suffix in (".ods", ".xlsb", ".numbers"):
        raise InputError(f"{filename}: cannot be opened; save it as .xlsx, without a password")
    if data.startswith(_ZIP_MARK):
        return
    if suffix in SUFFIXES:
        raise InputError(f"{filename}: is one table; give the folder with all of them, or its zip")
    if suffix in (".xml", ".railml"):
        raise InputError(
            f"{filename}: is XML; if it is railML 2, make a network of it with turnback import"
        )
    if suffix in (".zip", ".xlsx"):
        raise damaged(filename)
    raise InputError(f"{filename}: is not a network; give a folder of CSV tables, a zip or .xlsx")
