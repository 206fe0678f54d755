"""JSON files, read strictly: nothing in them is dropped or guessed."""

import json
import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from itertools import accumulate
from typing import Any

from solver.io import limits
from solver.io.files import check_size
from solver.io.text import decode
from solver.model.errors import InputError

_ESCAPE = re.compile(r"\\.")
_STEPS = {"[": 1, "{": 1, "]": -1, "}": -1}
_BRACKET = re.compile(r"[\[\]{}]")


def parse_document(data: bytes, source: str, kind: str, version: int) -> dict[str, Any]:
    """The object in a JSON file that should hold a `kind` in a format from 1 to `version`."""
    check_size(data, source)
    text, guessed = decode(data, source)
    if guessed:
        raise InputError(f"{source}, line {guessed}: is not UTF-8; save the file as UTF-8")
    if not text.strip():
        raise InputError(f"{source}: is empty; choose a {kind} file")
    if _nests_too_deeply(text):
        raise InputError(
            f"{source}: nests too deeply, by over {limits.MAX_NESTING} brackets; "
            f"choose a {kind} file"
        )
    # As in tables, so that a name with an accent is the same name in both.
    document = _parse_json(unicodedata.normalize("NFC", text), source, _unique_keys)
    if not isinstance(document, dict):
        raise InputError(f"{source}: is not a {kind}; it must hold keys and values in {{ }}")
    # Checked before all else: the keys of a newer format would bury this under other errors.
    found = document.get("format", version)
    if isinstance(found, bool) or found not in [
        known for number in range(1, version + 1) for known in (number, str(number))
    ]:
        raise InputError(
            f"{source}: has format {found!r}, and this Turnback reads {kind} format {version}; "
            "upgrade Turnback, or correct the number"
        )
    return document


def parse_large_json(data: bytes, source: str, kind: str) -> object:
    """A file that a program wrote, where looking for repeated keys would take too long."""
    check_size(data, source)
    if not (text := decode(data, source).text.strip()).startswith(("{", "[")):
        state = "is not JSON" if text else "is empty"
        raise InputError(f"{source}: {state}; choose a {kind} file in JSON, gzipped or not")
    try:
        return _parse_json(text, source, None)
    except RecursionError:
        raise InputError(f"{source}: nests too deeply; choose a {kind} file") from None


def _nests_too_deeply(text: str) -> bool:
    outside_quotes = "".join(_ESCAPE.sub("", text).split('"')[::2])
    depths = accumulate(_STEPS[match[0]] for match in _BRACKET.finditer(outside_quotes))
    return any(depth > limits.MAX_NESTING for depth in depths)


def _parse_json(text: str, source: str, as_object: Callable[[Any], Any] | None) -> object:
    try:
        # NaN and Infinity pass here, to be refused where their field is known.
        return json.loads(text, object_pairs_hook=as_object)
    except json.JSONDecodeError as error:
        place = f"{source}, line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: is not valid JSON; {_syntax_fix(error)}") from None
    except InputError as error:
        raise InputError(f"{source}: {problem}" for problem in error.problems) from None
    except ValueError:
        raise InputError(f"{source}: holds an endless number; choose another file") from None


def _syntax_fix(error: json.JSONDecodeError) -> str:
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :].strip()
    if not rest or error.msg.startswith("Unterminated"):
        return "it ends too soon, so close its brackets or copy the whole file again"
    if "trailing comma" in error.msg or (before.endswith(",") and rest[0] in "]}"):
        return "remove the comma before the closing bracket"
    if rest[0] in "'‘’“”„":
        return 'use straight double quotes (")'
    if rest[0] in "/#":
        return "remove the comment"
    if error.msg == "Extra data":
        return "remove what follows the last closing bracket"
    return f"check the quotes, commas and brackets near {rest.splitlines()[0][:20]!r}"


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries = dict(pairs)
    if len(entries) < len(pairs):
        counts = Counter(key for key, _ in pairs)
        raise InputError(
            f"the key {key!r} is given twice in one {{ }}; keep one"
            for key, count in counts.items()
            if count > 1
        )
    return entries
