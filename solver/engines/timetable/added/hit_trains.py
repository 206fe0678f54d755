"""The trains that head for a blocked section, for which an added train may be of use."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.model.network import Network, Train
from solver.model.scenario import Scenario
from solver.model.scenario.closures import sections_of
from solver.model.scenario.disruptions import Blockage, StationClosure, known_times
from solver.model.scenario.running import followed_plan


class HitTrain(NamedTuple):
    """The blocked runs lie between its calls at the places `enters` and `clears`.

    It has yet to leave the call at `ahead` when that is `known`. `shut` has all blocked sections.
    """

    train: Train
    enters: int
    clears: int
    ahead: int
    known: int
    reopens: int
    shut: frozenset[int]

    @property
    def route(self) -> tuple[str, ...]:
        return tuple(call.station for call in self.train.calls)


def hit_trains(network: Network, scenario: Scenario) -> Iterator[HitTrain]:
    """Each once for each blockage, except those that call at a station twice."""
    calls, followed = network.calls, followed_plan(network, scenario)
    leaves = (
        calls.departure if followed is None else np.maximum(calls.departure, followed.departure)
    )
    blockages = [
        (each, max(known, scenario.clock or 0), sections_of(network, each))
        for each, known in zip(scenario.disruptions, known_times(scenario.disruptions), strict=True)
        if isinstance(each, Blockage | StationClosure)
    ]
    for blockage, known, sections in blockages:
        shut = frozenset(
            section
            for other, since, own in blockages
            if since <= known and other.start < blockage.end and blockage.start < other.end
            for section in own
        )
        due = (max(blockage.start, known) <= leaves) & (calls.departure < blockage.end)
        for index in np.unique(calls.train[np.isin(calls.section, sections) & due]).tolist():
            rows, train = (
                slice(*calls.first[index : index + 2]),
                network.trains[calls.train_ids[index]],
            )
            runs = np.flatnonzero(np.isin(calls.section[rows], sections)).tolist()
            ahead = int(np.argmax(leaves[rows] >= known))
            hit = HitTrain(train, runs[0], runs[-1] + 1, ahead, known, blockage.end, shut)
            if len(set(hit.route)) == len(hit.route):
                yield hit
