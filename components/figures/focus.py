"""Where the charts should look when a row or a train is chosen."""

from collections.abc import Iterable, Sequence

from components.figures import corridors
from components.figures import frame as framing
from components.figures.frame import Frame
from components.text.rows import Focus
from solver.model.network import Network
from solver.model.scenario.disruptions import Disruption

CLOSE_UP, CLOSE_STATIONS = 6 * 60, 3
"""The seconds on each side of a conflict, and the most stations around it."""


def focused(network: Network, frame: Frame, focus: Focus) -> Frame:
    """A second click on the same row lets the other trains back in."""
    if frame["selected"] == focus["trains"]:
        return {**frame, "selected": []}
    corridor = tuple(frame["corridor"])
    if not set(focus["stations"]) <= set(corridor):
        needed = corridors.until_it_returns(focus["stations"])
        corridor = corridors.best_for(network, [needed, focus["route"]])
    start, end = focus["times"]
    window = within_service(network, framing.around(start - 600, end + 600))
    return framing.new_frame(corridor, window, focus["trains"])


def close_up(frame: Frame, focus: Focus) -> Frame:
    """Just those stations and minutes, the same way up as before."""
    corridor, before = focus["stations"], frame["corridor"]
    places = [before.index(station) for station in corridor if station in before]
    start, end = focus["times"]
    window = max(0, start - CLOSE_UP), end + CLOSE_UP
    return framing.new_frame(
        corridor[:: 1 if places == sorted(places) else -1], window, focus["trains"]
    )


def fitted(network: Network, frame: Frame, disruptions: Sequence[Disruption]) -> Frame:
    """The times of all the disruptions, on a corridor that is no longer a close-up."""
    corridor = tuple(frame["corridor"])
    if len(corridor) <= CLOSE_STATIONS:
        places = [framing.place_of(network, each) for each in disruptions]
        corridor = corridors.best_for(network, [corridor, *places])
    return framing.new_frame(
        corridor, within_service(network, framing.window_for(network, disruptions))
    )


def on_train(network: Network, frame: Frame, window: Sequence[float], train: str) -> Frame:
    """The charts move only if the train is out of sight."""
    calls = network.trains[train].calls
    route = [call.station for call in calls]
    times = [call.arrival or call.departure or 0 for call in calls]
    here = [time for time, at in zip(times, route, strict=True) if at in frame["corridor"]]
    if len(here) > 1 and here[0] < window[1] and here[-1] > window[0]:
        return {**frame, "selected": [train]}
    stations, span = (frame["corridor"], here) if len(here) > 1 else (route, times)
    focus = Focus(trains=[train], stations=stations, route=route, times=[span[0], span[-1]])
    return focused(network, {**frame, "selected": []}, focus)


def within_service(network: Network, window: Sequence[float]) -> tuple[float, float]:
    """A timetable of a few minutes gets a window of a few minutes."""
    last = int(network.calls.arrival.max(initial=0))
    first = int(network.calls.departure.min(initial=last, where=network.calls.departure >= 0))
    if 2 * (last - first) > window[1] - window[0]:
        return window[0], window[1]
    spare = max(60, (last - first) // 4)
    return first - spare, last + 2 * spare


def main_station(
    network: Network, stations: Iterable[str], disruptions: Sequence[Disruption] = ()
) -> str:
    """One where trains turn beside a blockage, or else the largest."""
    beside = {at for each in disruptions for at in getattr(each, "between", ())}

    def importance(station: str) -> tuple[bool, int]:
        place = network.stations[station]
        return station in beside and place.turn, place.tracks

    return max(stations, key=importance)
