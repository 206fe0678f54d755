"""Times and durations as messages show them."""

from typing import SupportsInt

from solver.model.clock import short_clock


def clock(seconds: SupportsInt) -> str:
    """A unit may take its track just before the service day starts; that reads as 00:00."""
    return short_clock(max(int(seconds), 0))


def apart(seconds: SupportsInt) -> str:
    """'20 s after', or '20 s before' for a negative gap."""
    gap = int(seconds)
    return f"{gap} s after" if gap >= 0 else f"{-gap} s before"
