"""The words for a railway as it is running: its state, its alerts and its stranded trains."""

import numpy as np

from components.text.words import counted, describe, duration, minute, span
from solver.analysis.differences import Difference
from solver.analysis.stranded import StrandedTrain, list_stranded_trains
from solver.io.realtime import Reading
from solver.io.realtime.alerts import Alert
from solver.model.network import Network
from solver.model.network.call_table import ABSENT
from solver.model.network.network import station_name
from solver.model.plan import Plan
from solver.model.scenario.running import LATE_FROM, running_so_far


def state_text(network: Network, reading: Reading) -> str:
    """Such as "At 08:10: 16 trips, 5 late by up to 42 min"."""
    running = running_so_far(network, reading.scenario)
    assert running is not None
    calls = network.calls
    due = np.column_stack([calls.arrival, calls.departure])
    late = np.where(running.forecasts == ABSENT, 0, running.forecasts - due).max(axis=1)
    parts = [counted(reading.trips, "trip")]
    if count := len(np.unique(calls.train[late >= LATE_FROM])):
        parts.append(f"{count:,} late by up to {duration(int(late.max()) // 60 * 60)}")
    if count := len(np.unique(calls.train[running.cancelled & (calls.departure >= running.clock)])):
        parts.append(f"{count:,} cancelled wholly or in part")
    return f"At {minute(running.clock)}: {', '.join(parts)}."


def alert_text(network: Network, alert: Alert) -> str:
    if alert.disruption is None:
        return f"“{alert.text}”"
    what, where, when = describe(network, alert.disruption)
    return f"“{alert.text}” This may be: {what.lower()}, {where}, {when}."


def stranded_lines(network: Network, plan: Plan, most: int | None = None) -> list[str]:
    stands = list_stranded_trains(network, plan)
    lines = [stranded_text(network, stand) for stand in stands[:most]]
    if more := len(stands) - len(lines):
        lines[-1] += f"; and so {more:,} more, for less long"
    return lines


def stranded_text(network: Network, stand: StrandedTrain) -> str:
    place = f"at {station_name(network, stand.station)}"
    if stand.towards is not None:
        place = f"on the line, {span(network, stand.station, stand.towards)}"
    elif not stand.at_platform:
        place += ", away from a platform"
    length = duration(round(stand.seconds / 60) * 60)
    return (
        f"{stand.number} stands for {length} {place}, {minute(stand.start)} to {minute(stand.end)}"
    )


def change_text(network: Network, change: Difference) -> str:
    first, last = change.stations[0], change.stations[-1]
    is_stretch = change.kind == "cancellation"
    place = span(network, first, last) if is_stretch else station_name(network, first)
    new, old = (words.replace(f" at {place}", "") for words in (change.other, change.one))
    return (
        f"{change.trains[0]}, {place}: {new[0].lower()}{new[1:]}. Was: {old[0].lower()}{old[1:]}."
    )
