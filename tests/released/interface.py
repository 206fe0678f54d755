"""Describes the public interface as JSON. In a release's checkout, this lists what must be kept:

PYTHONPATH=. python path/to/interface.py > interface-COMMIT.json
"""

import argparse
import dataclasses
import inspect
import json
import re
import typing
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from pkgutil import resolve_name
from unittest.mock import patch

from pydantic import BaseModel

from app import main

PACKAGES = ("solver", "solver.io", "components.reports")
INTERNAL = {"calls", "connections", "derived", "feed", "layout"}  # as the docs say
SHOWN_IN_THE_DOCS = (
    "components.figures.network_map:MapView",
    "components.figures.situation_map:Moment",
    "components.figures.situation_map:Stretch",
    "components.figures.situation_map:situation_map",
    "solver.crew.reschedule:reschedule_crew",
    "solver.stock.assumed:stock_of",
    "solver.stock.reschedule:reschedule_stock",
)


def describe_name(name):
    """`name` is `module:attribute`. The attributes of a function are those of its result."""
    found = resolve_name(name)
    if not inspect.isclass(found):
        result = typing.get_type_hints(found).get("return")
        return {"arguments": _arguments(found), "attributes": _attributes(result)}
    described = {"arguments": _arguments(found), "attributes": _attributes(found)}
    if issubclass(found, Exception):
        described["caught_as"] = [
            base.__name__ for base in found.__mro__[1:] if issubclass(base, Exception)
        ]
    return described


def _arguments(function):
    if inspect.isclass(function) and issubclass(function, BaseModel):
        return [
            {"name": name, "kind": "KEYWORD_ONLY"}
            | ({} if at.is_required() else _default(_field_default(at)))
            for name, at in function.model_fields.items()
        ]
    if inspect.isclass(function) and issubclass(function, Exception):
        function = function.__init__
    elif getattr(function, "_is_protocol", False):
        function = function.__call__
    return [
        {"name": at.name, "kind": at.kind.name}
        | ({} if at.default is at.empty else _default(at.default))
        for at in inspect.signature(function).parameters.values()
        if at.name != "self"
    ]


def _field_default(field):
    return field.default_factory() if field.default_factory else field.default


def _default(value):
    if isinstance(value, BaseModel):
        return {"default": value.model_dump(mode="json")}
    if hasattr(value, "_asdict"):
        return {"default": value._asdict()}
    return {"default": dict(value) if isinstance(value, Mapping) else repr(value)}


def _attributes(kind):
    """Of the project's classes, also within a list or a union."""
    if within := typing.get_args(kind):
        return [name for each in within for name in _attributes(each)]
    if not inspect.isclass(kind) or not kind.__module__.startswith(("solver", "components")):
        return []
    own = [base for base in kind.__mro__ if base.__module__.startswith(("solver", "components"))]
    names = [name for base in own for name in (*inspect.get_annotations(base), *vars(base))]
    if dataclasses.is_dataclass(kind):
        names += [field.name for field in dataclasses.fields(kind)]
    return [name for name in dict.fromkeys(names) if not name.startswith(("_", "model_"))]


@cache
def describe_commands():
    """By command, such as `drill run`, its positional arguments and its flags."""
    with patch.object(
        argparse.ArgumentParser, "parse_args", autospec=True, side_effect=SystemExit
    ) as parse:
        main(["--help"])
    return dict(_commands("turnback", parse.call_args.args[0]))


def _commands(name, parser):
    positional, flags = [], {}
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for word, inner in action.choices.items():
                yield from _commands(f"{name} {word}", inner)
        elif not action.option_strings:
            positional.append(_option(action))
        elif not isinstance(action, argparse._HelpAction):
            flags |= dict.fromkeys(action.option_strings, _option(action))
    yield name, {"positional": positional, "flags": flags}


def _option(action):
    return {
        "values": action.nargs,
        "repeats": isinstance(action, argparse._AppendAction),
        "required": action.required,
        "default": repr(action.default),
        "choices": dict.fromkeys(action.choices or (), True),
    }


def _release():
    """An attribute is promised if it is an argument too, or if the docs show it as code."""
    docs = "".join(page.read_text(encoding="utf-8") for page in Path("docs").glob("*.md"))
    code = re.findall(r"```.*?```|`[^`]+`", docs, re.DOTALL)
    shown = set(re.findall(r"\w+", " ".join(code))) - INTERNAL
    names = [f"{each}:{name}" for each in PACKAGES for name in resolve_name(each).__all__]
    for name in (*names, *SHOWN_IN_THE_DOCS):
        described = describe_name(name)
        promised = shown | {argument["name"] for argument in described["arguments"]}
        described["attributes"] = [each for each in described["attributes"] if each in promised]
        yield name, described
    yield from describe_commands().items()


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(described)}" for name, described in _release())
    print("{", ",\n".join(lines), "}", sep="\n")
