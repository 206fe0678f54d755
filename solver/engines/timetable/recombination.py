"""The best of two plans: where they differ in separate places, each place takes the cheaper."""

import numpy as np

from solver.engines.timetable.graph.records import (
    NONE,
    RUN,
    STAY,
    TURN,
    EventGraph,
    Paths,
    Records,
    all_steps,
    chosen,
)
from solver.model.network.call_table import Flags, Ints
from solver.runtime.arrays import components, overlaps


def recombined(graph: EventGraph, best: Paths, other: Paths, apart: bool) -> Paths | None:
    """`best`, with each part of `other` that is cheaper. `None` if there is no such part.

    Parts that are `apart` do not even meet on a track, so the result is a plan. Otherwise they
    only share no unit, and the result may have clashes.
    """
    own, given = all_steps(best), all_steps(other)
    common, also = _common(own, given), _common(given, own)
    steps = np.concatenate([own[~common], given[~also]])
    is_given = np.arange(len(steps)) >= np.count_nonzero(~common)
    links = chosen(graph.links, steps["link"])
    pairs = [_at_one_call(graph, links), *([_on_one_track(graph, links, steps, is_given)] * apart)]
    part = components(len(steps), *np.concatenate(pairs, axis=1))
    gain = np.bincount(part, np.where(is_given, -1, 1) * graph.step_costs(steps))
    if not (taken := gain[part] > 1e-6).any():
        return None
    steps = np.concatenate([own[common], steps[taken == is_given]])
    leaving = np.full(len(graph.events) + 1, NONE)
    leaving[graph.links["tail"][steps["link"]]] = np.arange(len(steps))
    following = leaving[graph.links["head"][steps["link"]]].tolist()
    paths = []
    for step in leaving[graph.units].tolist():
        path = []
        while step != NONE:
            path.append(step)
            step = following[step]
        paths.append(steps[path])
    return paths


def _common(steps: Records, others: Records) -> Flags:
    if not len(others):
        return np.zeros(len(steps), dtype=np.bool_)
    order = np.argsort(others["link"])
    at = order[np.minimum(np.searchsorted(others["link"][order], steps["link"]), len(order) - 1)]
    return others[at] == steps


def _at_one_call(graph: EventGraph, links: Records) -> Ints:
    step, event = np.tile(np.arange(len(links)), 2), np.append(links["tail"], links["head"])
    step, call = step[event != NONE], graph.events["row"][event[event != NONE]]
    order = np.argsort(call)
    same = call[order[1:]] == call[order[:-1]]
    return np.stack([step[order[:-1][same]], step[order[1:][same]]])


def _on_one_track(graph: EventGraph, links: Records, steps: Records, is_given: Flags) -> Ints:
    running, throughout = links["kind"] == RUN, np.isin(links["kind"], (RUN, STAY, TURN))
    after = np.maximum(links["headway"], graph.crossing * running)
    track = np.append(
        np.where(running, len(graph.capacity) + links["line"], links["pool"]), links["pool_out"]
    )
    start = np.append(steps["start"], steps["end"] - graph.shunt_time)
    end = np.append(
        np.where(throughout, steps["end"], steps["start"] + graph.shunt_time), steps["end"]
    )
    held, step = np.flatnonzero(track != NONE), np.tile(np.arange(len(links)), 2)
    pairs = step[
        held[np.stack(overlaps(track[held], start[held], (end + np.tile(after, 2))[held]))]
    ]
    return pairs[:, is_given[pairs[0]] != is_given[pairs[1]]]
