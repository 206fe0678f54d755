"""The cases of the benchmark on real railways: the given blockages, and seeded ones."""

import random
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from solver import Network, Scenario, read_scenario
from solver.model.clock import short_clock
from solver.model.network.call_table import ABSENT
from solver.model.scenario.closures import sections_of

KINDS = ("full", "partial", "full", "long", "full")
_LONG = 3  # sections


class RealCase(NamedTuple):
    name: str
    network: Path
    scenario: Scenario


def given_cases(folder: Path) -> Iterator[RealCase]:
    """A scenario's name begins with its network's."""
    for path in sorted((folder / "scenarios").glob("*.json")):
        network = folder / "networks" / f"{path.stem.partition('-')[0]}.zip"
        yield RealCase(path.stem, network, read_scenario(path))


def seeded_cases(path: Path, network: Network, first_seed: int = 0) -> Iterator[RealCase]:
    """One blockage of each of `KINDS`. A section is drawn as often as trains use it."""
    calls = network.calls
    tracks = np.array([section.tracks for section in network.sections])[calls.section]
    for seed, kind in enumerate(KINDS, start=first_seed):
        chance = random.Random(f"{path.stem} {seed}")
        runs = (calls.departure >= 7 * 3600) & (calls.departure < 19 * 3600)
        if kind == "partial":
            runs &= tracks == 2
        row = last = chance.choice(np.flatnonzero(runs).tolist())
        while last < row + (_LONG if kind == "long" else 1) and calls.departure[last] != ABSENT:
            last += 1
        start = calls.departure.item(row) // 60 - chance.randrange(30)
        blockage = {
            "kind": "blockage",
            "between": [calls.station_ids[calls.station[at]] for at in (row, last)],
            "start": short_clock(60 * start),
            "end": short_clock(60 * (start + chance.randrange(45, 121))),
            **({"tracks": [chance.randint(1, 2)]} if kind == "partial" else {}),
        }
        scenario = Scenario.model_validate({"disruptions": [blockage]})
        yield RealCase(f"{path.stem}-{seed}-{kind}", path, scenario)


def hit_lines_alone(network: Network, scenario: Scenario) -> Network:
    """Without the lines that cross no disruption, unless they share units with one that does."""
    calls = network.calls
    feeds = np.flatnonzero(calls.next_train != ABSENT)
    pairs = calls.line[feeds], calls.line[calls.next_train[feeds]]
    shape = (calls.line.max() + 1,) * 2
    fleet = connected_components(coo_array((np.ones(len(feeds)), pairs), shape))[1][calls.line]
    closed = [at for disruption in scenario.disruptions for at in sections_of(network, disruption)]
    hit = np.isin(fleet, fleet[calls.train[np.isin(calls.section, closed)]])
    trains = {
        train.id: train for train, kept in zip(network.trains.values(), hit, strict=True) if kept
    }
    return replace(network, trains=trains, connections=(), feed=None)
