"""The guesses about the railway that a plan leans on, beyond what the timetable shows."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.checking.movements import Movements
from solver.model.network import Network
from solver.model.network.call_table import Flags, Ints
from solver.model.network.corrections import Place, find_place, place_name
from solver.model.network.provenance import Source
from solver.model.plan import Plan

FEW = 8
_LATE = 60  # seconds
_WORDS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")


@dataclass(frozen=True)
class Guess:
    """`place` is a station's id, or the pair at a section's ends, and `field` one of its values.

    The plan takes that to be `value`, and `uses` it so many times.
    """

    place: Place
    field: str
    value: int | bool
    uses: int
    claim: str
    reason: str

    def __str__(self) -> str:
        return f"{self.claim}: {self.reason}"


class _Use(NamedTuple):
    """`reason` has a form for one and a form for several, such as "turn uses|turns use"."""

    field: str
    rows: Ints
    reason: str
    of_section: bool = False


def list_guesses(network: Network, plan: Plan, *, most: int | None = FEW) -> list[Guess]:
    """The guessed values that the plan uses most, in ways that the planned timetable does not.

    Args:
        network: The railway and its planned timetable.
        plan: A plan for that network.
        most: How many to list, or `None` for all.
    """
    return leaned_on(network, plan, "guessed")[:most] if has_guesses(network) else []


def leaned_on(network: Network, plan: Plan, *sources: Source) -> list[Guess]:
    """All such values that came from one of `sources`, the most used first."""
    moves = Movements(network, network.rules, plan)
    reasons: defaultdict[tuple[Place, str], list[tuple[int, str]]] = defaultdict(list)
    for use in (*_station_uses(moves), *_section_uses(moves)):
        for place, count in Counter(_place(moves, row, use) for row in use.rows.tolist()).items():
            reasons[place, use.field].append((count, use.reason.split("|")[count > 1]))
    guesses = []
    for (place, field), own in reasons.items():
        record = find_place(network, place)
        value = getattr(record, field)
        value = True if field == "switches" and value is None else value
        if record and record.source(field) in sources and value not in (None, False):
            claim = _claim(place_name(network, place), field, value)
            reason = ", and ".join(f"{count:,} {words}" for count, words in own)
            reason = reason.format(them="it" if value == 1 else "them")
            uses = sum(count for count, _ in own)
            guesses.append(Guess(place, field, value, uses, claim, reason))
    return sorted(guesses, key=lambda guess: (-guess.uses, guess.claim))


def has_guesses(network: Network) -> bool:
    records = (*network.stations.values(), *network.sections)
    return any(source == "guessed" for record in records for _, source in record.sources)


def _place(moves: Movements, row: int, use: _Use) -> Place:
    if not use.of_section:
        return moves.station(row)
    section = moves.network.sections[moves.planned.section[row]]
    return section.origin, section.destination


def _claim(name: str, field: str, value: int) -> str:
    if field in ("tracks", "platforms"):
        number = _WORDS[value] if value < len(_WORDS) else value
        return f"{name} has {number} {field[:-1] if value == 1 else field}"
    return {
        "turn": f"Units can reverse at {name}",
        "yard": f"{name} has a yard",
        "switches": f"{name} has crossovers",
        "headway": f"Trains can follow {value} s apart on {name}",
    }[field]


def _station_uses(moves: Movements) -> Iterator[_Use]:
    turns, station = moves.turns, moves.planned.station
    new = turns.arriving[~turns.planned]
    yield _Use("tracks", new, "turn uses {them}|turns use {them}")
    # A station whose tracks all have a platform is listed once.
    fewer = new[moves.platforms[new] < moves.station_tracks[new]]
    yield _Use("platforms", fewer, "turn needs {them}|turns need {them}")
    ends, starts = moves.planned_turns
    proven = station[ends[moves.came_from[ends] == moves.heads_to[starts]]]
    yield _Use("turn", new[~np.isin(station[new], proven)], "unit does so|units do so")
    stabled = np.flatnonzero(moves.stabled & ~moves.is_last & moves.has_yard)
    parked = np.append(stabled, turns.arriving[turns.yard & ~turns.planned])
    yield _Use("yard", parked, "unit is put there|units are put there")
    yield _Use("tracks", np.flatnonzero(_waits(moves)), "train waits there|trains wait there")
    crosses = moves.through & (moves.wrong_way != np.roll(moves.wrong_way, 1)) & moves.directional
    yield _Use("switches", np.flatnonzero(crosses), "train crosses over|trains cross over")


def _waits(moves: Movements) -> Flags:
    return moves.through & (moves.departure_delay - moves.arrival_delay >= _LATE)


def _section_uses(moves: Movements) -> Iterator[_Use]:
    planned, actual = moves.planned, moves.actual
    is_late = moves.departs & (moves.departure_delay + np.roll(moves.arrival_delay, -1) >= _LATE)
    waits = _waits(moves) | (moves.starts & (moves.departure_delay >= _LATE))
    ready = actual.departure - moves.departure_delay + moves.arrival_delay
    found: defaultdict[str, list[int]] = defaultdict(list)
    for section in np.unique(planned.section[is_late | moves.wrong_way]).tolist():
        everyone = np.flatnonzero(planned.section == section)
        runs, due = everyone[moves.departs[everyone]], (planned.departure, moves.planned_exit)
        late, times = runs[is_late[runs]], (actual.departure, moves.exit)
        if moves.network.sections[section].tracks == 1:
            held = late[waits[late]]
            found["single"] += _meeting(moves, held, runs, (ready, actual.departure), times)
        elif not _meeting(moves, everyone, everyone, due, due):  # or the timetable proves it
            found["double"] += _meeting(moves, late[~moves.wrong_way[late]], runs, times, times)
            found["wrong"] += runs[moves.wrong_way[runs]].tolist()
        found["close"] += _following(moves, late, runs)
    reasons = {
        "single": "train waits for an oncoming one|trains wait for oncoming ones",
        "double": "late train meets another there|late trains meet others there",
        "wrong": "train uses the opposite one|trains use the opposite one",
    }
    for kind, reason in reasons.items():
        yield _Use("tracks", np.array(found[kind], dtype=np.int64), reason, True)
    outer = np.flatnonzero(is_late & ~moves.wrong_way & (actual.line_track > 2))
    yield _Use(
        "tracks", outer, "late train takes a further one|late trains take a further one", True
    )
    close = np.array(found["close"], dtype=np.int64)
    yield _Use("headway", close, "late train follows closely|late trains follow closely", True)


def _meeting(
    moves: Movements, rows: Ints, others: Ints, own: tuple[Ints, Ints], theirs: tuple[Ints, Ints]
) -> list[int]:
    """The rows during whose `own` period one of the `others` is coming the opposite way."""
    opposed = moves.planned.forward[rows, None] != moves.planned.forward[others]
    overlap = (own[0][rows, None] < theirs[1][others]) & (theirs[0][others] < own[1][rows, None])
    return list(rows[(opposed & overlap).any(axis=1)].tolist())


def _following(moves: Movements, rows: Ints, others: Ints) -> list[int]:
    """The rows that come closer behind another than both the usual headway and the timetable."""
    planned, actual = moves.planned, moves.actual
    same = actual.line_track[rows, None] == actual.line_track[others]
    same &= planned.forward[rows, None] == planned.forward[others]
    gap = actual.departure[rows, None] - actual.departure[others]
    usual = np.abs(planned.departure[rows, None] - planned.departure[others])
    close = same & (gap > 0) & (gap < np.minimum(usual, moves.rules.headway))
    return list(rows[close.any(axis=1)].tolist())
