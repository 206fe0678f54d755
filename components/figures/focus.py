"""Where the charts should look when a row or a train is chosen."""

from collections.abc import Iterable, Sequence

from components.figures import corridors
from components.figures import frame as framing
from components.figures.frame import Frame, within_service
from components.figures.incident import incident_on, place_of
from components.figures.view import kilometres
from components.text.rows import Focus
from solver.model.network import Network
from solver.model.scenario.disruptions import Disruption

CLOSE_UP, CLOSE_STATIONS = 6 * 60, 3
"""The seconds on each side of a conflict, and the most stations around it."""
ALL = (0, float("inf"))


def focused(network: Network, frame: Frame, focus: Focus) -> Frame:
    """A second click on the same row lets the other trains back in."""
    if frame["selected"] == focus["trains"]:
        return {**frame, "selected": []}
    corridor, stretch = tuple(frame["corridor"]), None
    if set(focus["stations"]) <= set(corridor):
        stretch = framing.widened(network, frame, focus["stations"])
    else:
        needed = corridors.until_it_returns(focus["stations"])
        corridor = corridors.best_for(network, [needed, focus["route"]])
    start, end = focus["times"]
    window = within_service(network, framing.around(start - 600, end + 600))
    return framing.new_frame(corridor, window, focus["trains"], stretch)


def close_up(frame: Frame, focus: Focus) -> Frame:
    """Just those stations and minutes, the same way up as before."""
    corridor, before = focus["stations"], frame["corridor"]
    places = [before.index(station) for station in corridor if station in before]
    start, end = focus["times"]
    window = max(0, start - CLOSE_UP), end + CLOSE_UP
    return framing.new_frame(
        corridor[:: 1 if places == sorted(places) else -1], window, focus["trains"]
    )


def fitted(
    network: Network, frame: Frame, disruptions: Sequence[Disruption], turns: Iterable[str] = ()
) -> Frame:
    """On the disruptions, and on the stations where a plan `turns` its trains."""
    corridor, places = tuple(frame["corridor"]), [place_of(network, at) for at in disruptions]
    if places and not any(set(place) <= set(corridor) for place in places):
        corridor = tuple(framing.opening_frame(network, disruptions)["corridor"])
    elif len(corridor) <= CLOSE_STATIONS:
        corridor = corridors.best_for(network, [corridor, *places])
    incident = incident_on(network, corridor, disruptions)
    stretch = framing.stretch_over(network, corridor, incident and {*incident, *turns})
    window = within_service(network, framing.window_for(network, disruptions))
    return framing.new_frame(corridor, window, stretch=stretch)


def on_train(network: Network, frame: Frame, window: Sequence[float], train: str) -> Frame:
    """The charts move only if the train is out of sight."""
    calls = network.trains[train].calls
    route = [call.station for call in calls]
    times = [call.arrival or call.departure or 0 for call in calls]
    km, (top, bottom) = kilometres(network, tuple(frame["corridor"])), frame.get("stretch") or ALL
    shown = [at for at in route if at in km]
    here = [time for time, at in zip(times, route, strict=True) if at in km]
    in_time = len(here) > 1 and here[0] < window[1] and here[-1] > window[0]
    if in_time and min(km[at] for at in shown) < bottom and max(km[at] for at in shown) > top:
        return {**frame, "selected": [train]}
    stations, span = (shown, here) if len(here) > 1 else (route, times)
    focus = Focus(trains=[train], stations=stations, route=route, times=[span[0], span[-1]])
    return focused(network, {**frame, "selected": []}, focus)


def main_station(
    network: Network,
    stations: Iterable[str],
    disruptions: Sequence[Disruption] = (),
    chosen: str | None = None,
) -> str:
    """The `chosen` one, or else one where trains turn beside a blockage, or else the largest."""
    if chosen and chosen in network.stations:
        return chosen
    beside = {at for each in disruptions for at in getattr(each, "between", ())}

    def importance(station: str) -> tuple[bool, int]:
        place = network.stations[station]
        return station in beside and place.turn, place.tracks

    return max(stations, key=importance)
