"""Drills, the classes that they are shared with, and trainees' attempts."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import fields
from datetime import UTC, datetime
from typing import Any, NamedTuple

from solver.model.errors import InputError
from solver.store.database import Database
from solver.store.names import tidy_name
from solver.store.networks import new_key
from solver.workflows.training.attempt import Attempt, Hint
from solver.workflows.training.drill import Drill
from solver.workflows.training.files import orders_to_json, parse_drill, parse_orders
from solver.workflows.training.orders import Order

GONE = "That drill has been deleted, or the link is incomplete. Ask for a new link."
_CLASSES = "SELECT key, secret, name, drill FROM classes"
_ATTEMPTS = "SELECT key, drill, trainee, started_at, state, cost FROM attempts"


class SavedDrill(NamedTuple):
    """`key` stands for the content. `optimiser` has its orders, once they are known."""

    key: str
    network: str
    drill: Drill
    optimiser: tuple[Order, ...] | None


class Class(NamedTuple):
    """Trainees join with `key`. Only `secret` shows their results."""

    key: str
    secret: str
    name: str
    drill: str


class SavedAttempt(NamedTuple):
    """It has a `cost` once it is over."""

    key: str
    drill: str
    trainee: str
    started_at: datetime
    attempt: Attempt
    cost: float | None


class TrainingStore:
    """It holds its own copy of each drill, so that no later edit changes a result."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def add_drill(self, network: str, drill: Drill, is_listed: bool = False) -> str:
        text = json.dumps(drill.to_dict(), sort_keys=True)
        key = hashlib.sha256(f"{network}\n{text}".encode()).hexdigest()[:24]
        self._write(
            "INSERT INTO drills (key, network, drill, is_listed) VALUES (?, ?, ?, ?) "
            "ON CONFLICT (key) DO UPDATE SET is_listed = max(is_listed, excluded.is_listed)",
            *(key, network, text, is_listed),
        )
        return key

    def drill(self, key: str) -> SavedDrill:
        network, text, orders = self._one(
            "SELECT network, drill, optimiser FROM drills WHERE key = ?", key
        )
        known = orders and parse_orders(orders.encode(), "the optimiser's orders")
        return SavedDrill(key, network, parse_drill(text.encode(), "the saved drill"), known)

    def listed_drills(self) -> list[SavedDrill]:
        keys = self._read("SELECT key FROM drills WHERE is_listed ORDER BY rowid")
        return [self.drill(key) for (key,) in keys]

    def unlist_drill(self, key: str) -> None:
        """Its classes and attempts stay."""
        self._write("UPDATE drills SET is_listed = 0 WHERE key = ?", key)

    def keep_optimiser(self, key: str, orders: Sequence[Order]) -> None:
        """The first game stands, so that a whole class is measured against one."""
        query = "UPDATE drills SET optimiser = ? WHERE key = ? AND optimiser IS NULL"
        self._write(query, orders_to_json(orders), key)

    def add_class(self, name: str, drill: str) -> Class:
        made = Class(new_key(), new_key(), tidy_name(name, "the class"), drill)
        self._write("INSERT INTO classes (key, secret, name, drill) VALUES (?, ?, ?, ?)", *made)
        return made

    def classes(self) -> list[Class]:
        return [Class(*row) for row in self._read(f"{_CLASSES} ORDER BY rowid")]

    def class_to_join(self, key: str) -> Class:
        return Class(*self._one(f"{_CLASSES} WHERE key = ?", key))

    def class_to_watch(self, secret: str) -> Class:
        return Class(*self._one(f"{_CLASSES} WHERE secret = ?", secret))

    def delete_class(self, secret: str) -> None:
        """With its trainees' names and attempts."""
        self._write("DELETE FROM classes WHERE secret = ?", secret)

    def add_attempt(self, drill: str, attempt: Attempt, trainee: str, within: str | None) -> str:
        key, now = new_key(), datetime.now(UTC).isoformat(timespec="seconds")
        self._write(
            "INSERT INTO attempts (key, drill, class, trainee, started_at, state) "
            "VALUES (?, ?, ?, ?, ?, ?)",
            *(key, drill, within, trainee, now, _text(attempt)),
        )
        return key

    def attempt(self, key: str) -> SavedAttempt:
        return _saved(self._one(f"{_ATTEMPTS} WHERE key = ?", key))

    def attempts(self, within: Class) -> list[SavedAttempt]:
        return list(
            map(_saved, self._read(f"{_ATTEMPTS} WHERE class = ? ORDER BY rowid", within.key))
        )

    def update_attempt(self, key: str, attempt: Attempt, cost: float | None) -> None:
        self._write(
            "UPDATE attempts SET state = ?, cost = ? WHERE key = ?", _text(attempt), cost, key
        )

    def _read(self, query: str, *values: Any) -> list[tuple[Any, ...]]:
        with self._database.reading() as connection:
            return connection.execute(query, values).fetchall()

    def _one(self, query: str, key: str) -> tuple[Any, ...]:
        if not (rows := self._read(query, key)):
            raise InputError(GONE)
        return rows[0]

    def _write(self, query: str, *values: Any) -> None:
        with self._database.writing() as connection:
            connection.execute(query, values)


def _text(attempt: Attempt) -> str:
    """Its shape is part of the store's version."""
    state = {field.name: getattr(attempt, field.name) for field in fields(attempt)}
    return json.dumps(state, default=Order.to_dict)


def _saved(row: tuple[Any, ...]) -> SavedAttempt:
    key, drill, trainee, started_at, text, cost = row
    state = json.loads(text)
    state["orders"], state["thinking"] = _orders(state["orders"]), tuple(state["thinking"])
    state["hints"] = tuple(Hint(at, _orders(orders)) for at, orders in state["hints"])
    started = datetime.fromisoformat(started_at)
    return SavedAttempt(key, drill, trainee, started, Attempt(**state), cost)


def _orders(entries: list[dict[str, Any]]) -> tuple[Order, ...]:
    return tuple(Order(**entry) for entry in entries)
