"""A course: one route after another along a corridor, which a blocking-time diagram follows."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.engines.micro.layout.blocking_times import BlockingTimes
from solver.model.network import Network
from solver.model.network.layout import Route

Step = tuple[str, str]


class Heading(NamedTuple):
    """Down the corridor or up it. `lane` counts that direction's line tracks from 0."""

    down: bool = True
    lane: int = 0


class Course(NamedTuple):
    """If it is a `train`'s, the usual routes fill in where that train does not run."""

    routes: tuple[Route, ...]
    heading: Heading
    train: str | None = None


def headings(times: BlockingTimes, corridor: Sequence[str]) -> dict[Heading, int]:
    """Those that the layout has routes for, each with the number of its own line track."""
    network, layout = times.paces.network, times.paces.layout
    return {
        Heading(down, lane): track
        for down in (True, False)
        for step in _steps(corridor, down)
        for lane, track in enumerate(_own_tracks(network, step))
        if any(route.line_track == track for route in layout.routes_from(*step))
    }


def _line_tracks(network: Network, corridor: Sequence[str], heading: Heading) -> dict[Step, int]:
    """Where the line has fewer tracks, the heading takes the last that there is."""
    own = {step: _own_tracks(network, step) for step in _steps(corridor, heading.down)}
    return {step: tracks[min(heading.lane, len(tracks) - 1)] for step, tracks in own.items()}


def usual_course(times: BlockingTimes, corridor: Sequence[str], heading: Heading) -> Course:
    """Where the corridor lacks `heading`, it takes one that is there."""
    if heading not in (offered := headings(times, corridor)):
        heading = min(offered, key=lambda at: (at.down != heading.down, at.lane), default=heading)
    return Course(_joined_up(times, corridor, heading, {}), heading)


def course_of(
    times: BlockingTimes, corridor: Sequence[str], train: str, moment: float
) -> Course | None:
    """`None` if it keeps off the corridor. If it goes both ways, the way it goes at `moment`."""
    calls, steps = times.paces.network.calls, {*_steps(corridor, True), *_steps(corridor, False)}
    rows = np.flatnonzero(calls.train == calls.train_ids.index(train)).tolist()
    rows.sort(key=lambda row: abs(times.plan.departure[row] - moment))
    routes = [route for row in rows if (route := route_of(times, row)) and _ends(route) in steps]
    if not routes:
        return None
    heading = Heading(down=_ends(routes[0]) in _steps(corridor, True))
    own = {_ends(route): route for route in reversed(routes)}
    return Course(_joined_up(times, corridor, heading, own), heading, train)


def route_of(times: BlockingTimes, row: int) -> Route | None:
    """Of the run that leaves a call, unless that is cancelled."""
    routing = times.plan.routing
    return times.paces.layout.routes.get(routing[row].route or "") if routing else None


def _joined_up(
    times: BlockingTimes, corridor: Sequence[str], heading: Heading, given: Mapping[Step, Route]
) -> tuple[Route, ...]:
    """The busiest routes, each starting on the track at which the one before ends."""
    tracks = _line_tracks(times.paces.network, corridor, heading)
    offered = {step: times.paces.layout.routes_from(*step) for step in tracks}
    offered |= {step: [route] for step, route in given.items() if step in offered}
    network, routing = times.paces.network, times.plan.routing or ()
    along = np.isin(
        network.calls.section, [network.neighbours[one][other] for one, other in tracks]
    )
    used = Counter(routing[row].route for row in np.flatnonzero(along).tolist())
    # By the track reached: the breaks, the runs on another line track, and minus the trains.
    best: dict[int | None, tuple[tuple[int, int, int], tuple[Route, ...]]] = {None: ((0, 0, 0), ())}
    for step, routes in offered.items():
        ways = [
            (
                (
                    breaks + (track not in (None, route.from_track)),
                    astray + (route.line_track != tracks[step]),
                    idle - used[route.id],
                ),
                (*before, route),
            )
            for track, ((breaks, astray, idle), before) in best.items()
            for route in routes
        ]
        ways.sort(key=lambda way: way[0])
        best = {way[1][-1].to_track: way for way in reversed(ways)} or best
    return min(reversed(best.values()), key=lambda way: way[0])[1]


def _steps(corridor: Sequence[str], down: bool) -> list[Step]:
    return list(pairwise(corridor if down else corridor[::-1]))


def _ends(route: Route) -> Step:
    return route.origin, route.destination


def _own_tracks(network: Network, step: Step) -> list[int]:
    section = network.section(*step)
    return list(range(1 if section.origin == step[0] else 2, section.tracks + 1, 2)) or [1]
