"""What a set of pins asks of a plan, gathered by row of the timetable."""

from collections.abc import Sequence

import numpy as np

from solver.model.network.call_table import ABSENT, CallTable, Flags
from solver.model.plan import PlanTable
from solver.model.scenario.pin_rows import PlacedPin, added_for
from solver.model.scenario.pins import (
    CancelPin,
    DivertPin,
    HoldPin,
    KeepPin,
    OrderPin,
    SetBackPin,
    TrackPin,
    TurnPin,
)


class PinRequirements:
    """A run has the row of its departure. Of two pins that contradict, the later one is here."""

    def __init__(self, calls: CallTable, pins: Sequence[PlacedPin]) -> None:
        self.required: Flags = np.zeros(len(calls), dtype=np.bool_)
        self.cancelled: Flags = np.zeros(len(calls), dtype=np.bool_)
        self.turns: dict[int, int] = {}
        self.holds: dict[int, int] = {}
        self.tracks: dict[int, int] = {}
        self.orders: list[tuple[int, int]] = []
        for placed in pins:
            self._add(calls, placed)
        self.cancelled &= calls.departure != ABSENT

    def _add(self, calls: CallTable, placed: PlacedPin) -> None:
        _, pin, row, other = placed
        match pin:
            case KeepPin():
                self.required[row:other] = True
            case CancelPin():
                self.cancelled[row:other] = True
            case TurnPin():
                self.turns[row] = other
                self.required[[row - 1, other]] = self.cancelled[[row, other - 1]] = True
            case HoldPin():
                self.holds[row] = max(pin.until, self.holds.get(row, 0))
                self.required[row] = True
            case TrackPin():
                self.tracks[row] = pin.track
                if calls.arrival[row] == ABSENT or calls.departure[row] == ABSENT:
                    self.required[row - (calls.departure[row] == ABSENT)] = True
            case OrderPin():
                self.orders.append((row, other))
                self.required[[row, other]] = True
            case DivertPin() | SetBackPin():
                self.required[added_for(calls, placed)[:1]] = True


def calls_of(calls: CallTable, pins: Sequence[PlacedPin]) -> Flags:
    """By row: all calls of the trains that these pins name."""
    return np.isin(calls.known_as, calls.train[[row for at in pins for row in (at.row, at.other)]])


def excused_calls(calls: CallTable, pins: Sequence[PlacedPin]) -> Flags:
    """By row: the trains that a pin frees from `max_delay`."""
    return calls_of(calls, [at for at in pins if isinstance(at.pin, KeepPin | HoldPin | DivertPin)])


def is_met(calls: CallTable, plan: PlanTable, placed: PlacedPin) -> bool:
    _, pin, row, other = placed
    left = plan.departure
    match pin:
        case KeepPin():
            return bool((left[row:other] != ABSENT).all())
        case CancelPin():
            return bool((left[row:other] == ABSENT).all())
        case TurnPin():
            starts = plan.arrival[other] == ABSENT and left[other] != ABSENT
            return bool(plan.turns_to[row] == calls.train[other] and starts)
        case HoldPin():
            return bool(left[row] >= pin.until)
        case TrackPin():
            return bool(plan.track[row] == pin.track)
        case OrderPin():
            return bool(ABSENT < left[row] < left[other])
        case DivertPin() | SetBackPin():
            return bool((left[added_for(calls, placed)] != ABSENT).any())
