"""Replaces the tables in a folder: all of them or none, and no other file."""

import secrets
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path

from solver.io.files import read_file
from solver.io.networks.read_folder import table_files
from solver.io.tables.columns import REQUIRED_TABLES, TABLES, fold
from solver.io.tables.read_csv import has_header
from solver.io.text import decode
from solver.model.errors import InputError

_ALWAYS_OURS = {f"{table}.csv" for table in (*REQUIRED_TABLES, "rules")}


def write_tables(folder: Path, files: Mapping[str, bytes]) -> None:
    """`files` are by name. The folder is made if need be."""
    try:
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{folder}: is a file; name a folder, a .zip or an .xlsx")
        folder.mkdir(parents=True, exist_ok=True)
        _replace(folder, _earlier_tables(folder, files), files)
    except OSError as error:
        raise InputError(
            f"{folder}: cannot be written ({error.strerror}); "
            "close its files in other programs, or choose another place"
        ) from None


def _earlier_tables(folder: Path, files: Mapping[str, bytes]) -> list[Path]:
    """A file that only has a table's name, such as a feed's routes.txt, is never touched."""
    earlier = []
    for file in table_files(folder):
        if (file.name in _ALWAYS_OURS and file.is_file()) or _is_table(file):
            earlier.append(file)
        elif f"{fold(file.stem)}.csv" in files:
            raise InputError(
                f"{file}: is not a table of a network, but has the name of one; "
                "move it, or choose another folder"
            )
    return earlier


def _is_table(file: Path) -> bool:
    try:
        return has_header(decode(read_file(file), file.name).text, TABLES[fold(file.stem)])
    except InputError:
        return False


def _replace(folder: Path, earlier: Sequence[Path], files: Mapping[str, bytes]) -> None:
    stage = folder / f".turnback-{secrets.token_hex(4)}"
    stage.mkdir()
    moves = [(file, stage / f"earlier-{file.name}") for file in earlier]
    moves += [(stage / name, folder / name) for name in files]
    done = []
    try:
        for name, content in files.items():
            (stage / name).write_bytes(content)
        for source, target in moves:
            source.replace(target)
            done.append((source, target))
    except BaseException:
        # Should this fail too, the stage stays, and the earlier tables in it.
        for source, target in reversed(done):
            target.replace(source)
        shutil.rmtree(stage, ignore_errors=True)
        raise
    shutil.rmtree(stage, ignore_errors=True)
