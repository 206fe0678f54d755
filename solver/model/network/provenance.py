"""Where each value of a station or a section came from."""

from collections.abc import Mapping
from typing import Any, Literal, Self, get_args

from pydantic import Field, field_validator, model_validator

from solver.model.schema import Record

Source = Literal["given", "measured", "guessed", "corrected"]
"""Stated in a file, taken from real track, inferred from a timetable, or settled by the user."""
SOURCES: tuple[Source, ...] = get_args(Source)


def guessed(*names: str) -> tuple[tuple[str, Source], ...]:
    return tuple((name, "guessed") for name in names)


class Sourced(Record):
    """`sources` pairs a field with its source, and may be passed as a dict. The rest are given."""

    sources: tuple[tuple[str, Source], ...] = Field(default=(), repr=False)

    @field_validator("sources", mode="before")
    @classmethod
    def _in_one_order(cls, sources: Any) -> Any:
        return tuple(sorted(pair for pair in dict(sources).items() if pair[1] != "given"))

    @model_validator(mode="after")
    def _sources_name_fields(self) -> Self:
        for name, _ in self.sources:
            if name not in type(self).model_fields:
                raise ValueError(f"sources names {name!r}, which is not one of its values")
        return self

    def source(self, name: str) -> Source:
        """Where the value of this field, such as "tracks", came from."""
        return dict(self.sources).get(name, "given")

    def with_values(self, source: Source, /, **values: Any) -> Self:
        """A validated copy with these values, which came from `source`."""
        sources = dict(self.sources) | dict.fromkeys(values, source)
        fields: dict[str, Any] = {**dict(self), **values, "sources": sources}
        return type(self)(**fields)

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A guess or a measurement that a program replaces has been corrected."""
        changes = dict(update or {})
        changed = {name for name, value in self if changes.get(name, value) != value}
        sources = tuple((name, "corrected" if name in changed else at) for name, at in self.sources)
        return super().model_copy(update={"sources": sources} | changes, deep=deep)
