"""Routes for a plan that has only tracks."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from solver.engines.micro.layout.route_choice import rerouted, tracks_of
from solver.engines.micro.layout.signal_times import routing_on
from solver.model.network.block_times import Paces
from solver.model.network.call_table import ABSENT
from solver.model.plan import PlanTable, Routing


def with_own_tracks(paces: Paces, plan: PlanTable, usual: Mapping[int, str]) -> PlanTable:
    """Each run gets a route between the plan's tracks, the `usual` one for its row if that fits.

    Only where there is none, tracks change.
    """
    by_tracks: dict[tuple[object, ...], str | None] = {}
    calls, routing = paces.network.calls, [Routing()] * len(plan.station)
    runs = np.flatnonzero(plan.departure != ABSENT)
    tracks = (plan.track[runs], plan.line_track[runs], plan.track[runs + 1])
    kinds = (calls.section[runs], calls.forward[runs], calls.category[calls.train[runs]])
    keys = zip(*(column.tolist() for column in (*tracks, *kinds)), strict=True)
    for row, key in zip(runs.tolist(), keys, strict=True):
        if key not in by_tracks:
            fitting = (route.id for route in paces.routes(row) if tracks_of(route) == key[:3])
            by_tracks[key] = next(fitting, None)
        route = by_tracks[key]
        if row in usual and tracks_of(paces.layout.routes[usual[row]]) == key[:3]:
            route = usual[row]
        if route is not None:
            routing[row] = routing_on(paces, plan, row, route)
    routed = replace(plan, routing=tuple(routing))
    if None not in by_tracks.values():
        return routed
    return rerouted(paces, routed, plan.departure != ABSENT, routed, careful=False)
