"""The earliest times for given paths and orders: longest paths in the alternative graph."""

from collections.abc import Collection, Iterable, Sequence
from heapq import heappop, heappush

from solver.engines.micro.dispatch.bookings import ResourceBookings
from solver.engines.micro.dispatch.paths import Path
from solver.engines.micro.dispatch.problem import FOREVER, Booking, DispatchProblem, Point, Wait
from solver.engines.micro.dispatch.schedule import Schedule

_SWEEPS = 12  # times that keep rising beyond this are going round a deadlock


def retimed(
    problem: DispatchProblem,
    paths: Sequence[Path],
    order: ResourceBookings,
    units: Collection[int] | None = None,
) -> Schedule | None:
    """`None` if the order deadlocks, or makes something too late. The old times only guide.

    If `units` are given, the others keep their times.
    """
    graph = _Graph(problem, paths, range(len(paths)) if units is None or problem.waits else units)
    graph.keep_order(order)
    if not graph.settle(range(len(graph.time))) or not graph.keep_waits():
        return None
    changed = list(paths)
    for unit, first in graph.first.items():
        if (times := graph.time[first : first + len(paths[unit].times)]) != paths[unit].times:
            changed[unit] = paths[unit].at(problem, times)
    return Schedule(problem, changed, like=(order, paths))


def obstacles(
    problem: DispatchProblem, paths: Sequence[Path], order: ResourceBookings
) -> dict[int, int]:
    """Why `retimed` fails: the unit that is too late and the one that pushes it, with when."""
    graph = _Graph(problem, paths, range(len(paths)))
    graph.keep_order(order)
    return {} if graph.settle(range(len(graph.time))) and graph.keep_waits() else graph.culprits()


class _Graph:
    """A point is one step of one unit."""

    def __init__(
        self, problem: DispatchProblem, paths: Sequence[Path], units: Collection[int]
    ) -> None:
        self._problem, self._paths = problem, paths
        self.first: dict[int, int] = {}
        self._guide: list[int] = []
        self._last = 0  # the point at which settling ended
        for unit in sorted(units):
            self.first[unit] = len(self._guide)
            self._guide += paths[unit].times
        self.time, self._latest = [-FOREVER] * len(self._guide), [FOREVER] * len(self._guide)
        self._arcs: list[list[tuple[int, int]]] = [[] for _ in self._guide]
        for unit, first in self.first.items():
            self._add_path(paths[unit], first)

    def _add_path(self, path: Path, first: int) -> None:
        operations, event = self._problem.operations, self._problem.event
        time, latest, arcs = self.time, self._latest, self._arcs
        deadline, since = None, 0
        for point, index in enumerate(path.operations, first):
            operation = operations[index]
            time[point], latest[point] = operation.opens, operation.closes
            arcs[point].append((point + 1, operation.least))
            if operation.most < FOREVER:
                arcs[point + 1].append((point, -operation.most))
            if operation.deadline:
                deadline, since = operation.deadline, point
            if deadline and event[operation.head] == deadline[0]:
                arcs[point + 1].append((since, -deadline[1]))

    def keep_order(self, order: ResourceBookings) -> None:
        first, time, latest = self.first, self.time, self._latest
        for unit, offset in first.items():
            for booking in self._paths[unit].bookings(unit):
                resource, taken, lead, freed, release = booking[3]
                if len(own := order[resource]) == 1:
                    continue
                place, taken, freed = own.index(booking), offset + taken, offset + freed
                for end, _, other, hold in _next_unit(own, place, -1) if place else ():
                    if other in first:
                        self._arcs[first[other] + hold[3]].append((taken, hold[4] + lead))
                    elif end + lead > time[taken]:
                        time[taken] = end + lead
                for _, start, other, _ in _next_unit(own, place, 1):
                    if other not in first and start - release < latest[freed]:
                        latest[freed] = start - release

    def settle(self, changed: Iterable[int]) -> bool:
        """Points are visited in the order of their old times, so that most are visited once."""
        time, latest, arcs, guide = self.time, self._latest, self._arcs, self._guide
        queue = sorted((guide[point], point) for point in changed)
        queued = [False] * len(time)
        for _, point in queue:
            queued[point] = True
        for _ in range(_SWEEPS * len(time) + 1):
            if not queue:
                return True
            self._last = point = heappop(queue)[1]
            queued[point], now = False, time[point]
            if now > latest[point]:
                return False
            for other, gap in arcs[point]:
                if now + gap > time[other]:
                    time[other] = now + gap
                    if not queued[other]:
                        queued[other] = True
                        heappush(queue, (guide[other], other))
        return False

    def culprits(self) -> dict[int, int]:
        pushed_by = {
            other: point
            for point, arcs in enumerate(self._arcs)
            for other, gap in arcs
            if self.time[point] + gap >= self.time[other] and other != point - 1
        }
        unit_at = [unit for unit in self.first for _ in self._paths[unit].times]
        found: dict[int, int] = {}
        point: int | None = self._last
        while point is not None and len(found) < 2:
            found[unit_at[point]] = min(self._guide[point], found.get(unit_at[point], FOREVER))
            point = pushed_by.pop(point, None)
        return found

    def keep_waits(self) -> bool:
        """The earliest broken wait goes first, since it may make later ones lapse."""
        if not self._problem.waits:
            return True
        self._points = {
            index: point
            for unit, first in self.first.items()
            for point, index in enumerate(self._paths[unit].operations, first)
        }
        while broken := [wait for wait in self._problem.waits if self._breaks(wait)]:
            before, after, gap, _ = min(broken, key=lambda wait: self._time(wait.before) or 0)
            ahead, behind = self._point(before), self._point(after)
            if behind is None:
                self._last = ahead or 0
                return False
            if ahead is not None:
                self._arcs[ahead].append((behind, gap))
            self.time[behind] = (self._time(before) or 0) + gap
            if not self.settle([behind]):
                return False
        return True

    def _breaks(self, wait: Wait) -> bool:
        before, after = self._time(wait.before), self._time(wait.after)
        if before is None or after is None or after >= before + wait.gap:
            return False
        times = ((self._time(point), limit) for point, limit in wait.unless)
        return not any(time is not None and time > limit for time, limit in times)

    def _point(self, point: Point) -> int | None:
        return next((self._points[at] for at in point.operations if at in self._points), None)

    def _time(self, point: Point) -> int | None:
        if not point.operations:
            return point.time
        return None if (at := self._point(point)) is None else self.time[at]


def _next_unit(bookings: list[Booking], place: int, step: int) -> list[Booking]:
    """The bookings of whichever other unit comes next in one direction."""
    unit, found = bookings[place][2], list[Booking]()
    while 0 <= (place := place + step) < len(bookings):
        other = bookings[place][2]
        if found and (other != found[0][2] or other < 0):
            break
        if other != unit:
            found.append(bookings[place])
    return found
