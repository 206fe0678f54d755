"""Overlapping blocking times, gathered as a signaller would count them."""

from collections import defaultdict
from typing import NamedTuple

from solver.engines.micro.layout.blocking_times import BlockingTimes


class Conflict(NamedTuple):
    """Two trains in one interlocking, or on the line between the stations of `run`.

    The first train has the track first, and `run` is its own, from the call `row`. `start` and
    `end` enclose all the overlaps, and `seconds` is the longest of them.
    """

    trains: tuple[str, str]
    interlocking: str | None
    run: tuple[str, str]
    row: int
    sections: tuple[str, ...]
    start: int
    end: int
    seconds: int


def list_conflicts(times: BlockingTimes) -> list[Conflict]:
    """One for each pair of trains and place, in order of time."""
    calls, sections = times.paces.network.calls, times.paces.layout.sections
    groups = defaultdict(list)
    for one, other in zip(*(entries.tolist() for entries in times.overlaps), strict=True):
        trains = frozenset(calls.train[times.row[[one, other]]].tolist())
        interlocking = sections[times.section_ids[times.section[one]]].interlocking
        groups[trains, interlocking or calls.section.item(times.row[one])].append((one, other))
    conflicts = (_conflict(times, pairs) for pairs in groups.values())
    return sorted(conflicts, key=lambda conflict: (conflict.start, conflict.trains))


def _conflict(times: BlockingTimes, pairs: list[tuple[int, int]]) -> Conflict:
    calls = times.paces.network.calls
    pairs = sorted(pairs, key=lambda pair: times.start[pair[1]])
    starts = [times.start.item(other) for _, other in pairs]
    ends = [min(times.end.item(one), times.end.item(other)) for one, other in pairs]
    sections = tuple(dict.fromkeys(times.section_ids[times.section[one]] for one, _ in pairs))
    row, other_row = times.row[list(pairs[0])].tolist()
    return Conflict(
        trains=(calls.train_ids[calls.train[row]], calls.train_ids[calls.train[other_row]]),
        interlocking=times.paces.layout.sections[sections[0]].interlocking,
        run=(calls.station_ids[calls.station[row]], calls.station_ids[calls.station[row + 1]]),
        row=row,
        sections=sections,
        start=starts[0],
        end=max(ends),
        seconds=max(end - start for start, end in zip(starts, ends, strict=True)),
    )
