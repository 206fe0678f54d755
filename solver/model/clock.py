"""Clock times: whole seconds after the midnight that starts the service day."""

import re

LAST_HOUR = 71
_CLOCK = re.compile(r"([0-9]{1,2}):([0-5][0-9])(?::([0-5][0-9]))?")


def parse_clock(text: str) -> int:
    """Read `HH:MM` or `HH:MM:SS`. Hours may pass 24."""
    match = _CLOCK.fullmatch(text.strip())
    if match is None or int(match[1]) > LAST_HOUR:
        raise ValueError(f"{text!r} is not a time; write HH:MM or HH:MM:SS, such as 08:06")
    return int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3] or 0)


def duration(seconds: int) -> str:
    """Such as "45 s", "3 min 20 s" or "1 h 30 min"."""
    parts = ((seconds // 3600, "h"), (seconds // 60 % 60, "min"), (seconds % 60, "s"))
    return " ".join(f"{amount} {unit}" for amount, unit in parts if amount) or "0 min"


def format_clock(seconds: int) -> str:
    """Write `HH:MM:SS`."""
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def short_clock(seconds: int) -> str:
    """Write `HH:MM`, with the seconds only where there are any."""
    return format_clock(seconds).removesuffix(":00")
