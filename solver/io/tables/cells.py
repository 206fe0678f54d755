"""The text of one cell as a number, a time or a yes or no. A `ValueError` says how to fix it."""

import re
from functools import lru_cache

from solver.model.clock import LAST_HOUR

_YES = frozenset({"yes", "y", "true", "1", "1.0", "x", "✓", "ja", "waar", "wahr", "oui", "vrai"})
_NO = frozenset({"no", "n", "false", "0", "0.0", "nee", "nein", "onwaar", "falsch", "non", "faux"})
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]{1,2})?", re.IGNORECASE)
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
TWO_WAY_METRES = re.compile(r"[1-9][0-9]?[.,][0-9]{3}")
_SHARE_OF_A_DAY = re.compile(r"0[.,][0-9]+")
_DIGIT_GAP = re.compile(r"(?<=[0-9])[\s'’](?=[0-9]{3}\b)")
_TIME = re.compile(
    r"(?P<hour>[0-9]{1,2})[:.h](?P<minute>[0-5][0-9])(?:[:.](?P<second>[0-5][0-9])(?:[.,]0+)?)?"
    r"(?:\s*(?P<half>[ap])\.?m\.?)?",
    re.IGNORECASE,
)


class PlainNumber(str):
    """A workbook cell that holds a number with a fraction, and is not formatted as a time."""


def number(text: str) -> float:
    """A point or a comma is the decimal mark: no angle or number of km here reaches a thousand."""
    plain = _DIGIT_GAP.sub("", text).replace("−", "-").replace(",", ".")
    if not _NUMBER.fullmatch(plain):
        raise ValueError(f"{text!r} is not a number; write one such as 6.1, without a unit")
    return float(plain)


def metres(text: str) -> float:
    """A track section may be 1.2 m long or 1200 m, so 1.200 is refused."""
    if TWO_WAY_METRES.fullmatch(text) and not isinstance(text, PlainNumber):
        raise ValueError(f"{text!r} can be read in two ways; write metres as 1200 or 1.2")
    return number(text)


def share(text: str) -> float:
    """0.05 or 5%."""
    return number(text[:-1].rstrip()) / 100 if text.endswith("%") else number(text)


def whole_number(text: str) -> int:
    if _THOUSANDS.fullmatch(text):
        raise ValueError(f"{text!r} can be read in two ways; write it without a point or comma")
    try:
        if (value := number(text)).is_integer():
            return int(value)
    except ValueError:
        pass
    raise ValueError(f"{text!r} is not a whole number; write digits only")


@lru_cache(maxsize=64)
def yes_or_no(text: str) -> bool:
    if (word := text.casefold()) not in _YES and word not in _NO:
        raise ValueError(f"{text!r} is neither yes nor no; write one of those")
    return word in _YES


@lru_cache(maxsize=2**17, typed=True)
def time(text: str) -> int:
    """Seconds after midnight, from 08:06, 8:06:30, 08.06, 8h06 or 8:06 AM."""
    # A spreadsheet counts time in days, so its 0.25 is 06:00; a person's may be 00:25.
    if isinstance(text, PlainNumber) or _SHARE_OF_A_DAY.fullmatch(text):
        raise ValueError(
            f"{text} could be a time or a share of a day; write it as 08:06, "
            "or format the cell as a time"
        )
    match = _TIME.fullmatch(text)
    if match is None or int(match["hour"]) > (12 if match["half"] else LAST_HOUR):
        raise ValueError(
            f"{text!r} is not a time; write HH:MM or HH:MM:SS, such as 08:06, "
            "and 24:10 for ten past midnight"
        )
    hour = int(match["hour"])
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] in "pP" else 0)
    return hour * 3600 + int(match["minute"]) * 60 + int(match["second"] or 0)
