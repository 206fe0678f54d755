"""The candidate times of events, and the ways to take each link between them.

An event is priced at one of its time points. A release time is a point that is worth waiting for,
because a track comes free there. A point stands for all times from its own up to the next release
time, so every true plan maps to points that cost no more and hold no more.
"""

from dataclasses import dataclass, fields

import numpy as np

from solver.engines.timetable.graph.records import (
    APPEAR,
    NONE,
    STABLE,
    TURN,
    YARD_TURN,
    EventGraph,
    Records,
)
from solver.model.network.call_table import Flags, Floats, Ints
from solver.runtime.arrays import by_field, distinct, spans
from solver.runtime.highs import PROOF_TOLERANCE

TIME_BITS = 25
_TIME_OFFSET = 1 << 20  # holds can start before midnight


def pack(owner: Ints, time: Ints) -> Ints:
    """Keys that sort by owner, then by time."""
    return (owner << TIME_BITS) + time + _TIME_OFFSET


def unpack(keys: Ints) -> tuple[Ints, Ints]:
    return keys >> TIME_BITS, (keys & ((1 << TIME_BITS) - 1)) - _TIME_OFFSET


@dataclass(frozen=True)
class Arcs:
    """Links between two time points: the model's variables.

    Their tail is from `start` to `start_by`, and their head from `end` to `end_by`.
    """

    link: Ints
    tail: Ints  # index of the time point
    head: Ints
    start: Ints
    start_by: Ints
    end: Ints
    end_by: Ints
    waits: Flags  # for a release time, rather than getting on as soon as it can
    cost: Floats

    @classmethod
    def exact(cls, steps: Records) -> "Arcs":
        """Steps as arcs that stand on no time points."""
        none, start, end = np.full(len(steps), NONE), steps["start"], steps["end"]
        return cls(
            steps["link"], none, none, start, start, end, end, none > 0, np.zeros(len(steps))
        )

    def __add__(self, other: "Arcs") -> "Arcs":
        names = [field.name for field in fields(self)]
        return Arcs(*(np.append(getattr(self, name), getattr(other, name)) for name in names))

    def __len__(self) -> int:
        return len(self.link)

    def __getitem__(self, chosen: Ints | Flags) -> "Arcs":
        return Arcs(*(getattr(self, field.name)[chosen] for field in fields(self)))


def _bonus_for_plainness(graph: EventGraph) -> Floats:
    """Breaks ties towards planned turns. As a bonus, not a penalty, it keeps the bound true."""
    links = graph.links
    plain = np.isin(links["kind"], (TURN, YARD_TURN, STABLE, APPEAR)) & links["planned"]
    return plain * (PROOF_TOLERANCE / 2 / max(1, len(np.unique(links["tail"][plain]))))


class TimePoints:
    def __init__(self, graph: EventGraph) -> None:
        self.links, self.events = by_field(graph.links), by_field(graph.events)
        self.latest = self.events["latest"].copy()
        reward = np.where(
            self.links["run"] == NONE, 0, graph.runs["cancel_cost"][self.links["run"]]
        )
        self.link_cost = self.links["cost"] - reward - _bonus_for_plainness(graph)
        self.releases = self.keys = pack(np.arange(len(graph.events)), self.events["earliest"])
        self.add_releases(self.links["tail"], self.links["opens"])

    def add_releases(self, events: Ints, times: Ints) -> None:
        keys = self._within_windows(events, times)
        self.releases = distinct(np.append(self.releases, keys))
        self.add_points(events, times)

    def add_points(self, events: Ints, times: Ints) -> None:
        self.keys = distinct(np.append(self.keys, self._within_windows(events, times)))

    def arcs(self, usable: Ints) -> Arcs:
        """Every way to take the `usable` links."""
        links, (event, time) = self.links, unpack(self.keys)
        release_event, release_time = unpack(np.append(self.releases, -1))
        next_release = np.searchsorted(self.releases, self.keys, side="right")
        until = np.where(
            release_event[next_release] == event, release_time[next_release] - 1, self.latest[event]
        )
        until = np.minimum(until, self.latest[event])
        first_point = np.searchsorted(event, np.arange(len(self.latest) + 1))

        owner, tail = spans(
            first_point[links["tail"][usable]], first_point[links["tail"][usable] + 1]
        )
        link = usable[owner]
        to, ends_path = links["head"][link], links["head"][link] == NONE
        start, start_by = time[tail], np.minimum(until[tail], links["closes"][link])
        soonest = np.maximum(start + links["least"][link], self.events["earliest"][to])
        last = np.minimum(start_by + links["most"][link], self.latest[to])
        last = np.minimum(last, links["ends_by"][link])
        possible = (
            (links["opens"][link] <= start) & (start <= start_by) & (ends_path | (soonest <= last))
        )

        direct, linked = np.flatnonzero(possible), np.flatnonzero(possible & ~ends_path)
        owner, release = spans(
            np.searchsorted(self.releases, pack(to[linked], soonest[linked]), side="right"),
            np.searchsorted(self.releases, pack(to[linked], last[linked]), side="right"),
        )
        way = np.concatenate([direct, linked[owner]])
        link, to, ends_path = link[way], to[way], ends_path[way]
        end = np.concatenate([soonest[direct], release_time[release]])
        head = np.searchsorted(self.keys, pack(to, end), side="right") - 1
        end_by = np.minimum(last[way], until[head])
        delay = self.events["weight"][to] * (end - self.events["planned"][to])
        return Arcs(
            link=link,
            tail=tail[way],
            head=np.where(ends_path, NONE, head),
            start=np.where(
                ends_path, start[way], np.maximum(start[way], end - links["most"][link])
            ),
            start_by=np.where(
                ends_path, start_by[way], np.minimum(start_by[way], end_by - links["least"][link])
            ),
            end=np.where(ends_path, start[way], end),
            end_by=np.where(ends_path, start_by[way], end_by),
            waits=np.arange(len(way)) >= len(direct),
            cost=self.link_cost[link] + np.where(ends_path, 0, delay),
        )

    def pass_down(self, events: Ints, times: Ints, used: Arcs) -> None:
        """Add these times as points, with the later ones that they cause along the `used` arcs."""
        order = np.lexsort((used.end, used.link))
        order = order[self.links["head"][used.link[order]] != NONE]
        link, first = np.unique(used.link[order], return_index=True)
        tail, head, least = (self.links[name][link] for name in ("tail", "head", "least"))
        reached, found = used.end[order[first]], [pack(events, times)]
        for _ in range(len(link)):
            owner, at = spans(
                np.searchsorted(tail, events), np.searchsorted(tail, events, side="right")
            )
            times = times[owner] + least[at]
            later = (times > reached[at]) & (times <= self.latest[head[at]])
            if not later.any():
                break
            found.append(distinct(pack(head[at][later], times[later])))
            events, times = unpack(found[-1])
        self.add_points(*unpack(np.concatenate(found)))

    def _within_windows(self, events: Ints, times: Ints) -> Ints:
        inside = (self.events["earliest"][events] < times) & (times <= self.latest[events])
        return pack(events[inside], times[inside])
