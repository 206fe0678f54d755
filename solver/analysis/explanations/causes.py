"""The chain of causes of a delay, from the rules that the plan meets to the second."""

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, groupby
from typing import Literal

from solver.analysis.explanations.graph import CauseGraph, Question
from solver.analysis.explanations.sentences import TrainName, Words, sentence
from solver.analysis.explanations.timeline import ARRIVAL, DEPARTURE, Event, Kind, Reason, Timeline
from solver.model.error_messages import suggestion
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.call_table import AddedRows
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.pipeline.check import check_plan

Origin = Literal["disruption", "pin", "choice", "slack", "observed"]


@dataclass(frozen=True)
class CauseLink:
    """One step back. The `words` that are a `TrainName` name a train."""

    kind: Kind
    train: str
    station: str
    words: Words
    disruption: int | None = None

    @property
    def text(self) -> str:
        return "".join(self.words)

    @property
    def trains(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(at.train for at in self.words if isinstance(at, TrainName)))


@dataclass(frozen=True)
class Explanation:
    """Why one event is `delay` seconds late. `links` go back in time, to the `origin`.

    That is "slack" if some event on the way is later than any rule requires, and "choice" if the
    chain ends at a decision of the plan. `disruption` counts from 1.
    """

    train: str
    station: str
    event: Literal["arrival", "departure"]
    time: int
    delay: int
    links: tuple[CauseLink, ...]
    origin: Origin
    disruption: int | None = None


class Explainer:
    """Answers many questions about one plan, which must keep the rules."""

    def __init__(self, network: Network, scenario: Scenario, plan: Plan) -> None:
        self.line = Timeline(network, scenario, plan)
        self._graph = CauseGraph(self.line)

    def latest(self, rows: Sequence[int]) -> Event | None:
        """The event of these calls that is most delayed, and the first of equals."""
        events = [event for row in rows for event in self.line.events(range(row, row + 1))]
        event = max(events, key=self.line.delay, default=None)
        return event if event and self.line.delay(event) > 0 else None

    def why_late(self, event: Event) -> Explanation:
        line, reasons = self.line, self._chain(Question("late", event))
        origin = _origin(reasons)
        return Explanation(
            train=line.case.train(event.row),
            station=line.case.station(event.row),
            event="arrival" if event.step == ARRIVAL else "departure",
            time=line.time(event),
            delay=line.delay(event),
            links=tuple(self._links(reasons)),
            origin=origin,
            disruption=reasons[-1].number if origin == "disruption" else None,
        )

    def why_cancelled(self, run: int) -> tuple[CauseLink, ...]:
        return tuple(self._links(self._chain(Question("cancelled", Event(run, DEPARTURE)))))

    def why_turned(self, end: int) -> tuple[CauseLink, ...]:
        return tuple(self._links(self._chain(Question("turn", Event(end, ARRIVAL)))))

    def why_other_unit(self, start: int) -> tuple[CauseLink, ...]:
        return tuple(self._links(self._chain(Question("unit", Event(start, DEPARTURE)))))

    def why_diverted(self, diversion: AddedRows) -> tuple[CauseLink, ...]:
        return tuple(self._links([self._graph.diverted(diversion)]))

    def origins(self) -> Counter[Origin]:
        """Where the chains of all late arrivals and departures end."""
        late = self.line.late_events()
        return Counter(_origin(self._chain(Question("late", event))) for event in late)

    def _chain(self, question: Question) -> tuple[Reason, ...]:
        """The shortest, by Dijkstra's method."""
        order, asked = count(1), set()
        frontier: list[tuple[int, int, Question | None, tuple[Reason, ...]]] = [
            (0, 0, question, ())
        ]
        while frontier:
            length, _, further, reasons = heapq.heappop(frontier)
            if further is None:
                return reasons
            if further not in asked:
                asked.add(further)
                for answer in self._graph.answers(further):
                    way = answer.further, reasons + answer.reasons
                    heapq.heappush(frontier, (length + answer.length, next(order), *way))
        # Trains that wait for each other in a ring, with no time between them.
        return (Reason("choice", question.event),)

    def _links(self, reasons: Sequence[Reason]) -> Iterator[CauseLink]:
        """A delay that is only carried along takes one sentence, however far it goes."""
        waits_at = None
        for is_carried, group in groupby(self._without_repeats(reasons), self._is_carried):
            if is_carried:
                *rest, last = group
                carry = last._replace(kind="run") if rest else last
                assert last.source is not None
                yield self._link(carry, last.source)
                continue
            for reason in group:
                if reason.kind == "ahead":
                    waits_at = waits_at or self._where_lost(reason.event)
                else:
                    yield self._link(reason, waits_at or self._where_lost(reason.event))
                    waits_at = None

    def _without_repeats(self, reasons: Sequence[Reason]) -> Iterator[Reason]:
        """A train that trails another from station to station is said to do so once."""
        case, last = self.line.case, None
        for reason in reasons:
            pair = None
            if reason.kind == "headway" and reason.other is not None:
                pair = case.trains(reason.event.row, reason.other)
            if pair is None or pair != last:
                yield reason
            if not self._is_carried(reason) and reason.kind != "ahead":
                last = pair

    def _is_carried(self, reason: Reason) -> bool:
        source = reason.source if reason.kind in ("run", "dwell") else None
        return source is not None and self.line.delay(source) > 0

    def _where_lost(self, event: Event) -> Event:
        """Back along the train for as long as it goes as fast as it can."""
        line = self.line
        while True:
            carried = self._graph.own.carried(event)
            tight = (each.source for each in carried if each.earliest == line.time(event))
            if (before := next(tight, None)) is None or line.delay(before) <= 0:
                return event
            event = before

    def _link(self, reason: Reason, shown_at: Event) -> CauseLink:
        case, row = self.line.case, reason.event.row
        words = sentence(self._graph, reason, shown_at)
        disruption = None if reason.kind == "pin" else reason.number
        return CauseLink(reason.kind, case.train(row), case.station(row), words, disruption)


