"""Conflicts inside a planned timetable, which names no tracks.

Only what no choice of tracks could resolve is reported.
"""

from collections import Counter

import numpy as np

from solver.checking.columns import overlapping_pairs, rows
from solver.checking.planned_calls import PlannedCalls
from solver.checking.station_capacity import Shortage, demands, shortages
from solver.checking.verdict import Findings, Violation, apply_rules
from solver.checking.wording import clock
from solver.model.network import Network
from solver.model.network.call_table import Ints
from solver.model.network.rules import Rules


def check_network(network: Network, rules: Rules | None = None) -> tuple[Violation, ...]:
    """The places where the timetable needs more tracks than there are.

    Args:
        network: The railway and its planned timetable.
        rules: They take the place of the network's own.
    """
    railway = PlannedCalls(network.timetable, rules or network.rules)
    return apply_rules((overtaking, head_on, station_capacity), railway)


def conflicts_by_place(network: Network) -> Counter[str | int]:
    """How many conflicts each place has: a station by its id, and a section by its index."""
    railway = PlannedCalls(network, network.rules)
    chains = overtaking_chains(railway).items()
    runs = [row for row, chain in chains if len(chain) > railway.tracks_that_way[row]]
    sections = railway.planned.section[[*runs, *_head_on_pairs(railway)[0]]].tolist()
    return Counter([*sections, *(railway.station(each.row) for each in _shortages(railway))])


def overtaking(railway: PlannedCalls) -> Findings:
    """Trains that all pass one another on a section need a track each."""
    for row, chain in overtaking_chains(railway).items():
        if len(chain) > (tracks := railway.tracks_that_way[row]):
            yield (
                f"train {railway.train(row)}, leaving at {clock(railway.planned.departure[row])}, "
                f"overtakes {_listed(railway, chain[:-1])} on {railway.run(row)}, which has "
                f"{_count(tracks, 'track')} that way",
                railway.trains(*chain),
            )


def overtaking_chains(railway: PlannedCalls) -> dict[int, list[int]]:
    """For each run that overtakes: the most runs, up to it, that each pass the one before."""
    entry, exit_, forward = railway.planned.departure, railway.planned_exit, railway.planned.forward
    slow, fast = _on_section_together(railway)
    passes = (forward[slow] == forward[fast]) & (entry[slow] < entry[fast])
    passes &= exit_[fast] < exit_[slow]
    # Pairs come in the slow train's order of entry, so its own chain is complete by then.
    chains: dict[int, list[int]] = {}
    for passed, passing in zip(slow[passes].tolist(), fast[passes].tolist(), strict=True):
        longer = [*chains.get(passed, [passed]), passing]
        chains[passing] = max(chains.get(passing, []), longer, key=len)
    return chains


def head_on(railway: PlannedCalls) -> Findings:
    """Opposing trains are never on a single-track section together."""
    for out, into in zip(*_head_on_pairs(railway), strict=True):
        yield (
            f"train {railway.train(into)} enters the single track {railway.run(into)} at "
            f"{clock(railway.planned.departure[into])}, while the opposing train "
            f"{railway.train(out)} is on it until {clock(railway.planned_exit[out])}",
            railway.trains(out, into),
        )


def station_capacity(railway: PlannedCalls) -> Findings:
    """Every unit finds a track on its side, with a platform if it needs one."""
    asked = demands(railway, railway.platform_headway)
    for row, others, count, of_platforms in _shortages(railway):
        side = " for that direction" if railway.directional[row] else ""
        crowd = f", held or just left by {_listed(railway, others)}" if others else ""
        yield (
            f"train {railway.train(row)} finds no room at {railway.station(row)} at "
            f"{clock(asked.taken[row])}: it has "
            f"{_count(count, 'platform' if of_platforms else 'track')}{side}{crowd}",
            railway.trains(*others, row),
        )


def _shortages(railway: PlannedCalls) -> list[Shortage]:
    asked = demands(railway, railway.platform_headway)
    platformless = rows(railway.lacks_platform & asked.counts)
    return [*(Shortage(row, [], 0, True) for row in platformless), *shortages(railway, asked)]


def _head_on_pairs(railway: PlannedCalls) -> tuple[Ints, Ints]:
    one, other = _on_section_together(railway)
    forward = railway.planned.forward
    meet = (forward[one] != forward[other]) & (railway.section_tracks[one] == 1)
    return one[meet], other[meet]


def _on_section_together(railway: PlannedCalls) -> tuple[Ints, Ints]:
    runs, planned = np.flatnonzero(~railway.is_last & ~railway.planned.added), railway.planned
    one, other = overlapping_pairs(
        planned.section[runs], planned.departure[runs], railway.planned_exit[runs]
    )
    return runs[one], runs[other]


def _listed(railway: PlannedCalls, calls: list[int]) -> str:
    trains = railway.trains(*calls)
    return f"train{'s' if len(trains) > 1 else ''} {', '.join(trains)}"


def _count(number: int, thing: str) -> str:
    return f"{number} {thing}{'' if number == 1 else 's'}"
