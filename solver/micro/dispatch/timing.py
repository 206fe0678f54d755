"""The earliest times for given paths and orders: longest paths in the alternative graph."""

from collections.abc import Iterable, Sequence
from heapq import heappop, heappush
from itertools import accumulate

from solver.micro.dispatch.problem import FOREVER, NONE, Point, Problem, Wait
from solver.micro.dispatch.schedule import Booking, Bookings, Path, Schedule

_SWEEPS = 12  # times that keep rising beyond this are going round a deadlock


def retimed(problem: Problem, paths: Sequence[Path], order: Bookings) -> Schedule | None:
    """`None` if the order deadlocks, or makes something too late. The old times only guide."""
    graph = _Graph(problem, paths)
    for bookings in order.values():
        if len(bookings) > 1:
            graph.keep_order(bookings)
    if not graph.settle(range(len(graph.time))) or not graph.keep_waits():
        return None
    spans = zip(paths, graph.first, graph.first[1:], strict=False)
    return Schedule(
        problem, [Path(path.operations, graph.time[a:b], path.holds) for path, a, b in spans]
    )


class _Graph:
    """A point is one step of one unit."""

    def __init__(self, problem: Problem, paths: Sequence[Path]) -> None:
        self._problem, self._paths = problem, paths
        self.first = [0, *accumulate(len(path.times) for path in paths)]
        self._guide = [time for path in paths for time in path.times]
        self.time, self._latest = [-FOREVER] * len(self._guide), [FOREVER] * len(self._guide)
        self._arcs: list[list[tuple[int, int]]] = [[] for _ in self._guide]
        for path, first in zip(paths, self.first, strict=False):
            self._add_path(path, first)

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

    def keep_order(self, bookings: list[Booking]) -> None:
        first, time, latest = self.first, self.time, self._latest
        ahead: list[Booking] = []
        together = bookings[:1]
        for booking in bookings[1:]:
            _, start, unit, hold = booking
            if unit == together[0][2]:
                together.append(booking)
            else:
                ahead, together = together, [booking]
            for end, _, other, (_, _, _, freed, release) in ahead:
                if other == NONE:
                    point = first[unit] + hold[1]
                    time[point] = max(time[point], end + hold[2])
                elif unit == NONE:
                    point = first[other] + freed
                    latest[point] = min(latest[point], start - release)
                else:
                    self._arcs[first[other] + freed].append(
                        (first[unit] + hold[1], release + hold[2])
                    )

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
            point = heappop(queue)[1]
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

    def keep_waits(self) -> bool:
        """The earliest broken wait goes first, since it may make later ones lapse."""
        if not self._problem.waits:
            return True
        self._points = {
            index: point
            for path, first in zip(self._paths, self.first, strict=False)
            for point, index in enumerate(path.operations, first)
        }
        while broken := [wait for wait in self._problem.waits if self._breaks(wait)]:
            before, after, gap, _ = min(broken, key=lambda wait: self._time(wait.before) or 0)
            ahead, behind = self._point(before), self._point(after)
            if behind is None:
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
