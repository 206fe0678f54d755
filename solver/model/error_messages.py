"""Turns Pydantic's errors into sentences that name the field and the fix."""

from collections.abc import Iterable
from difflib import get_close_matches
from functools import cache

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from solver.model.errors import first_problems

_LISTS: dict[int | str, str] = {"disruptions": "disruption", "pins": "pin"}
_FIXES = {
    "missing": "is missing; add it",
    "greater_than_equal": "is {input}; use {ge:,.10g} or more",
    "greater_than": "is {input}; use more than {gt:,.10g}",
    "less_than_equal": "is {input}; use {le:,.10g} or less",
    "less_than": "is {input}; use less than {lt:,.10g}",
    "literal_error": "is {input!r}; use {expected}",
    "union_tag_invalid": "has the unknown kind {tag!r}; use one of {expected_tags}",
    "union_tag_not_found": "has no 'kind'; add one, such as 'blockage'",
    "int_parsing": "is {input!r}; use a whole number",
    "int_from_float": "is {input!r}; use a whole number",
    "int_type": "is {input!r}; use a whole number",
    "float_parsing": "is {input!r}; use a number",
    "float_type": "is {input!r}; use a number",
    "finite_number": "is {input!r}; use a number",
    "bool_parsing": "is {input!r}; use true or false",
    "string_type": "is {input!r}; use text",
    "string_too_short": "is empty; fill it in",
    "tuple_type": "is {input!r}; use a list in [ ]",
    "dict_type": "is {input!r}; use keys and values in {{ }}",
    "model_type": "is {input!r}; use keys and values in {{ }}",
    "model_attributes_type": "is {input!r}; use keys and values in {{ }}",
}


def explain_errors(error: ValidationError, record: type[BaseModel]) -> list[str]:
    """One sentence for each of the first problems found in making `record`."""
    return first_problems(_explain(details, record) for details in error.errors(include_url=False))


def suggestion(name: str, known: Iterable[str], otherwise: str) -> str:
    """'did you mean …?' where a known name is close to `name`."""
    by_folded = {option.casefold(): option for option in known}
    close = get_close_matches(name.casefold(), by_folded, n=1, cutoff=0.65)
    return f"did you mean {by_folded[close[0]]!r}?" if close else otherwise


def _explain(details: ErrorDetails, record: type[BaseModel]) -> str:
    place, context = _place(details["loc"]), details.get("ctx", {})
    if details["type"] == "extra_forbidden":
        fix = suggestion(str(details["loc"][-1]), _keys(record), "remove it")
        return f"{place} is not a known key; {fix}"
    if details["type"] == "union_tag_not_found" and details["loc"][:1] == ("pins",):
        return f"{place} has no 'kind'; add one, such as 'keep'"
    if details["type"] in _FIXES:
        return f"{place} {_FIXES[details['type']].format(input=details['input'], **context)}"
    reason = str(context.get("error", details["msg"]))
    return f"{place}: {reason}" if place else reason


def _place(location: tuple[int | str, ...]) -> str:
    """`("disruptions", 0, "blockage", "end")` reads "disruption 1 (blockage), end"."""
    keys = [f"item {key + 1}" if isinstance(key, int) else key for key in location]
    if len(location) < 2 or location[0] not in _LISTS or not isinstance(location[1], int):
        return ".".join(keys).replace(".item ", " item ")
    kind = f" ({keys[2]})" if len(keys) > 2 else ""
    return ", ".join([f"{_LISTS[location[0]]} {location[1] + 1}{kind}", *keys[3:]])


@cache
def _keys(record: type[BaseModel]) -> set[str]:
    schema = record.model_json_schema()
    parts = [schema, *schema.get("$defs", {}).values()]
    return {key for part in parts for key in part.get("properties", {})}
