"""A network's tables from a zip, read in memory and never extracted."""

import io
import zlib
from pathlib import PurePosixPath
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from solver.io import limits
from solver.io.networks.find_tables import gather_tables
from solver.io.problems import ProblemLog
from solver.io.tables.columns import TableColumns
from solver.io.tables.read_csv import SUFFIXES, parse_csv
from solver.io.tables.rows import Table
from solver.model.errors import InputError

_DAMAGE = (BadZipFile, EOFError, NotImplementedError, OSError, ValueError, zlib.error)
_ENCRYPTED = 0x1
_DIRECTORY_ENTRY = b"PK\x01\x02"


def open_archive(data: bytes, source: str) -> ZipFile:
    """A zip or workbook whose content is known to be within the limit."""
    if data.count(_DIRECTORY_ENTRY) > limits.MAX_ZIP_MEMBERS:  # listing them would be slow
        raise InputError(
            f"{source}: holds over {limits.MAX_ZIP_MEMBERS:,} files; zip only the tables"
        )
    try:
        archive = ZipFile(io.BytesIO(data))
    except _DAMAGE:
        raise damaged(source) from None
    members = archive.infolist()
    if any(member.flag_bits & _ENCRYPTED for member in members):
        raise InputError(f"{source}: is protected by a password; save it without one")
    # Only these methods can be unpacked a bounded piece at a time.
    if any(member.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for member in members):
        raise InputError(f"{source}: has an unusual compression; zip it again with Deflate")
    if sum(member.file_size for member in members) > limits.MAX_UNPACKED_BYTES:
        raise InputError(
            f"{source}: unpacks to more than {limits.MAX_UNPACKED_BYTES / limits.MEGABYTE:g} MB; "
            "keep only the tables, for one service day"
        )
    return archive


def read_member(archive: ZipFile, name: str, source: str) -> bytes:
    try:
        with archive.open(name) as member:
            return member.read(archive.getinfo(name).file_size + 1)
    except _DAMAGE:
        raise damaged(source) from None


def damaged(source: str) -> InputError:
    return InputError(f"{source}: is damaged or cut short; save or copy it again")


def archive_tables(archive: ZipFile, source: str, report: ProblemLog) -> dict[str, Table]:
    """The tables may lie in any folder of the zip, as long as there is one of each."""
    entries = [
        (path.stem, name)
        for name in archive.namelist()
        # Some Windows tools write backslashes, and macOS adds a hidden twin of each file.
        if (path := PurePosixPath(name.replace("\\", "/"))).suffix.lower() in SUFFIXES
        and not path.name.startswith((".", "~"))
    ]
    if not entries and any(name.lower().endswith((".zip", ".xlsx")) for name in archive.namelist()):
        raise InputError(f"{source}: holds another zip or a workbook; unpack it, and give that")

    def read(name: str, columns: TableColumns) -> Table:
        return parse_csv(read_member(archive, name, source), name, columns, report)

    return gather_tables(entries, source, report, read)
