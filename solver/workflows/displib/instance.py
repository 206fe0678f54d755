"""DISPLIB's problem and solution files (Kloster, Luteberget, Mannino and Sartor, 2025)."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Literal, NamedTuple

from pydantic import BaseModel, ConfigDict, Field, StrictInt, ValidationError

from solver.io.files import read_file, unzipped, write_file
from solver.io.json_documents import parse_document
from solver.model.errors import InputError

_LISTED = 20
Count = Annotated[StrictInt, Field(ge=0)]
Time = Annotated[StrictInt, Field(ge=0, le=10**9)]


class _Entry(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class ResourceUse(_Entry):
    resource: str
    release_time: Time = 0


class DisplibOperation(_Entry):
    """What DISPLIB calls an operation."""

    successors: tuple[Count, ...]
    min_duration: Time = 0
    start_lb: Time = 0
    start_ub: Count | None = None
    resources: tuple[ResourceUse, ...] = ()


class CostTerm(_Entry):
    type: Literal["op_delay"]
    train: Count
    operation: Count
    threshold: Time = 0
    coeff: Time = 0
    increment: Time = 0


class Instance(_Entry):
    trains: tuple[tuple[DisplibOperation, ...], ...]
    objective: tuple[CostTerm, ...]


class Start(NamedTuple):
    time: int
    train: int
    operation: int


class DisplibSolution(NamedTuple):
    """At equal times, the order of `events` counts."""

    objective_value: int
    events: tuple[Start, ...]


def read_displib(path: str | Path) -> Instance:
    """A DISPLIB dispatching problem.

    Args:
        path: A JSON file, plain or gzipped.
    """
    document = parse_document(unzipped(read_file(path), path), str(path), "DISPLIB problem", 1)
    try:
        instance = Instance.model_validate(document)
    except ValidationError as error:
        problems = [
            f"{' '.join(map(str, at['loc']))}: {at['msg'].lower()}; correct it as DISPLIB specifies"
            for at in error.errors()
        ]
    else:
        if not (problems := list(_problems(instance))):
            return instance
    raise InputError(f"{path}: {problem}" for problem in problems[:_LISTED])


def write_solution(solution: DisplibSolution, path: str | Path) -> None:
    events = ",\n".join(json.dumps(event._asdict()) for event in solution.events)
    write_file(
        path, f'{{"objective_value": {solution.objective_value}, "events": [\n{events}\n]}}\n'
    )


def _problems(instance: Instance) -> Iterator[str]:
    for number, train in enumerate(instance.trains):
        if not train:
            yield f"train {number}: has no operations; add them, or remove the train"
        reached = {0, *(successor for step in train for successor in step.successors)}
        for index, step in enumerate(train):
            place = f"train {number}, operation {index}"
            if stray := [at for at in step.successors if not index < at < len(train)]:
                yield f"{place}: successor {stray[0]} is not a later operation of it; correct it"
            if not step.successors and index < len(train) - 1:
                yield f"{place}: has no successors, but only the last may be the exit; add one"
            if index not in reached:
                yield f"{place}: follows no operation, but only the first may be the entry"
    for number, term in enumerate(instance.objective):
        if term.train >= len(instance.trains) or term.operation >= len(instance.trains[term.train]):
            yield f"objective {number}: train {term.train} has no operation {term.operation}"
