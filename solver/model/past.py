"""What has happened by a time on the clock, as a scenario carries it."""

from pydantic import Field

from solver.model.schema import Clock, Name, Record


class Past(Record):
    """`until` is the clock. Only `advance` writes the rest."""

    until: Clock
    trains: dict[Name, str] = Field(default_factory=dict)
