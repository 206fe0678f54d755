"""The track sections, switches, blocks and routes tables as a layout.

Only cells are judged here. Whether the layout hangs together is for the model to say.
"""

from collections.abc import Collection, Mapping

from solver.io.problems import ProblemLog
from solver.io.tables import cells
from solver.io.tables.columns import LAYOUT_TABLES, REQUIRED_LAYOUT_TABLES, TABLES
from solver.io.tables.rows import Row, Table, rows_by_id
from solver.model.network.layout import Block, Layout, Route, Switch, TrackSection
from solver.model.network.layout_consistency import LIST_SEPARATORS


class LayoutReader:
    """`rows` holds each table's rows by id.

    `layout` is `None` if there is none, or if a table is unreadable. After a problem in a cell,
    it holds what could be read, and `tracks_known` says whether routes can still be judged.
    """

    def __init__(
        self, tables: Mapping[str, Table], stations: Collection[str] | None, report: ProblemLog
    ) -> None:
        self.rows = {
            name: rows_by_id(tables[name], TABLES[name].required[0])
            for name in (*REQUIRED_LAYOUT_TABLES, "switches")
            if name in tables
        }
        self.tracks_known = True
        self._stations = stations
        sections = {key: self._section(key, row) for key, row in self._rows("track_sections")}
        switches = {key: made for key, row in self._rows("switches") if (made := _switch(key, row))}
        blocks = {key: _block(key, row) for key, row in self._rows("blocks")}
        ends = {key: _last_track(block, sections) for key, block in blocks.items()}
        routes = {key: at for key, row in self._rows("routes") if (at := self._route(row, ends))}
        notes = list(tables.get("layout_notes", ()))
        assumed = [row.optional("assumed", cells.yes_or_no) for row in notes]
        texts = tuple(text for row in notes if (text := row.optional("note", str)))
        whole = _is_whole(tables, report) and len(switches) == len(self._rows("switches"))
        self.layout = (
            Layout(sections, blocks, routes, switches, any(assumed), texts) if whole else None
        )

    def unused(self, categories: Collection[str]) -> list[str]:
        """A warning for each category that has routes but no trains, as a misspelt one has."""
        first: dict[str, Row] = {}
        for _, row in self._rows("routes"):
            first.setdefault(row.text("category"), row)
        return [
            f"{row.place}, category: no train is {category!r}, so none takes the routes for it"
            for category, row in first.items()
            if category and category not in categories
        ]

    def _rows(self, table: str) -> Collection[tuple[str, Row]]:
        return self.rows.get(table, {}).items()

    def _section(self, key: str, row: Row) -> TrackSection:
        length = row.required("length", cells.metres)
        track = row.optional("track", cells.whole_number)
        if track is None and row.text("track"):
            self.tracks_known = False
        return TrackSection(
            id=key,
            length=1.0 if length is None else length,  # a stand-in, to check the rest
            interlocking=row.optional("interlocking", str),
            track=track,
            joins=row.optional("joins", _ids) or (),
            release=row.optional("release", cells.whole_number),
            trim=row.optional("trim", cells.whole_number) or 0,
        )

    def _route(self, row: Row, last_tracks: Mapping[str, int]) -> Route | None:
        known = [row.refers_to(end, self._stations, "stations") for end in ("from", "to")]
        from_track = row.required("from_track", cells.whole_number)
        line_track = row.required("line_track", cells.whole_number)
        blocks = row.optional("blocks", _ids) or ()
        running_time = row.optional("running_time", cells.whole_number)
        category = row.optional("category", str)
        if not all(known) or from_track is None or line_track is None:
            return None
        to_track = last_tracks.get(blocks[-1], 0) if blocks else 0
        key, origin, destination = map(row.text, ("route", "from", "to"))
        tracks = (from_track, line_track, to_track)
        return Route(key, origin, destination, *tracks, blocks, running_time, category)


def _is_whole(tables: Mapping[str, Table], report: ProblemLog) -> bool:
    """Tables that hold only their headers, as in the template, are no layout."""
    if not any(tables[name].lines for name in LAYOUT_TABLES if name in tables):
        return False
    given = [tables[name] for name in REQUIRED_LAYOUT_TABLES if name in tables]
    for table in given:
        if not table.lines:
            report.add(table.source, f"{table.source}: has no rows below its header; add them")
    return sum(bool(table.lines) for table in given) == len(REQUIRED_LAYOUT_TABLES)


def _switch(key: str, row: Row) -> Switch | None:
    toe, straight, diverging = (row.required(end, str) for end in Switch._fields[1:])
    return Switch(key, toe, straight, diverging) if toe and straight and diverging else None


def _block(key: str, row: Row) -> Block:
    sections = row.optional("track_sections", _ids) or ()
    return Block(key, sections, row.optional("length", cells.metres))


def _last_track(block: Block, sections: Mapping[str, TrackSection]) -> int:
    """0 if the block ends on no station track, which the model reports."""
    last = sections.get(block.sections[-1]) if block.sections else None
    return (last and last.track) or 0


def _ids(text: str) -> tuple[str, ...]:
    return tuple(filter(None, LIST_SEPARATORS.split(text)))
