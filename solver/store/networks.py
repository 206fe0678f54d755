"""Saved networks. Each has a name and a row of versions, and each version has a key of its own."""

import json
import secrets
from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, datetime
from sqlite3 import Connection
from typing import Any, NamedTuple

from solver.io import network_bytes, parse_network
from solver.model.errors import InputError
from solver.model.network import Network
from solver.store.database import Database
from solver.store.names import tidy_name

_VERSIONS = """
    SELECT key, network, name, saved_at, stations, trains,
        version.id = (SELECT max(id) FROM network_versions WHERE network = version.network)
    FROM network_versions AS version JOIN networks ON networks.id = network
"""


class SavedNetwork(NamedTuple):
    """One version. All the versions of a network share its `id` and `name`."""

    key: str
    id: int
    name: str
    saved_at: datetime
    stations: int
    trains: int
    is_latest: bool


def new_key() -> str:
    return secrets.token_hex(16)


class NetworkStore:
    """A `report` is any JSON object. A `key` that is asked for is given if it is still free."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def latest(self) -> list[SavedNetwork]:
        """The latest version of each network, by name."""
        with self._database.reading() as connection:
            rows = connection.execute(f"{_VERSIONS} ORDER BY folded_name").fetchall()
        return [saved for saved in map(_saved, rows) if saved.is_latest]

    def find(self, key: str) -> SavedNetwork | None:
        with self._database.reading() as connection:
            return _find(connection, key)

    def versions(self, key: str) -> list[str]:
        """The keys of all versions of the same network, the oldest first."""
        own = "(SELECT network FROM network_versions WHERE key = ?)"
        query = f"SELECT key FROM network_versions WHERE network = {own} ORDER BY id"
        with self._database.reading() as connection:
            return [found for (found,) in connection.execute(query, (key,))]

    def network(self, key: str) -> Network | None:
        if (saved := self.find(key)) is None or (tables := self._read("tables", key)) is None:
            return None
        return replace(parse_network(tables, f"{saved.name}.zip"), name=saved.name)

    def report(self, key: str) -> Any:
        return json.loads(self._read("report", key) or "null")

    def add(
        self, name: str, network: Network, report: Mapping[str, Any], key: str | None = None
    ) -> str:
        """Save a new network, and give its key. It never takes the place of another."""
        content = _content(network, report)
        with self._database.writing() as connection:
            added = connection.execute(
                "INSERT INTO networks (name, folded_name) VALUES (?, ?)", _free(connection, name)
            )
            return _add_version(connection, added.lastrowid, content, key)

    def update(
        self, base: str, network: Network, report: Mapping[str, Any], key: str | None = None
    ) -> str:
        """Save the version that follows `base`, unless someone else has, and give its key."""
        content = _content(network, report)
        with self._database.writing() as connection:
            saved = _unchanged(connection, base, "save yours under another name")
            return _add_version(connection, saved.id, content, key)

    def rename(self, key: str, name: str) -> None:
        with self._database.writing() as connection:
            if (saved := _find(connection, key)) is None:
                raise InputError("This network has been deleted, so it cannot be renamed.")
            connection.execute(
                "UPDATE networks SET name = ?, folded_name = ? WHERE id = ?",
                (*_free(connection, name, saved.id), saved.id),
            )

    def delete(self, key: str) -> None:
        """Delete every version, unless there is a later one than the user has seen."""
        with self._database.writing() as connection:
            if _find(connection, key):
                saved = _unchanged(connection, key, "look at it again before you delete it")
                _release(connection, saved)
                connection.execute("DELETE FROM networks WHERE id = ?", (saved.id,))

    def _read(self, column: str, key: str) -> Any:
        with self._database.reading() as connection:
            query = f"SELECT {column} FROM network_versions WHERE key = ?"
            return (connection.execute(query, (key,)).fetchone() or (None,))[0]


def _saved(row: tuple[Any, ...]) -> SavedNetwork:
    key, id_, name, saved_at, stations, trains, is_latest = row
    when = datetime.fromisoformat(saved_at)
    return SavedNetwork(key, id_, name, when, stations, trains, bool(is_latest))


def _find(connection: Connection, key: str) -> SavedNetwork | None:
    row = connection.execute(f"{_VERSIONS} WHERE key = ?", (key,)).fetchone()
    return _saved(row) if row else None


def _unchanged(connection: Connection, key: str, fix: str) -> SavedNetwork:
    if (saved := _find(connection, key)) is None:
        raise InputError(f"This network was deleted after you opened it; {fix}.")
    if not saved.is_latest:
        raise InputError(f"“{saved.name}” was saved from another tab after you opened it; {fix}.")
    return saved


def _release(connection: Connection, saved: SavedNetwork) -> None:
    """Drafts go with their network, but what has been saved by name is never lost unasked."""
    own = "cases WHERE network IN (SELECT key FROM network_versions WHERE network = ?)"
    query = f"SELECT name FROM {own} AND name IS NOT NULL ORDER BY folded_name"
    if names := [f"“{name}”" for (name,) in connection.execute(query, (saved.id,))]:
        raise InputError(
            f"“{saved.name}” is the network of the saved {', '.join(names)}; "
            "delete those first, under Save… on the What-if page."
        )
    connection.execute(f"DELETE FROM {own}", (saved.id,))


def _free(connection: Connection, typed: str, owner: int | None = None) -> tuple[str, str]:
    """A name that no other network has, tidied, and the form in which names are compared."""
    name = tidy_name(typed, "the network")
    query = "SELECT name FROM networks WHERE folded_name = ? AND id IS NOT ?"
    if taken := connection.execute(query, (name.casefold(), owner)).fetchone():
        raise InputError(f"A network named “{taken[0]}” is saved already; choose another name.")
    return name, name.casefold()


def _content(network: Network, report: Mapping[str, Any]) -> tuple[int, int, str, bytes]:
    """Made before the transaction, so that other writers do not wait for it."""
    tables = network_bytes(network, "zip")
    parse_network(tables, "the saved tables")  # a save that could not be opened again is refused
    return len(network.stations), len(network.trains), json.dumps(report), tables


def _add_version(
    connection: Connection, network: int | None, content: tuple[Any, ...], key: str | None
) -> str:
    if key is None or _find(connection, key):
        key = new_key()
    connection.execute(
        "INSERT INTO network_versions (key, network, saved_at, stations, trains, report, tables) "
        "VALUES (?, ?, ?, ?, ?, ?, ?)",
        (key, network, datetime.now(UTC).isoformat(timespec="seconds"), *content),
    )
    return key