def explain_delay(
    network: Network, scenario: Scenario, plan: Plan, train: str, station: str | None = None
) -> Explanation | None:
    """The chain of causes that makes a train late, or `None` if it is not late.

    Args:
        network: The railway and its planned timetable.
        scenario: The disruptions, with the rules and weights in force.
        plan: The plan to explain.
        train: The train's id.
        station: The code of the station to ask about. By default, where the train is latest.
    """
    require_train(network, scenario, plan, train)
    explainer = Explainer(network, scenario, plan)
    event = explainer.latest(calls_at(explainer.line, train, station))
    return explainer.why_late(event) if event else None


def require_train(network: Network, scenario: Scenario, plan: Plan, train: str) -> None:
    """Raises `InputError` unless the network has the train and the plan keeps the rules."""
    if train not in network.trains and train not in plan.added:
        fix = suggestion(train, network.trains, "use a number from the trains table")
        raise InputError(f"train {train!r} is not in {network.name}; {fix}")
    if violations := check_plan(network, scenario, plan).violations:
        raise InputError(
            f"the plan does not keep this scenario's rules ({violations[0].message}); "
            "give the scenario that it was made for, or solve again"
        )


def calls_at(line: Timeline, train: str, station: str | None) -> list[int]:
    """`station` is a code or a name. Without one, all the train's calls."""
    rows = line.rows(train)
    found = [row for row in rows if station in (None, line.case.station(row))]
    if found := found or [row for row in rows if line.place(row) == station]:
        return found
    route = ", ".join(dict.fromkeys(map(line.case.station, rows)))
    raise InputError(f"train {train} does not call at {station!r}; use one of {route}")


def _origin(reasons: Sequence[Reason]) -> Origin:
    if any(reason.kind == "slack" for reason in reasons):
        return "slack"
    kind = reasons[-1].kind
    if kind in ("observed", "forecast", "given up"):
        return "observed"
    return "pin" if kind == "pin" else "choice" if kind == "choice" else "disruption"
