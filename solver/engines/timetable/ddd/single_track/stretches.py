"""The stretches of single-track working in an event graph, on which no two trains can cross."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.engines.timetable.ddd.single_track.best_sequence import MOST_TRAINS, Queue
from solver.engines.timetable.graph.line_gaps import line_gaps, safe_headways
from solver.engines.timetable.graph.records import FOREVER, RUN, STAY, EventGraph
from solver.model.network.call_table import Flags, Ints
from solver.runtime.arrays import spans

_SLOTS_A_PASSAGE = 6
_SHORTEST_SLOT, _LONGEST_WAIT = 5, 2700  # seconds
_FEWEST_TRAINS = 4  # rows for pairs are enough for fewer


class Stretch(NamedTuple):
    """Train `train[k]` of the queue enters by `link[k]`. The links are in order."""

    queue: Queue
    link: Ints
    train: Ints

    def halves(self) -> Iterator["Stretch"]:
        """The earlier trains and the later ones, where there are enough of them."""
        trains = len(self.queue.earliest)
        for first, end in ((0, trains // 2), (trains // 2, trains)):
            if end - first >= _FEWEST_TRAINS:
                own = (first <= self.train) & (self.train < end)
                yield Stretch(self.queue.part(first, end), self.link[own], self.train[own] - first)


class _Passage(NamedTuple):
    """A train that takes one of `links` must go on over `places`: line, pool, line and so on."""

    links: Ints
    places: tuple[int, ...]
    runs: list[int]
    seconds: int


def stretches(graph: EventGraph) -> Iterator[Stretch]:
    links, sharing = graph.links, defaultdict[tuple[int, ...], list[_Passage]](list)
    running = links["kind"] == RUN
    on_single_track = running & np.isin(links["line"], links["line"][running & ~links["planned"]])
    two_way = np.flatnonzero(on_single_track)
    two_way = two_way[links["opens"][two_way] <= graph.events["earliest"][links["tail"][two_way]]]
    starts = defaultdict[tuple[int, int], list[int]](list)
    for link, run, line in zip(
        two_way.tolist(),
        links["run"][two_way].tolist(),
        links["line"][two_way].tolist(),
        strict=True,
    ):
        starts[run, line].append(link)
    inside = set[tuple[int, int]]()
    for start in sorted(starts):  # a train's runs are numbered in its order
        if start not in inside:
            passage = _passage(graph, np.array(starts[start]), on_single_track)
            inside.update(zip(passage.runs, passage.places[::2], strict=True))
            if not (graph.runs["tangled"] | graph.runs["seen"])[passage.runs].any():
                sharing[min(passage.places, passage.places[::-1])].append(passage)
    for passages in sharing.values():
        passages.sort(key=lambda passage: graph.runs["departure"][passage.runs[0]])
        for first in range(0, len(passages), MOST_TRAINS):
            own = passages[first : first + MOST_TRAINS]
            if len(own) >= _FEWEST_TRAINS and (stretch := _stretch(graph, own)) is not None:
                yield stretch


def _passage(graph: EventGraph, entering: Ints, on_single_track: Flags) -> _Passage:
    """Follow a train for as long as it has one track to be on."""
    links, runs, places, taken = graph.links, list[int](), list[int](), entering
    seconds = np.zeros(len(entering), dtype=np.int64)
    while True:
        runs.append(links["run"].item(taken[0]))
        places.append(links["line"].item(taken[0]))
        seconds = seconds + links["least"][taken]
        before, stays = _onward(graph, taken)
        pool = links["pool"][stays]
        single = (links["kind"][stays] == STAY) & ~links["shares"][stays] & (pool == pool[:1])
        if not len(stays) or not single.all() or graph.capacity[pool[0]] != 1:
            break
        stay, onward = _onward(graph, stays)
        line = links["line"][onward]
        if not len(onward) or not (on_single_track[onward] & (line == line[0])).all():
            break
        places.append(pool.item(0))
        reached = (seconds[before] + links["least"][stays])[stay]
        taken, which = np.unique(onward, return_inverse=True)
        seconds = np.full(len(taken), reached.max())
        np.minimum.at(seconds, which, reached)
    return _Passage(entering, tuple(places), runs, int(seconds.min()))


def _onward(graph: EventGraph, taken: Ints) -> tuple[Ints, Ints]:
    head = graph.links["head"][taken]
    return spans(graph.events["first_link"][head], graph.events["end_link"][head])


def _stretch(graph: EventGraph, passages: list[_Passage]) -> Stretch | None:
    first, last = (np.array([at.runs[end] for at in passages]) for end in (0, -1))
    places, forward = passages[0].places, graph.runs["forward"][first]
    along = np.array([at.places == places for at in passages])
    direction = along if len(places) > 1 else forward
    if direction.all() or not direction.any():
        return None
    gaps = line_gaps(graph, *np.broadcast_arrays(last[:, None], first)).entry
    crossing = np.where(direction[:, None] != direction, gaps, graph.crossing).min(axis=1)
    tails = [graph.events[graph.links["tail"][at.links]] for at in passages]
    earliest = np.array([at["earliest"].min() for at in tails])
    window = np.array([at["latest"].max() for at in tails]) - earliest
    clears = crossing + [at.seconds for at in passages]
    length = max(_SHORTEST_SLOT, int(clears.mean()) // _SLOTS_A_PASSAGE)
    slots = np.minimum(window, _LONGEST_WAIT) // length + 1
    follows = np.minimum(safe_headways(graph)[0][first], clears)
    exits = line_gaps(graph, *np.broadcast_arrays(last, last[:, None])).exit
    exits = np.where((direction[:, None] == direction) & (last[:, None] != last), exits, FOREVER)
    trails = np.clip(exits.min(axis=1) - (graph.crossing - crossing), 0, clears)
    queue = Queue(direction.astype(np.int64), earliest, follows, clears, trails, slots, length)
    link = np.concatenate([at.links for at in passages])
    train = np.repeat(np.arange(len(passages)), [len(at.links) for at in passages])
    return Stretch(queue, np.sort(link), train[np.argsort(link)])
