"""Follows the units through a timetable: along each train, and from one train to the next."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from copy import copy
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from solver.model.network.duty_calls import first_rows
from solver.model.network.stock import Formation, Stock, Units
from solver.model.plan.uncovered import listed_runs

if TYPE_CHECKING:
    from solver.model.network import Call, Network
    from solver.model.plan.plan import Plan, PlanCall

    Calls = Sequence[Call] | Sequence[PlanCall]

CallKey = tuple[str, int]
"""A train, and the index of one of its calls."""


class FormationRun(NamedTuple):
    """A formation from its `first` call to its `last`. A reversal on the way turns it round."""

    train: str
    first: int
    last: int
    origin: str
    destination: str
    departure: int
    arrival: int
    units: Units
    turned_round: bool

    @property
    def arriving(self) -> Units:
        return self.units[::-1] if self.turned_round else self.units


class Handover(NamedTuple):
    """Units pass from one stretch to the next. `None` is the station's inventory."""

    station: str
    before: FormationRun | None
    after: FormationRun | None
    reverses: bool = False

    @property
    def brought(self) -> Units:
        """The units that arrive, in the order in which they would leave."""
        units = self.before.arriving if self.before else ()
        return units[::-1] if self.reverses else units

    @property
    def needed(self) -> Units:
        return self.after.units if self.after else ()

    @property
    def couples(self) -> bool:
        return 0 < len(self.brought) < len(self.needed)

    @property
    def uncouples(self) -> bool:
        return 0 < len(self.needed) < len(self.brought)

    @property
    def ends(self) -> set[str]:
        """Where the change could be made: on the leaving train to couple, else on the arriving."""
        short, long = sorted((self.brought, self.needed), key=len)
        front, rear = ("rear", "front") if self.uncouples and self.reverses else ("front", "rear")
        fits = {front: long[len(long) - len(short) :] == short, rear: long[: len(short)] == short}
        return {end for end, fit in fits.items() if fit}


class Movement(NamedTuple):
    """`change` units become ready at a station, or leave it. Arrivals sort first."""

    time: int
    leaves: bool
    change: int
    stretch: FormationRun


