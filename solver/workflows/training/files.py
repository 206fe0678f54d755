"""Drill files, and files of orders."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from solver.io.catalogue import SAMPLE_FOLDER
from solver.io.files import read_file, write_file
from solver.io.json_documents import parse_document
from solver.model.errors import InputError
from solver.model.schema import Record
from solver.workflows.training.drill import DRILL_FORMAT, Drill
from solver.workflows.training.orders import Order

ORDERS_FORMAT = 2
_Kind = TypeVar("_Kind", bound=Record)


class SampleDrill(NamedTuple):
    network: str
    path: Path


class _Log(Record):
    format: int = ORDERS_FORMAT
    orders: tuple[Order, ...]


def sample_drills() -> dict[str, SampleDrill]:
    """By name, the easiest first."""
    files = sorted(SAMPLE_FOLDER.glob("*/drills/*.json"), key=lambda file: file.stem)
    return {file.stem: SampleDrill(file.parents[1].name, file) for file in files}


def read_drill(path: str | Path) -> Drill:
    """The drill in a JSON file.

    Args:
        path: The file to read.
    """
    return parse_drill(read_file(path), str(path))


def parse_drill(data: bytes, source: str) -> Drill:
    document = parse_document(data, source, "drill", DRILL_FORMAT)
    if "disruptions" in document:
        raise InputError(f"{source}: holds a scenario; 'turnback drill make' makes a drill of it")
    return _record(Drill, document, source)


def write_drill(drill: Drill, path: str | Path) -> None:
    """Write a drill as JSON.

    Args:
        drill: The drill to write.
        path: The file to write.
    """
    write_file(path, json.dumps(drill.to_dict(), indent=2, ensure_ascii=False) + "\n")


def read_orders(path: str | Path) -> tuple[Order, ...]:
    """The orders in a JSON file.

    Args:
        path: The file to read.
    """
    return parse_orders(read_file(path), str(path))


def parse_orders(data: bytes, source: str) -> tuple[Order, ...]:
    return _record(
        _Log, parse_document(data, source, "log of orders", ORDERS_FORMAT), source
    ).orders


def orders_to_json(orders: Sequence[Order]) -> str:
    lines = ",\n".join(f"  {json.dumps(order.to_dict(), ensure_ascii=False)}" for order in orders)
    least = max((order.least_format for order in orders), default=1)
    return f'{{"format": {least}, "orders": [\n{lines}\n]}}\n'


def _record(kind: type[_Kind], document: dict[str, Any], source: str) -> _Kind:
    try:
        return kind(**document)
    except InputError as error:
        raise InputError(f"{source}: {problem}" for problem in error.problems) from None
