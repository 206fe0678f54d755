"""Saved cases: a scenario on a network, perhaps with its plan, and the view that was on display."""

import json
import zlib
from collections.abc import Mapping
from datetime import UTC, datetime
from sqlite3 import Connection
from types import MappingProxyType
from typing import Any, NamedTuple

from solver.io import parse_plan, parse_scenario, plan_to_json
from solver.model.errors import InputError
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.store.database import Database
from solver.store.names import tidy_name
from solver.store.networks import new_key

DRAFTS_KEPT = 200
_CASES = "SELECT key, name, network, saved_at, revision, cost FROM cases WHERE name IS NOT NULL"
_COLUMNS = "network, saved_at, cost, scenario, view, plan"


class SavedCase(NamedTuple):
    """`network` is a sample's name or a saved network's key. Without a plan there is no `cost`."""

    key: str
    name: str
    network: str
    saved_at: datetime
    revision: int
    cost: float | None


class CaseContent(NamedTuple):
    network: str
    scenario: Scenario
    plan: Plan | None = None
    view: Mapping[str, Any] = MappingProxyType({})


class CaseStore:
    """Scenarios and plans are held as their files are, and so carry their own format numbers."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def listed(self, network: str | None = None) -> list[SavedCase]:
        """The latest first."""
        query = f"{_CASES} AND network = coalesce(?, network) ORDER BY saved_at DESC, id DESC"
        with self._database.reading() as connection:
            return list(map(_saved, connection.execute(query, (network,))))

    def find(self, key: str) -> SavedCase | None:
        with self._database.reading() as connection:
            return _find(connection, key)

    def content(self, key: str) -> CaseContent | None:
        """Of a saved case or a draft."""
        query = "SELECT network, scenario, plan, view FROM cases WHERE key = ?"
        with self._database.reading() as connection:
            if (row := connection.execute(query, (key,)).fetchone()) is None:
                return None
        network, scenario, plan, view = row
        return CaseContent(
            network,
            parse_scenario(scenario.encode(), "the saved scenario"),
            plan and parse_plan(zlib.decompress(plan), "the saved plan"),
            json.loads(view),
        )

    def add(self, name: str, content: CaseContent) -> SavedCase:
        """It never takes the place of another."""
        key, values = new_key(), _values(content)
        with self._database.writing() as connection:
            _insert(connection, key, _free(connection, name, content.network), values)
            return _existing(connection, key)

    def update(self, key: str, revision: int, content: CaseContent) -> SavedCase:
        """Save over the revision that the user has seen, and over no other. The key stays."""
        values = _values(content)
        with self._database.writing() as connection:
            if (saved := _existing(connection, key)).revision != revision:
                raise InputError(
                    f"“{saved.name}” was saved from another tab after you opened it; "
                    "save yours under another name."
                )
            _free(connection, saved.name, content.network, key)
            connection.execute(
                f"UPDATE cases SET ({_COLUMNS}, revision) = (?, ?, ?, ?, ?, ?, ?) WHERE key = ?",
                (*values, revision + 1, key),
            )
            return _existing(connection, key)

    def rename(self, key: str, name: str) -> None:
        with self._database.writing() as connection:
            names = _free(connection, name, _existing(connection, key).network, key)
            query = "UPDATE cases SET name = ?, folded_name = ? WHERE key = ?"
            connection.execute(query, (*names, key))

    def delete(self, key: str) -> None:
        with self._database.writing() as connection:
            connection.execute("DELETE FROM cases WHERE key = ?", (key,))

    def keep_draft(self, key: str, content: CaseContent) -> None:
        """Only whoever has `key` finds a draft. The oldest make way for new ones."""
        values, drafts = _values(content), "FROM cases WHERE name IS NULL"
        with self._database.writing() as connection:
            connection.execute(f"DELETE {drafts} AND key = ?", (key,))
            _insert(connection, key, (None, None), values)
            latest = f"SELECT id {drafts} ORDER BY id DESC LIMIT {DRAFTS_KEPT}"
            connection.execute(f"DELETE {drafts} AND id NOT IN ({latest})")


def _saved(row: tuple[Any, ...]) -> SavedCase:
    key, name, network, saved_at, revision, cost = row
    return SavedCase(key, name, network, datetime.fromisoformat(saved_at), revision, cost)


def _find(connection: Connection, key: str) -> SavedCase | None:
    row = connection.execute(f"{_CASES} AND key = ?", (key,)).fetchone()
    return _saved(row) if row else None


def _existing(connection: Connection, key: str) -> SavedCase:
    if (saved := _find(connection, key)) is None:
        raise InputError("This scenario was deleted after you opened it; save it under a new name.")
    return saved


def _free(connection: Connection, typed: str, network: str, owner: str = "") -> tuple[str, str]:
    name = tidy_name(typed, "it")
    query = "SELECT name FROM cases WHERE network = ? AND folded_name = ? AND key != ?"
    if taken := connection.execute(query, (network, name.casefold(), owner)).fetchone():
        raise InputError(f"“{taken[0]}” is saved already for this network; choose another name.")
    return name, name.casefold()


def _values(content: CaseContent) -> tuple[Any, ...]:
    """Made before the transaction, so that other writers do not wait for it."""
    network, scenario, plan, view = content
    return (
        network,
        datetime.now(UTC).isoformat(timespec="seconds"),
        plan and plan.objective,
        json.dumps(scenario.to_dict()),
        json.dumps(dict(view)),
        plan and zlib.compress(plan_to_json(plan).encode(), 1),
    )


def _insert(
    connection: Connection, key: str, names: tuple[Any, Any], values: tuple[Any, ...]
) -> None:
    query = f"INSERT INTO cases (key, name, folded_name, {_COLUMNS}) VALUES (?{', ?' * 8})"
    connection.execute(query, (key, *names, *values))
