"""The stretch of time that the Gantt chart and the diagram below it both show."""

from collections.abc import Sequence

from components.figures import frame
from solver.model.network import Network
from solver.model.scenario.disruptions import Disruption

HOUR = 3600
LENGTHS = {3 * HOUR: "3 h", 6 * HOUR: "6 h", 0: "Day"}
USUAL = 6 * HOUR
_STEP = 900
Window = tuple[float, float]


def whole_day(network: Network) -> Window:
    calls = network.calls
    last = int(calls.arrival.max(initial=0))
    first = int(calls.departure.min(initial=last, where=calls.departure >= 0))
    return max(first // _STEP - 2, 0) * _STEP, (last // _STEP + 4) * _STEP


def window(
    network: Network, disruptions: Sequence[Disruption], length: int, start: float | None
) -> Window:
    """From `start`, or else from just before the disruptions, and within the day."""
    first, last = whole_day(network)
    if not length or last - first <= length:
        return first, last
    if start is None:
        start = frame.window_for(network, disruptions)[0] - length / 24
    start = min(max(start // _STEP * _STEP, first), last - length)
    return start, start + length


def start_to_show(network: Network, trains: Sequence[str], seen: Window) -> float | None:
    """Where the window should start to show the trains, or `None` if it has one of them."""
    known = (network.trains[train].calls for train in trains if train in network.trains)
    times = [(calls[0].departure or 0, calls[-1].arrival or 0) for calls in known]
    if not times or any(start < seen[1] and end > seen[0] for start, end in times):
        return None
    return min(times)[0] - (seen[1] - seen[0]) / 3
