"""The names that users give to what they save."""

import unicodedata

from solver.model.errors import InputError

LONGEST_NAME = 80


def tidy_name(typed: str, what: str) -> str:
    """Compare two of these by their `casefold()`."""
    name = unicodedata.normalize("NFC", " ".join(typed.split()))
    if not 0 < len(name) <= LONGEST_NAME or any(unicodedata.category(c) == "Cs" for c in name):
        raise InputError(f"Give {what} a name of 1 to {LONGEST_NAME} characters.")
    return name
