"""The event graph as flat arrays, which every engine reads.

Whatever a rule or a measure allows is a link, and whatever it forbids is left out. So the
engines need to know only links, their durations and the tracks that they hold.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.model.network.call_table import Flags, Floats, Ints

Records = NDArray[Any]

NONE = -1
FOREVER = 10_000_000

# Kinds of event. An origin is where a unit waits before it appears.
ARRIVAL, DEPARTURE, ORIGIN = range(3)

# Kinds of link. The last three have no head: they end a unit's path.
RUN, STAY, TURN, YARD_TURN, APPEAR, STABLE, IDLE, HAND_OVER = range(8)


class Event(NamedTuple):
    """One call has several arrivals and departures where its runs depend on how it is made."""

    kind: int
    row: int  # in network.calls
    station: int
    run: int  # the run that it starts or ends
    planned: int
    earliest: int
    latest: int
    weight: float  # per second of delay
    first_link: int = 0
    end_link: int = 0
    unit_of: int = NONE  # at an origin: the train that the unit was to work first; none for a spare


class Link(NamedTuple):
    """From the event `tail` to the event `head`, which is `least` to `most` seconds later.

    A stay or a turn holds `pool` throughout. Any other link holds `pool` for the shunting time
    after its tail, and `pool_out` for the shunting time before its head. All links that share
    in a pool at one moment take a single track between them.
    """

    kind: int
    tail: int
    head: int = NONE
    least: int = 0
    most: int = FOREVER
    opens: int = -FOREVER  # the tail is from `opens` to `closes`, inclusive
    closes: int = FOREVER
    cost: float = 0.0
    dislike: int = 0  # breaks ties in favour of the plainer plan
    run: int = NONE  # the run that it covers
    line: int = NONE  # the line track, numbered through the whole network
    pool: int = NONE
    pool_out: int = NONE
    headway: int = 0  # of that line track or station
    cuts_off: int = NONE  # the run that is cancelled because the train ends here
    restarts_after: int = NONE  # the run that is cancelled because the train starts here
    skips: bool = False
    planned: bool = True  # the unit does what the timetable says, at whatever time
    connection: int = 0  # shared by links that differ only in track or manner
    ends_by: int = FOREVER  # the head is no later
    shares: bool = False  # in `pool`
    shares_out: bool = False
    replaces: int = 0  # no unit works the runs from here up to `replaces_end`
    replaces_end: int = 0
    diverts: bool = False  # a train leaves for a diversion


class Run(NamedTuple):
    """A train between two adjacent stations, or a frozen train's need for a unit."""

    row: int
    departure: int  # as planned
    arrival: int
    section: int
    headway: int
    forward: bool
    single_track: bool
    cancel_cost: float
    required: bool
    tangled: bool = False  # the timetable has it overtake, be overtaken or meet on its track
    entered: bool = False  # before now
    left: bool = False
    reached: bool = False  # it is worked, or else its train comes as far and is cut off there
    seen: bool = False  # it was observed to enter, or to face a train that it cannot pass
    added: bool = False  # it is not in the timetable, and so keeps full headways


def _layout(record: type[NamedTuple]) -> np.dtype[Any]:
    kinds = {int: np.int64, float: np.float64, bool: np.bool_}
    return np.dtype(
        [(name, kinds[kind]) for name, kind in record.__annotations__.items()], align=True
    )


EVENT, LINK, RUN_RECORD = _layout(Event), _layout(Link), _layout(Run)
STEP = np.dtype([("link", np.int64), ("start", np.int64), ("end", np.int64)])
FIXED_HOLD = np.dtype([(name, np.int64) for name in ("pool", "start", "end", "shares")])
FIXED_RUN = np.dtype([(name, np.int64) for name in ("line", "run", "start", "end")])

Paths = list[Records]
"""For each unit, the `STEP`s that it takes: links with the times of their tail and head."""


def new_links(kind: int, tail: Ints, **columns: Any) -> Records:
    """A link from each of `tail`. Fields that are not given have their defaults."""
    return _filled(np.array(Link(kind, NONE), dtype=LINK), tail=tail, **columns)


