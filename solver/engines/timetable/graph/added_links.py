"""The links by which a unit passes to an added train and back, and what such a train replaces."""

from collections.abc import Iterator

import numpy as np

from solver.engines.timetable.added.ways import Ways
from solver.engines.timetable.graph.events import Events
from solver.engines.timetable.graph.records import (
    ARRIVAL,
    DEPARTURE,
    NONE,
    RUN,
    TURN,
    Records,
    new_links,
)
from solver.engines.timetable.graph.turn_candidates import LONGEST_LAYOVER, TurnCandidates
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.model.network.call_table import ABSENT, AddedRows, Flags, Ints

_ADDED_RUN = 12  # outweighs the liking for runs, so that no train is added for nothing


def added_turn_links(events: Events, onward: TurnCandidates) -> Records:
    """None goes by the yard. A unit that runs on takes only the time of the train's own stop."""
    problem, calls = events.problem, events.problem.network.calls
    pairs = _Pairs(problem, onward)
    found = [pair for each in calls.additions for pair in pairs.of(each)]
    row, start, least = np.array(found, dtype=np.int64).reshape(-1, 3).T
    goes_back = calls.station[row - 1] == calls.station[start + 1]
    turn, tail = events.standing_at(ARRIVAL, row)
    pair, head = events.standing_at(DEPARTURE, start[turn])
    needs_platform = (goes_back | calls.stop[row] | calls.stop[start])[turn[pair]]
    way, pool, _ = events.pools(tail[pair], needs_platform)
    turn = turn[pair[way]]
    row, start = row[turn], start[turn]
    is_cut = calls.known_as[row] != calls.known_as[start]
    is_meant = _meant_for(problem)[row] == _stood_in_for(problem)[start]
    diverts = is_meant & calls.of_kind("diversion")[start]
    return new_links(
        TURN,
        tail[pair[way]],
        head=head[way],
        least=least[turn],
        cost=problem.weight("new_turn")[row] * goes_back[turn] + problem.cut_cost[row] * is_cut,
        planned=is_meant & ~diverts,
        diverts=diverts,
        pool=pool,
        headway=problem.tracks.headway[calls.station[row]],
        cuts_off=events.run_at[row],
        restarts_after=np.where(calls.arrival[start] == ABSENT, NONE, events.run_at[start - 1]),
    )


def _meant_for(problem: DecisionProblem) -> Ints:
    """By arrival: the departure that the timetable has its unit make next."""
    calls = problem.network.calls
    found, turns = np.arange(len(calls)), calls.planned_turns()
    found[list(turns)] = list(turns.values())
    for each in calls.diversions:
        found[each.last] = found[each.rejoins]
    return found


def _stood_in_for(problem: DecisionProblem) -> Ints:
    """By departure: that of the timetable."""
    found = np.arange(len(problem.network.calls))
    for each in problem.network.calls.diversions:
        found[each.first] = each.leaves
    return found


def price_added_runs(problem: DecisionProblem, events: Records, links: Records) -> None:
    """An added train's first run earns what it saves, and takes the runs that it replaces."""
    calls = problem.network.calls
    at = np.flatnonzero((links["kind"] == RUN) & calls.added[events["row"][links["tail"]]])
    rows, replaced = events["row"][links["tail"][at]], np.zeros((len(calls), 2), dtype=np.int64)
    for kind, first, _, _, leaves, rejoins in calls.additions:
        is_cut_off = kind == "diversion" and calls.arrival[leaves] != ABSENT  # by the turn
        replaced[first] = leaves + is_cut_off, rejoins
    links["cost"][at], links["dislike"][at] = problem.added_cost[rows], _ADDED_RUN
    links["replaces"][at], links["replaces_end"][at] = np.searchsorted(
        problem.run_rows, replaced[rows]
    ).T


class _Pairs:
    """Each pair is an arrival's row, a departure's, and the least time between them."""

    def __init__(self, problem: DecisionProblem, onward: TurnCandidates) -> None:
        self._problem, self._calls = problem, problem.network.calls
        self._ways, self._may_turn = Ways(problem.network, problem.rules), onward.may_turn()
        self._ends: Flags = np.zeros(len(self._calls), dtype=np.bool_)
        self._ends[onward.arrivals] = True
        self._ends &= (onward.fixed == ABSENT) & ~problem.left_track
        self._starts, self._visited = onward.wanting, onward.earlier_visits()
        self._ends_a_train = np.zeros_like(self._ends)
        for each in self._calls.diversions:
            self._ends_a_train[each.last] = self._calls.departure[each.rejoins] == ABSENT
        group = problem.turn_group[self._calls.train]
        self._place = self._calls.station * (group.max() + 1) + group

    def of(self, added: AddedRows) -> Iterator[tuple[int, int, int]]:
        calls, (kind, first, last, of, leaves, rejoins) = self._calls, added
        arrives, leaves_by = self._problem.arrival_window, self._problem.departure_window
        if kind == "extra":
            return
        others = ~calls.added & (calls.train != of)
        if kind == "diversion" and calls.arrival[leaves] != ABSENT:
            feeders = [leaves]
        elif kind == "empty" and of != ABSENT:
            feeders = np.flatnonzero(
                (calls.train == of) & (calls.station == calls.station[first])
            ).tolist()
        else:
            near = (
                np.maximum(arrives[0], self._problem.now)
                >= leaves_by[0][first] - 2 * LONGEST_LAYOVER
            )
            # A train that is diverted to its end may hand its unit to one diverted from its start.
            near &= others | (self._ends_a_train & (kind == "diversion"))
            feeders = np.flatnonzero(
                near & self._ends & (self._place == self._place[first])
            ).tolist()
        if kind == "diversion" and calls.departure[rejoins] != ABSENT:
            takers = [rejoins]
        else:
            near = calls.departure <= arrives[1][last] + LONGEST_LAYOVER
            takers = np.flatnonzero(
                others & near & self._starts & (self._place == self._place[last])
            ).tolist()
        for row, start in (*((at, first) for at in feeders), *((last, at) for at in takers)):
            least = self._least(row, start, sets_back=kind == "empty" and calls.train[row] == of)
            if least is not None and arrives[0][row] + least <= leaves_by[1][start]:
                yield row, start, least

    def _least(self, row: int, start: int, sets_back: bool) -> int | None:
        problem, calls, measures = self._problem, self._calls, self._problem.scenario.measures
        if not (self._ends[row] and self._starts[start]):
            return None
        is_short = calls.departure[row] != ABSENT or calls.arrival[start] != ABSENT
        is_allowed = measures.short_turning if is_short else measures.terminal_turns
        if calls.known_as[row] != calls.known_as[start] and not is_allowed:
            return None
        if self._visited[start] >= problem.arrival_window[0][row]:
            return None
        if not self._ways.reverses(
            *(calls.station_ids[calls.station[at]] for at in (row - 1, row, start + 1))
        ):
            dwells = (problem.least_dwells[at] for at in (row, start) if not calls.added[at])
            return max(int(max(dwells)), 0) if is_short else problem.rules.min_dwell
        is_free = (
            calls.categories[calls.category[calls.train[row]]] not in problem.scenario.turn_stations
        )
        may_turn = (self._may_turn[row] and self._may_turn[start]) or (sets_back and is_free)
        return problem.rules.turn_time if may_turn else None
