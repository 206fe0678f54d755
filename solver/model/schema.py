"""What every record that users write has in common: frozen, strict about keys, plain errors."""

from typing import TYPE_CHECKING, Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainSerializer, ValidationError

from solver.model.clock import LAST_HOUR, parse_clock, short_clock
from solver.model.error_messages import explain_errors
from solver.model.errors import InputError


class _ReportsInputErrors(type(BaseModel)):  # type: ignore[misc]
    # Not in __init__, which Pydantic would also call for nested records, losing their place.
    def __call__(cls, /, *args: Any, **fields: Any) -> Any:
        try:
            return super().__call__(*args, **fields)
        except ValidationError as error:
            raise InputError(explain_errors(error, cls)) from None


if TYPE_CHECKING:
    _Base = BaseModel
else:

    class _Base(BaseModel, metaclass=_ReportsInputErrors):
        pass


class Record(_Base):
    """Constructing one raises `InputError` with all of its problems together."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


def _read_clock(value: object) -> int:
    # A bare number is refused: 806 could be 08:06, minutes or seconds.
    if not isinstance(value, str):
        raise ValueError(f'{value!r} is not a time; write it as text, such as "08:06"')
    return parse_clock(value)


def _read_name(value: object) -> object:
    # Train 821 is often typed without quotes.
    return str(value) if type(value) is int else value


def _refuse_yes_no(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("must be a number, not true or false")
    return value


def at_most(limit: int) -> BeforeValidator:
    """Refuses a list that is too long, before any of its items is read."""

    def check(items: object) -> object:
        if isinstance(items, list | tuple) and len(items) > limit:
            raise ValueError(
                f"there are {len(items):,}, and the limit is {limit:,}; "
                "remove some, or divide them among several scenarios"
            )
        return items

    return BeforeValidator(check)


Numeric = BeforeValidator(_refuse_yes_no)
Clock = Annotated[int, BeforeValidator(_read_clock), PlainSerializer(short_clock)]
Name = Annotated[str, Field(min_length=1), BeforeValidator(_read_name)]
Seconds = Annotated[int, Field(ge=0, le=LAST_HOUR * 3600), Numeric]
