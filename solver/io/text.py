"""Bytes to text, for whichever editor or spreadsheet saved them."""

import codecs
from typing import NamedTuple

from solver.model.errors import InputError

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


class Decoded(NamedTuple):
    """`guessed` is the first line whose reading rests on a guessed code page, from 1."""

    text: str
    guessed: int | None = None


def decode(data: bytes, source: str) -> Decoded:
    """Read Unicode in any form, and other text as Windows-1252."""
    marked = _marked_encoding(data)
    try:
        decoded = Decoded(data.decode(marked or "utf-8"))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        legacy = None if marked else _as_legacy(data)
        if legacy is None:
            raise InputError(
                f"{source}, line {line}: is cut short, damaged or in an unknown encoding; "
                "save it again as UTF-8"
            ) from None
        decoded = Decoded(legacy, line)
    if "\0" in decoded.text:
        raise InputError(f"{source}: is not a text file; save it as text in UTF-8")
    # Joined files carry a byte-order mark each, and DOS tools end a file with Ctrl+Z.
    return decoded._replace(text=decoded.text.replace("\ufeff", "").rstrip("\x1a"))


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero beside each ASCII letter.
    even, odd = data[0:8:2], data[1:8:2]
    if len(odd) == 4 and all(even) and not any(odd):
        return "utf-16-le"
    if len(odd) == 4 and all(odd) and not any(even):
        return "utf-16-be"
    return None


def _as_legacy(data: bytes) -> str | None:
    if not data.decode("utf-8", "ignore").isascii():
        return None  # partly UTF-8, so any code page would garble that part
    try:
        return data.decode("cp1252")
    except UnicodeDecodeError:
        return None
