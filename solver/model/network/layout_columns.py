"""A track layout as columns, for code that works on all the runs of a day at once."""

from collections.abc import Iterable, Sized
from itertools import accumulate, chain

import numpy as np

from solver.model.network.call_table import ABSENT, Flags, Floats, Ints, column
from solver.model.network.layout import Layout


class LayoutColumns:
    """Track sections, blocks and routes are numbered in the order of their tables.

    Block `b` has the parts `first_part[b]:first_part[b + 1]`, one for each of its sections.
    Route `r` has the blocks `route_block[first_block[r]:first_block[r + 1]]`.
    """

    def __init__(self, layout: Layout) -> None:
        sections, blocks = layout.sections.values(), layout.blocks.values()
        routes = layout.routes.values()
        self.section_ids, self.block_ids = tuple(layout.sections), tuple(layout.blocks)
        self.route_ids = tuple(layout.routes)
        self.section_number, self.route_number = (
            _numbered(layout.sections),
            _numbered(layout.routes),
        )

        self.trim: Ints = column([at.trim for at in sections])
        self.release: Ints = column([at.release for at in sections])
        self.in_interlocking: Flags = np.array([at.interlocking is not None for at in sections])
        self.is_station_track: Flags = np.array([at.track is not None for at in sections])

        self.first_part = bounds(at.sections for at in blocks)
        self.part_section = _looked_up(self.section_number, (at.sections for at in blocks))
        self.part_end: Floats = np.array([at.length for at in sections], dtype=np.float64)[
            self.part_section
        ]
        for block in np.flatnonzero(np.diff(self.first_part) > 1).tolist():
            own = self.part_end[self.first_part[block] : self.first_part[block + 1]]
            own[:] = list(accumulate(own.tolist()))
        self.parts_length: Floats = self.part_end[self.first_part[1:] - 1]
        given = np.array([at.length or 0.0 for at in blocks])
        self.block_length: Floats = np.where(given > 0, given, self.parts_length)

        self.first_block = bounds(at.blocks for at in routes)
        self.route_block = _looked_up(_numbered(layout.blocks), (at.blocks for at in routes))
        self.running_time: Ints = column([at.running_time or 0 for at in routes])
        tracks = {key: self.section_number[at.id] for key, at in layout.station_tracks.items()}
        self.start_track: Ints = column([tracks.get((at.origin, at.from_track)) for at in routes])

    def numbers_of(self, routes: Iterable[str | None]) -> Ints:
        """`ABSENT` for a route that the layout lacks."""
        number = self.route_number.get
        return np.array([number(at or "", ABSENT) for at in routes], dtype=np.int64)


def bounds(groups: Iterable[Sized]) -> Ints:
    """Where each group starts if all are joined, and where the last ends."""
    return np.cumsum([0, *map(len, groups)], dtype=np.int64)


def members(first: Ints, groups: Ints) -> tuple[Ints, Ints]:
    """The members `first[k]:first[k + 1]` of each of `groups`, and where each group's begin."""
    count = first[groups + 1] - first[groups]
    begins = np.append(0, np.cumsum(count))
    return np.arange(begins[-1]) + np.repeat(first[groups] - begins[:-1], count), begins


def _numbered(names: Iterable[str]) -> dict[str, int]:
    return {name: number for number, name in enumerate(names)}


def _looked_up(numbers: dict[str, int], groups: Iterable[tuple[str, ...]]) -> Ints:
    return np.fromiter(map(numbers.__getitem__, chain.from_iterable(groups)), dtype=np.int64)