class Circulation:
    """The planned circulation, or that of a `plan`. Only one without `misfits` can be followed.

    Trips that the plan lists as uncovered have no units. With `any_gaps`, others may lack them too.
    The units that arrive at the calls in `failed` have broken down, and enter no inventory.
    """

    def __init__(
        self,
        network: Network,
        stock: Stock,
        plan: Plan | None = None,
        *,
        any_gaps: bool = False,
        failed: Collection[CallKey] = (),
    ) -> None:
        self._any_gaps, self.failed = any_gaps, failed
        self._listed = listed_runs(network, plan, "stock") if plan else set()
        self.network, self.stock, self._plan = network, stock, plan
        self.calls: Mapping[str, Calls] = (
            plan.all_trains if plan else {key: train.calls for key, train in network.trains.items()}
        )
        self.stretches: dict[str, list[FormationRun]] = {}
        self.misfits: list[tuple[str, Formation | None, str]] = []
        compositions = (plan or stock).compositions
        for train in self.calls:
            self._lay_out(train, compositions.get(train, ()))

    def beside(self, network: Network, stock: Stock) -> Circulation:
        """The planned one, with units for a network's added trains. They move no planned unit."""
        _ = self.couplings, self.uncouplings, self.at_end_of_day  # before there are more trains
        found = copy(self)
        found.network, found.stock, found.stretches = network, stock, dict(self.stretches)
        found.calls = {key: train.calls for key, train in network.trains.items()}
        for train in network.calls.train_ids[len(self.calls) :]:
            found._lay_out(train, stock.compositions[train])
        return found

    @cached_property
    def handovers(self) -> list[Handover]:
        stretches = [stretch for own in self.stretches.values() for stretch in own]
        unfed = {(stretch.train, stretch.first): stretch for stretch in stretches}
        found = []
        for before in stretches:
            onward = self._onward(before)
            after = unfed.pop(onward, None) if onward else None
            reverses = after is not None and (
                self.calls[before.train][before.last - 1].station
                == self.calls[after.train][after.first + 1].station
            )
            found.append(Handover(before.destination, before, after, reverses))
        return found + [Handover(after.origin, None, after) for after in unfed.values()]

    @cached_property
    def couplings(self) -> dict[CallKey, Handover]:
        """By the departure that has the added units."""
        return {(h.after.train, h.after.first): h for h in self.handovers if h.after and h.couples}

    @cached_property
    def uncouplings(self) -> dict[CallKey, Handover]:
        """By the arrival that leaves units behind."""
        return {
            (h.before.train, h.before.last): h for h in self.handovers if h.before and h.uncouples
        }

    @cached_property
    def movements(self) -> dict[tuple[str, str], list[Movement]]:
        """What goes into and out of each inventory, by station and type, in order of time."""
        found = defaultdict(list)
        for handover in self.handovers:
            station, before, after, _ = handover
            changes = Counter(handover.brought)
            changes.subtract(handover.needed)
            for unit, change in changes.items():
                if change > 0 and before and (before.train, before.last) not in self.failed:
                    ready = before.arrival + self.stock.at(station).reuse_time
                    found[station, unit].append(Movement(ready, False, change, before))
                elif change < 0 and after:
                    found[station, unit].append(Movement(after.departure, True, change, after))
        return {key: sorted(movements) for key, movements in found.items()}

    @cached_property
    def at_end_of_day(self) -> Counter[tuple[str, str]]:
        left = Counter({key: inventory.start for key, inventory in self.stock.inventories.items()})
        left.update({key: sum(m.change for m in own) for key, own in self.movements.items()})
        return left

    def units_by_run(self, train: str) -> dict[int, Units]:
        """The units of each run that is made, under the index of the call that it leaves."""
        found, calls = {}, self.calls[train]
        for stretch in self.stretches[train]:
            units = found[stretch.first] = stretch.units
            for at in range(stretch.first + 1, stretch.last):
                units = found[at] = units[::-1] if reverses_at(calls, at) else units
        return found

    def _onward(self, stretch: FormationRun) -> CallKey | None:
        """The departure that takes over its units. By the yard, they pass through the inventory."""
        if self.calls[stretch.train][stretch.last].departure is not None:
            return stretch.train, stretch.last
        if self._plan is None:
            following = self.network.trains[stretch.train].next
            return (following, 0) if following else None
        call = self._plan.all_trains[stretch.train][stretch.last]
        if call.turns_to is None or call.yard:
            return None
        for after in self.stretches[call.turns_to]:
            starts = self.calls[after.train][after.first].arrival is None
            if starts and after.origin == call.station and after.departure >= stretch.arrival:
                return after.train, after.first
        return None

    def _lay_out(self, train: str, formations: Sequence[Formation]) -> None:
        calls, found = self.calls[train], self.stretches.setdefault(train, [])
        runs = [at for at in range(len(calls)) if calls[at].departure is not None]
        if self._listed:
            offset = first_rows(self.network)[train]
            runs = [at for at in runs if offset + at not in self._listed]
        for number, formation in enumerate(formations, start=1):
            origin, destination, units = formation
            while self._any_gaps and runs and calls[runs[0]].station != origin:
                runs = runs[1:]
            ends = [at for at in _reached(calls, runs) if calls[at].station == destination]
            if problem := _misfit(calls, runs, formation, ends):
                self.misfits.append((train, formation, problem))
                return
            first, last = runs[0], ends[-1 if number == len(formations) else 0]
            turned = sum(reverses_at(calls, at) for at in range(first + 1, last)) % 2 == 1
            times = calls[first].departure or 0, calls[last].arrival or 0
            found.append(
                FormationRun(train, first, last, origin, destination, *times, units, turned)
            )
            runs = runs[last - first :]
        if runs and not self._any_gaps:
            problem = f"has no units from {calls[runs[0]].station}"
            self.misfits.append((train, formations[-1] if formations else None, problem))


def reverses_at(calls: Calls, at: int) -> bool:
    """Whether a train leaves one of its calls the way it came."""
    return calls[at - 1].station == calls[at + 1].station


def _reached(calls: Calls, runs: list[int]) -> Iterator[int]:
    """The calls that the first of `runs` leads to, up to the first gap."""
    for here, following in pairwise([*runs, len(calls)]):
        yield here + 1
        if following != here + 1:
            return


def _misfit(calls: Calls, runs: list[int], formation: Formation, ends: list[int]) -> str | None:
    origin, destination, _ = formation
    if not runs:
        return f"has units from {origin} to {destination}, but no run is left for them"
    if (due := calls[runs[0]].station) != origin:
        return f"has units from {origin}, where those from {due} are due"
    return None if ends else f"has units from {origin} to {destination}, but does not run there"
