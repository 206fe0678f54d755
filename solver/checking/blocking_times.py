"""Works out a plan's blocking times anew, from its routes and its times at the signals."""

import numpy as np

from solver.checking.block_passages import Passages
from solver.checking.columns import rows
from solver.checking.movements import Movements
from solver.model.network.call_table import ABSENT, Ints
from solver.model.network.layout_columns import members
from solver.model.plan import BlockingTable, PlanTable, spare_name


def needed_blocking(moves: Movements, passages: Passages, times: PlanTable) -> BlockingTable:
    """What the trains of `moves` need if they run at `times`, in an order that does not vary."""
    layout, rules = passages.paces.columns, moves.rules
    usual = rules.clearing_time + rules.release_time
    clearing = np.where(layout.release == ABSENT, usual, layout.release)
    begins, on_runs = _on_runs(moves, passages, times, clearing)

    runs, track = passages.runs, layout.start_track[passages.legs.route[passages.legs.way]]
    start = times.departure[runs] - rules.shunt_time * ~moves.takes_over_track[runs]
    end = times.departure[runs] + clearing[track]
    starts = moves.starts[runs] & (start < end)
    row, section, start, end = (
        np.insert(column, begins[:-1][starts], own[starts])
        for column, own in zip(on_runs, (runs, track, start, end), strict=True)
    )
    names, unit = _units(moves)
    columns = moves.planned.train[row], unit[row], section, start, end
    return BlockingTable(moves.planned.train_ids, names, layout.section_ids, columns)


def _on_runs(
    moves: Movements, passages: Passages, times: PlanTable, clearing: Ints
) -> tuple[Ints, tuple[Ints, ...]]:
    """Where each run's entries begin, and their rows, sections, starts and ends."""
    layout, legs, rules = passages.paces.columns, passages.legs, moves.rules
    use, begins = members(legs.first_use, passages.leg)
    passage = np.repeat(np.arange(len(passages.leg)), np.diff(begins))
    section, (enters, leaves) = legs.section[use], passages.times(times)
    wanted = enters - rules.setup_time - rules.sight_time - legs.approach[passages.leg]
    at_rest = np.maximum(0, legs.least[passages.leg] - 1)
    latest = enters[passage] + at_rest[passage] * layout.is_station_track[section]
    start = np.minimum(wanted[passage] + layout.trim[section], latest)
    end = leaves[passage] + clearing[section] - legs.ahead[use] * layout.in_interlocking[section]

    begins = begins[passages.first]
    calls, track = passages.runs + 1, begins[1:] - 1
    free = np.where(moves.through, times.departure, times.arrival + rules.shunt_time)[calls]
    end[track] = free + clearing[section[track]]
    turns, stays = moves.turns, ~moves.turns.yard
    # From its departure on, the track is the next train's.
    end[track[calls.searchsorted(turns.arriving[stays])]] = times.departure[turns.departing[stays]]
    return begins, (passages.row[passage], section, start, end)


def _units(moves: Movements) -> tuple[tuple[str, ...], Ints]:
    """Their names, and by row the number of the one that leaves."""
    starts, turn_to = rows(moves.starts), dict(moves.turns.where(moves.turns.yard | True))
    end_of, fed = dict(zip(starts, rows(moves.ends), strict=True)), set(turn_to.values())
    names: dict[str, int] = {}
    unit: dict[int, int] = {}
    # Units that go round in a circle, which breaks other rules, come last.
    for start in sorted(starts, key=fed.__contains__):
        row: int | None = start
        while row is not None and row not in unit:
            unit[row] = names.setdefault(_unit_name(moves, start), len(names))
            row = turn_to.get(end_of[row])
    return tuple(names), np.array([0, *map(unit.get, starts)])[np.cumsum(moves.starts)]


def _unit_name(moves: Movements, start: int) -> str:
    if moves.actual.spare[start]:
        return spare_name(moves.train(start), moves.station(start))
    meant_for = moves.actual.unit_of[start]
    return moves.train(start if meant_for == ABSENT else moves.planned.first[meant_for])
