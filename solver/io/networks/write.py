"""A network as a folder of CSV tables, a zip, a workbook, or text for a grid."""

import io
from collections.abc import Mapping
from pathlib import Path
from typing import Literal
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from solver.io.files import write_file
from solver.io.networks.sheets import network_sheets
from solver.io.networks.write_folder import write_tables
from solver.io.tables.sheets import Sheet, as_text, csv_bytes
from solver.io.tables.write_workbook import workbook_bytes
from solver.model.errors import InputError
from solver.model.network import Network

Container = Literal["zip", "xlsx"]
_BY_SUFFIX: Mapping[str, Container] = {".zip": "zip", ".xlsx": "xlsx"}
_OTHER_FILES = (".csv", ".tsv", ".txt", ".json", ".xls", ".xlsm", ".ods")


def network_tables(network: Network) -> dict[str, list[list[str]]]:
    """Each table by name, as its header and then its rows. All passes are listed.

    Args:
        network: The network to write.
    """
    return {
        name: [list(sheet.header), *(list(map(as_text, row)) for row in sheet.rows)]
        for name, sheet in network_sheets(network).items()
    }


def write_network(network: Network, path: str | Path) -> None:
    """Write a network as tables. A failure leaves the earlier files as they were.

    Args:
        network: The network to write.
        path: A `.zip`, an `.xlsx`, or else a folder, whose earlier tables are replaced.
    """
    suffix = "" if Path(path).is_dir() else Path(path).suffix.lower()
    if suffix in _BY_SUFFIX:
        write_file(path, network_bytes(network, _BY_SUFFIX[suffix]))
    elif suffix in _OTHER_FILES:
        raise InputError(f"{path}: cannot hold a network; name a folder, a .zip or an .xlsx")
    else:
        write_tables(Path(path), csv_files(network_sheets(network)))


def network_bytes(network: Network, kind: Container) -> bytes:
    """The content of a zip of CSV tables, or of a workbook.

    Args:
        network: The network to write.
        kind: "zip" or "xlsx".
    """
    check_container(kind)
    sheets = network_sheets(network)
    return workbook_bytes(sheets) if kind == "xlsx" else zip_bytes(csv_files(sheets))


def check_container(kind: str) -> None:
    if kind not in _BY_SUFFIX.values():
        raise InputError(f"a network cannot be written as {kind!r}; use zip or xlsx")


def csv_files(sheets: Mapping[str, Sheet]) -> dict[str, bytes]:
    return {f"{name}.csv": csv_bytes(sheet) for name, sheet in sheets.items()}


def zip_bytes(files: Mapping[str, bytes]) -> bytes:
    """The files carry no time, so one network always gives the same bytes."""
    data = io.BytesIO()
    with ZipFile(data, "w") as archive:
        for name, content in files.items():
            member = ZipInfo(name)
            member.external_attr = 0o644 << 16
            archive.writestr(member, content, ZIP_DEFLATED)
    return data.getvalue()
