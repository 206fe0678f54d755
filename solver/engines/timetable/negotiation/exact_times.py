"""Exact times for paths whose times are a little out: the earliest that keep their order."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.engines.timetable.graph.line_gaps import line_gaps
from solver.engines.timetable.graph.records import (
    FOREVER,
    NONE,
    RUN,
    STAY,
    TURN,
    EventGraph,
    Paths,
    Records,
    chosen,
)
from solver.model.network.call_table import Ints
from solver.runtime.compiled import entry_point

_MOST_PUT_OFF, _MOST_PASSES = 600, 60  # so that an order that cannot be kept does little harm


@dataclass(frozen=True)
class _Times:
    """Each is `offset` after a node. Node 0 is midnight."""

    node: Ints
    offset: Ints

    def __getitem__(self, at: Ints) -> "_Times":
        return _Times(self.node[at], self.offset[at])


def retimed(graph: EventGraph, steps: Records, lengths: Ints, tolerance: int) -> Paths:
    """The paths that have these `steps`, one after another, with rough times for their starts.

    Two units that clash by more than `tolerance` seconds are left to clash.
    """
    links = chosen(graph.links, steps["link"])
    tail = 1 + np.arange(len(steps))
    head = np.where(links["head"] == NONE, tail, tail + 1)  # paths are whole, or have no steps
    rough = np.append(0, steps["start"])
    earliest = np.append(0, np.maximum(graph.events["earliest"][links["tail"]], links["opens"]))
    latest = np.append(0, np.minimum(graph.events["latest"][links["tail"]], links["closes"]))

    rules = [np.stack([tail, head, links["least"] * (head > tail)])]
    rules.append(np.stack([head, tail, -links["most"]])[:, links["most"] < FOREVER])
    for ahead, behind, gap in (
        *_line_orders(graph, links, tail, rough),
        _station_orders(graph, links, tail, head, rough),
    ):
        gap = gap + ahead.offset - behind.offset
        kept = (rough[ahead.node] + gap <= rough[behind.node] + tolerance) & (behind.node > 0)
        rules.append(np.stack([ahead.node, behind.node, gap])[:, kept])
    table = np.concatenate(rules, axis=1)
    table = table[:, np.argsort(rough[table[0]], kind="stable")]
    _put_off(earliest, np.minimum(latest, rough + _MOST_PUT_OFF), np.ascontiguousarray(table.T))
    steps["start"], steps["end"] = earliest[tail], earliest[head]
    return np.split(steps, np.cumsum(lengths))[:-1]


@entry_point
def _put_off(times: Ints, latest: Ints, rules: Ints) -> None:
    """Each rule has a node, a later one and the least gap between them."""
    for _ in range(_MOST_PASSES):
        changed = False
        for at in range(len(rules)):
            later = rules[at, 1]
            time = min(times[rules[at, 0]] + rules[at, 2], latest[later])
            if time > times[later]:
                times[later], changed = time, True
        if not changed:
            return


def _joined(nodes: Ints, offsets: Ints | int, fixed: Ints) -> _Times:
    return _Times(
        np.append(nodes, np.zeros_like(fixed)),
        np.append(np.broadcast_to(offsets, len(nodes)), fixed),
    )


def _line_orders(
    graph: EventGraph, links: Records, tail: Ints, rough: Ints
) -> Iterator[tuple[_Times, _Times, Ints]]:
    running, fixed = links["kind"] == RUN, graph.fixed_runs
    line, run = (np.append(links[name][running], fixed[name]) for name in ("line", "run"))
    enters = _joined(tail[running], 0, fixed["start"])
    leaves = _joined(tail[running] + 1, 0, fixed["end"])
    order = np.lexsort(
        (
            graph.runs["departure"][run],
            *(rough[at.node] + at.offset for at in (leaves, enters)),
            line,
        )
    )
    for distance in (1, 2):  # a planned gap may let the next but one come closer than a headway
        same = line[order[distance:]] == line[order[:-distance]]
        ahead, behind = order[:-distance][same], order[distance:][same]
        gaps = line_gaps(graph, run[ahead], run[behind])
        yield enters[ahead[~gaps.opposed]], enters[behind[~gaps.opposed]], gaps.entry[~gaps.opposed]
        yield leaves[ahead[gaps.opposed]], enters[behind[gaps.opposed]], gaps.entry[gaps.opposed]
        yield leaves[ahead], leaves[behind], gaps.exit


def _station_orders(
    graph: EventGraph, links: Records, tail: Ints, head: Ints, rough: Ints
) -> tuple[_Times, _Times, Ints]:
    """In a pool of n tracks, each unit comes after the one that is n places before it has gone."""
    inward = (links["pool"] != NONE) & ~links["shares"]
    outward = (links["pool_out"] != NONE) & ~links["shares_out"]
    stays, fixed, shunt = np.isin(links["kind"], (STAY, TURN)), graph.fixed_holds, graph.shunt_time
    pool = np.concatenate([links["pool"][inward], links["pool_out"][outward], fixed["pool"]])
    comes = _joined(
        np.append(tail[inward], head[outward]),
        np.repeat([0, -shunt], [inward.sum(), outward.sum()]),
        fixed["start"],
    )
    goes = _joined(
        np.append(np.where(stays, head, tail)[inward], head[outward]),
        np.append((links["headway"] + shunt * ~stays)[inward], links["headway"][outward]),
        fixed["end"],
    )
    coming, going = (np.lexsort((rough[at.node] + at.offset, pool)) for at in (comes, goes))
    before = np.arange(len(pool)) - graph.capacity[pool[coming]]
    waits = (before >= 0) & (pool[going[np.maximum(before, 0)]] == pool[coming])
    return goes[going[before[waits]]], comes[coming[waits]], np.zeros(waits.sum(), dtype=np.int64)
