"""The next or previous train on the chart, for those who use the keyboard."""

from collections.abc import Collection, Sequence

import numpy as np

from solver.model.network import Network


def trains_in_sight(
    network: Network, stations: Collection[str], window: Sequence[float], lines: Collection[str]
) -> list[str]:
    """In the order in which they are first due at one of `stations` within the `window`."""
    calls = network.calls
    here = [at for at, station in enumerate(calls.station_ids) if station in stations]
    times = np.maximum(calls.arrival, calls.departure)
    rows = np.flatnonzero(
        np.isin(calls.station, here) & (times >= window[0]) & (times <= window[1])
    )
    in_order = calls.train[rows[np.argsort(times[rows], kind="stable")]].tolist()
    trains = (calls.train_ids[train] for train in dict.fromkeys(in_order))
    return [train for train in trains if not lines or network.trains[train].line in lines]


def stepped(trains: Sequence[str], selected: Sequence[str], step: int) -> list[str]:
    """The new selection. It goes round, and starts at the first or the last."""
    if not trains:
        return list(selected)
    if selected and selected[0] in trains:
        return [trains[(trains.index(selected[0]) + step) % len(trains)]]
    return [trains[0 if step > 0 else -1]]