def new_events(kind: int, row: Ints, **columns: Any) -> Records:
    blank = Event(kind, NONE, NONE, NONE, 0, 0, 0, 0.0)
    return _filled(np.array(blank, dtype=EVENT), row=row, **columns)


def _filled(blank: Records, **columns: Any) -> Records:
    records = np.repeat(_as_bytes(blank), len(next(iter(columns.values())))).view(blank.dtype)
    for name, values in columns.items():
        records[name] = values
    return records


def joined(*tables: Records) -> Records:
    return np.concatenate([_as_bytes(table) for table in tables]).view(tables[0].dtype)


def chosen(table: Records, rows: Ints | Flags) -> Records:
    return _as_bytes(table)[rows].view(table.dtype)


def _as_bytes(table: Records) -> Records:
    # NumPy copies records field by field, which takes many times as long.
    return table.view(np.dtype((np.void, table.dtype.itemsize)))


def all_steps(paths: Paths) -> Records:
    # Joining the bytes is many times faster than NumPy's comparing the layouts of all paths.
    return np.frombuffer(bytearray().join(path.tobytes() for path in paths), dtype=STEP)


@dataclass(frozen=True)
class EventGraph:
    """The first `open_runs` of `runs` are to be decided. The others are in `fixed_runs`."""

    events: Records
    links: Records  # sorted by tail
    runs: Records
    open_runs: int
    units: Ints  # the event at which each starts
    fixed_holds: Records
    fixed_runs: Records
    capacity: Ints  # by pool
    first_line: Ints  # by section, and one more: its track 1 in the numbering of `Link.line`
    shunt_time: int
    crossing: int
    keep_order: bool
    settled_cost: float
    most_sharing: int = 1  # units on one station track at once
    # Pairs of required runs, of which the first leaves before the second.
    orders: Ints = field(default_factory=lambda: np.empty((0, 2), dtype=np.int64))

    @cached_property
    def delay_cost(self) -> float:
        """What a minute's delay of one event costs: the yardstick for noise and heat."""
        cancel = self.runs["cancel_cost"][: self.open_runs].max(initial=0)
        return float(60 * self.events["weight"].max(initial=0) or cancel / 100 or 1)

    @cached_property
    def run_cost(self) -> float:
        """The dearest single step: the yardstick for rewards and penalties."""
        cancel = self.runs["cancel_cost"][: self.open_runs].max(initial=0)
        return float(max(cancel, 100 * self.delay_cost, self.links["cost"].max(initial=0)))

    def usable_links(self) -> Flags:
        """Those that cancel no run which must be worked."""
        required = np.append(self.runs["required"][: self.open_runs], False)
        return ~required[self.links["cuts_off"]] & ~required[self.links["restarts_after"]]

    def limited_runs(self) -> Flags:
        """Those to keep count of. Any other is reached only by its train's run before it."""
        runs, links = self.runs[: self.open_runs], self.links
        limited: Flags = runs["required"] | runs["reached"]
        starting = (links["kind"] != STAY) & (links["run"] == NONE) & (links["head"] != NONE)
        limited[self.events["run"][links["head"][starting]]] = True
        limited[links["replaces_end"][links["replaces"] < links["replaces_end"]] - 1] = True
        return limited

    def cost(self, paths: Paths) -> float:
        """The objective of the plan that these paths make."""
        all_cancelled = self.settled_cost + self.runs["cancel_cost"][: self.open_runs].sum()
        return round(float(all_cancelled + self.step_costs(all_steps(paths)).sum()), 7)

    def step_costs(self, steps: Records) -> Floats:
        """What each step costs, less the cancellation that it spares."""
        links = chosen(self.links, steps["link"])
        heads = chosen(self.events, links["head"])
        delay = heads["weight"] * (steps["end"] - heads["planned"]) * (links["head"] != NONE)
        return links["cost"] + delay - np.append(self.runs["cancel_cost"], 0)[links["run"]]
