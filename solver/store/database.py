"""The SQLite file: where it is, its version, and transactions on it."""

import os
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager
from pathlib import Path

import platformdirs

from solver.model.errors import InputError
from solver.store.migrations import MIGRATIONS, Migration

FOLDER_VARIABLE = "TURNBACK_DATA_DIR"
FILE_NAME = "turnback.sqlite3"
PATIENCE = 30
"""Seconds to wait for another writer."""


def data_folder() -> Path:
    if chosen := os.environ.get(FOLDER_VARIABLE):
        return Path(chosen).expanduser()
    return platformdirs.user_data_path("turnback", appauthor=False)


class Database:
    """Each transaction has its own connection, so any thread or process may use the file.

    It happens whole or not at all, even if the process is killed. The first write makes the file.
    """

    def __init__(self, folder: Path, migrations: Sequence[Migration] = MIGRATIONS) -> None:
        self.path, self._migrations = folder.absolute() / FILE_NAME, migrations
        with self.reading():  # an unusable file is refused now, not at the first save
            if folder.exists() and not folder.is_dir():
                raise InputError(f"{folder}: is a file; the data folder must be a folder")

    def reading(self) -> AbstractContextManager[sqlite3.Connection]:
        return self._transaction(writes=False)

    def writing(self) -> AbstractContextManager[sqlite3.Connection]:
        """Writers take turns from the start, so what one reads stays true until it commits."""
        return self._transaction(writes=True)

    @contextmanager
    def _transaction(self, writes: bool) -> Iterator[sqlite3.Connection]:
        try:
            with closing(self._connect(writes)) as connection:  # closing rolls back
                self._migrate(connection)
                connection.execute("PRAGMA foreign_keys = ON")
                connection.execute("BEGIN IMMEDIATE" if writes else "BEGIN")
                yield connection
                connection.execute("COMMIT")
        except (sqlite3.IntegrityError, sqlite3.ProgrammingError):
            raise  # a fault in the code, not in the file
        except (sqlite3.DatabaseError, OSError) as error:
            raise InputError(
                f"{self.path}: cannot be {'written' if writes else 'read'} "
                f"({getattr(error, 'strerror', None) or error}); "
                "check the file and its disk, or choose another folder with --data-dir"
            ) from None

    def _connect(self, writes: bool) -> sqlite3.Connection:
        if writes:
            self.path.parent.mkdir(parents=True, exist_ok=True)
        target = self.path if writes or self.path.exists() else ":memory:"
        return sqlite3.connect(target, timeout=PATIENCE, isolation_level=None)

    def _migrate(self, connection: sqlite3.Connection) -> None:
        if self._version(connection) == len(self._migrations):
            return
        connection.execute("BEGIN IMMEDIATE")
        # Asked again, because another process may have been first.
        for migration in self._migrations[self._version(connection) :]:
            for statement in migration:
                connection.execute(statement)
        connection.execute(f"PRAGMA user_version = {len(self._migrations)}")
        connection.execute("COMMIT")

    def _version(self, connection: sqlite3.Connection) -> int:
        version: int = connection.execute("PRAGMA user_version").fetchone()[0]
        if version > len(self._migrations):
            raise InputError(
                f"{self.path}: was written by a newer Turnback (store version {version}; this one "
                f"reads up to {len(self._migrations)}); upgrade Turnback, or choose another "
                "folder with --data-dir"
            )
        return version
