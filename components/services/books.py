"""The books that the dashboard has begun, kept as files so that each can be taken up again."""

import hashlib
import json
import shutil
import time
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple, TypedDict

from components.services.library import Library
from solver.io.files import write_file
from solver.jobs import Request, Task
from solver.jobs.runs import network_digest
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.scenario import Scenario
from solver.workflows.book.cases import book_cases
from solver.workflows.book.solve import solve_book

FOLDER, SUFFIX = "books", ".book.json"
STUDIES, _STUDIES_KEPT = "studies", 7 * 24 * 3600
MOST_CASES = 300
GONE = "That book has been deleted. Write it again."


class BookOrder(TypedDict):
    """What is asked for. `network` is a key of the library, and `settings` a scenario's."""

    network: str
    settings: dict[str, Any]
    starts: list[str]
    minutes: list[Any]
    between: list[list[str]]
    time_limit: float


class SavedBook(NamedTuple):
    """`cases` has the names of its blockages."""

    file: Path
    order: BookOrder
    cases: list[str]
    begun: datetime

    @property
    def key(self) -> str:
        return self.file.name.removesuffix(SUFFIX)

    @property
    def solved(self) -> int:
        return sum((self.file.parent / f"{name}.plan.json").exists() for name in self.cases)


class Bookshelf:
    """Books with the same network, settings and time limit share a folder, and so their plans."""

    def __init__(self, library: Library, data_folder: Path) -> None:
        self._library, self._root = library, data_folder / FOLDER

    def add(self, order: BookOrder) -> SavedBook:
        """The same order gives the same book. Its network is saved, if it was not."""
        network, basis = self._library.network(order["network"]), Scenario(**order["settings"])
        cases = book_cases(network, basis, order["starts"], order["minutes"], order["between"])
        if len(cases) > MOST_CASES:
            raise InputError(
                f"That is {len(cases)} blockages, and this page takes {MOST_CASES}. "
                "Choose fewer, or use `turnback book`."
            )
        self._library.keep(order["network"])
        names = [case.name for case in cases]
        folder = _digest(network_digest(network), basis.to_dict(), order["time_limit"])
        file = self._root / folder / f"{_digest(folder, order['network'], names)}{SUFFIX}"
        file.parent.mkdir(parents=True, exist_ok=True)
        book = SavedBook(file, order, names, datetime.now().astimezone())
        kept = {"order": order, "cases": names, "begun": book.begun.isoformat()}
        write_file(file, json.dumps(kept))
        return book

    def study_folder(self, network: Network) -> Path:
        """For the plans of its studies over all blockages. Other networks' go after a week."""
        folder = self._root.with_name(STUDIES) / network_digest(network)[:16]
        for other in folder.parent.glob("*"):
            if other != folder and time.time() - other.stat().st_mtime > _STUDIES_KEPT:
                shutil.rmtree(other, ignore_errors=True)
        return folder

    def listed(self) -> list[SavedBook]:
        """The latest first."""
        books = []
        for file in self._root.glob(f"*/*{SUFFIX}"):
            with suppress(OSError, ValueError, KeyError, TypeError):  # damaged, or just deleted
                kept = json.loads(file.read_bytes())
                begun = datetime.fromisoformat(kept["begun"])
                books.append(SavedBook(file, kept["order"], kept["cases"], begun))
        return sorted(books, key=lambda book: book.begun, reverse=True)

    def find(self, key: str) -> SavedBook:
        if (book := next((each for each in self.listed() if each.key == key), None)) is None:
            raise InputError(GONE)
        return book

    def request(self, book: SavedBook) -> Request:
        """It reads and checks the plans that are there, and solves the rest."""
        options: dict[str, Any] = {**book.order, "folder": book.file.parent}
        network, settings = self._library.network(options.pop("network")), options.pop("settings")
        return Request(network, Scenario(**settings), task=Task(solve_book, options, leads=True))

    def delete(self, key: str) -> None:
        """With the plans that no other book has."""
        book = self.find(key)
        book.file.unlink(missing_ok=True)
        folder = book.file.parent
        used = {name for it in self.listed() if it.file.parent == folder for name in it.cases}
        if not used:
            shutil.rmtree(folder, ignore_errors=True)
        for name in set(book.cases) - used:
            for kind in ("scenario", "plan"):
                (folder / f"{name}.{kind}.json").unlink(missing_ok=True)


def _digest(*question: Any) -> str:
    return hashlib.sha256(json.dumps(question, sort_keys=True).encode()).hexdigest()[:16]
