"""A made-up single line with round numbers: 2,000 m in 100 s, at a steady 20 m/s.

Each way has three blocks, of 25, 50 and 25 s. From A they are `A.w l1`, `l2 l3`, and `B.w` with
a station track. The margins are 22 s before the approach and 11 s after leaving.
"""

from dataclasses import replace
from itertools import product

from solver import Scenario
from solver.model.clock import parse_clock
from solver.model.network.layout import Block, Layout, Route, TrackSection
from tests.railways import railway, section, station, train

EIGHT = parse_clock("08:00")


def layout(running_time=None):
    sections = [
        TrackSection("A.w", 100, "A", joins=("A.1", "A.2", "l1")),
        TrackSection("l1", 400, joins=("l2",)),
        TrackSection("l2", 500, joins=("l3",)),
        TrackSection("l3", 500, joins=("B.w",)),
        TrackSection("B.w", 200, "B", joins=("B.1", "B.2")),
        *(TrackSection(f"{at}.{track}", 300, at, track) for at in "AB" for track in (1, 2)),
    ]
    blocks = [
        Block("from-A", ("A.w", "l1")),
        Block("east", ("l2", "l3")),
        Block("from-B", ("B.w", "l3"), 500),
        Block("west", ("l2", "l1"), 1000),
        *(Block(f"to-{at}{to}", (f"{at}.w", f"{at}.{to}"), 500) for at in "AB" for to in (1, 2)),
    ]
    routes = [
        Route(f"{a}{x}-{b}{y}", a, b, x, 1, y, (f"from-{a}", way, f"to-{b}{y}"), running_time)
        for (a, b, way), x, y in product((("A", "B", "east"), ("B", "A", "west")), (1, 2), (1, 2))
    ]
    return Layout(
        *({entry.id: entry for entry in table} for table in (sections, blocks, routes)), {}
    )


def line(*trains, running_time=None, connections=(), **rules):
    network = railway(
        [station("A"), station("B")],
        *trains,
        sections=[section("A", "B", tracks=1, km=2)],
        **{"acceleration": 1000, "braking": 1000, "platform_headway": 60, **rules},
    )
    return replace(network, layout=layout(running_time), connections=connections)


def two_following(**options):
    return line(train("1", "A 08:00, B 08:01:40"), train("2", "A 08:05, B 08:06:40"), **options)


def micro(*disruptions, **fields):
    return Scenario(disruptions=disruptions, level="micro", **fields)


def blocked(plan, number):
    """A train's blocking times, in seconds from 08:00."""
    rows = (row for row in plan.blocking if row.train == number)
    return {row.section: (row.start - EIGHT, row.end - EIGHT) for row in rows}
