"""One move: which kind it is, how its units are routed, and whether its result is accepted."""

import math

from solver.engines.timetable.graph.records import (
    FOREVER,
    NONE,
)
from solver.engines.timetable.search.cheapest_path import TIE_BREAK
from solver.engines.timetable.search.exchanges import choose_exchange
from solver.engines.timetable.search.graph_indexes import GraphIndexes
from solver.engines.timetable.search.knock_on import forget_shifts, knock_on_cost
from solver.engines.timetable.search.move_targets import find_target_runs
from solver.engines.timetable.search.proposals import is_retimed
from solver.engines.timetable.search.random_numbers import below, uniform
from solver.engines.timetable.search.rerouting import commit, reroute_all, rip_all, undo
from solver.engines.timetable.search.state import EXCHANGE, KINDS, TRADE, Bookings, Search
from solver.engines.timetable.search.unit_selection import choose_units
from solver.engines.timetable.search.units import reprice
from solver.runtime.by_reference import by_reference
from solver.runtime.compiled import entry_point, kernel

_LABELS_A_MOVE = 20  # take as long as choosing one
_MOVES_A_SURVEY = 24  # the target runs change slowly, and listing them costs a few moves


@kernel
def _choose_kind(indexes: GraphIndexes, search: Search) -> int:
    """That which is furthest behind its share of the effort. Return its place in `spent`."""
    status, parameters, place = search.status[0], search.parameters, 0
    may_push = len(indexes.orders) == 0
    for at in range(KINDS * (1 + may_push)):
        if search.spent[at] < search.spent[place]:
            place = at
    status.kind = TRADE if status.tidying else place % KINDS
    status.push = status.reach = status.lateness = 0
    if place >= KINDS or (may_push and uniform(status) < parameters.pushing_share):
        longest = parameters.longest_mending_push if status.faults else parameters.longest_push
        status.push = int(longest * parameters.push_range ** -uniform(status))
        status.push_weight = status.delay_cost / 60 * parameters.dearest_push ** uniform(status)
    if place >= KINDS:
        status.reach = int(parameters.shortest_reach * parameters.reach_range ** uniform(status))
        status.lateness = int(parameters.lateness)
    return place


@kernel
def _choose_limits(search: Search) -> None:
    """Most moves look only at quick turns and near slots. A repair looks at everything."""
    status = search.status[0]
    status.beam, status.slots, status.discount = 8, 3, 0.0
    status.margin = status.most_late = status.most_layover = FOREVER
    if status.faults == 0:
        status.beam, status.slots = 3, 2 + below(status, 2)
        status.margin = status.run_cost / 4 * 30 ** uniform(status)
        status.discount = 0.6 * uniform(status) * (uniform(status) < search.parameters.modest_share)
        status.most_late = int(120 * 15 ** uniform(status))
        status.most_layover = int(1200 * 10 ** uniform(status))


@kernel
def _choose_manner(search: Search) -> None:
    """Lean towards the relaxation, the same turns, the timetable's turns, or none in particular."""
    status, parameters = search.status[0], search.parameters
    status.salt, firmness = status.random, status.run_cost * 10 ** (2 * uniform(status) - 0.9)
    exploring = 0.0 if status.tidying else firmness
    status.guide_weight = exploring * (uniform(status) < parameters.guided_share)
    status.habit_weight = exploring * (uniform(status) < parameters.habit_share)
    status.noise = exploring * uniform(status) * (uniform(status) < parameters.noisy_share)
    planned_share = 0.8 if status.tidying else parameters.planned_share
    status.plan_weight = firmness * (uniform(status) < planned_share)
    status.quick_turns = uniform(status) < (0.3 if status.faults else 0.02)
    if uniform(status) > parameters.shunning_share:
        status.shunned = NONE


@kernel
def _prepare_rerouting(indexes: GraphIndexes, book: Bookings, search: Search) -> None:
    status, run = search.status[0], choose_units(indexes, book, search)
    time, parameters = search.left_at[run], search.parameters
    is_open = book.worked_by[run] == NONE and not (status.tidying or status.faults)
    if is_open and uniform(status) < parameters.wanting_share:
        status.wanted = run
        status.bonus = status.run_cost * parameters.most_bonus ** uniform(status)
    since, until = time - 300 - int(parameters.furthest_back * uniform(status) ** 2), FOREVER
    if status.reach:
        since, until = time - below(status, status.reach), time + below(status, status.reach)
    elif uniform(status) < parameters.rejoining_share / (2 if status.faults else 1):
        until = time + 600 + int(7200 * uniform(status) ** 2)
    status.exchanged = 0
    rip_all(indexes, book, search, since, until)
    _choose_limits(search)
    _choose_manner(search)


@kernel
def _prepare_exchange(indexes: GraphIndexes, book: Bookings, search: Search) -> None:
    """The units may then make only the connections that it leaves them, or others at a price."""
    status = search.status[0]
    since, until = choose_exchange(indexes, book, search)
    after = below(status, status.reach) if status.reach else 1800
    rip_all(indexes, book, search, since - below(status, 900), until + after)
    _choose_limits(search)
    for index in search.exchange[: status.exchanged]:
        if index < 0:
            search.habit[indexes.links[~index].connection] = NONE
    for index in search.exchange[: status.exchanged]:
        if index >= 0:
            search.habit[indexes.links[index].connection] = status.habit_stamp
    status.guide_weight = status.habit_weight = status.plan_weight = status.noise = 0.0
    status.shunned, status.discount, status.margin = NONE, 0.0, FOREVER
    if uniform(status) < search.parameters.loose_share:
        status.exchanged, status.margin = 0, 10 * status.run_cost
        status.habit_weight = status.run_cost * search.parameters.loose_weight


@kernel
def _move(indexes: GraphIndexes, book: Bookings, search: Search, heat: float) -> bool:
    status = search.status[0]
    cost, faults = status.cost, status.faults
    status.wanted = NONE
    if status.kind == EXCHANGE:
        _prepare_exchange(indexes, book, search)
    else:
        _prepare_rerouting(indexes, book, search)
    if status.ripped == 0:
        return False
    if reroute_all(indexes, book, search):
        for index in range(status.ripped):
            reprice(indexes, search, search.ripped[index].unit)
        rise = status.cost - cost + status.fault_cost * (status.faults - faults)
        accepted = TIE_BREAK / 2 - heat * math.log(uniform(status))
        hope = accepted + search.parameters.hope * status.delay_cost - rise
        if hope > 0 and not len(indexes.orders):
            rise += knock_on_cost(indexes, book, search, hope)
        # Heat is for real costs. It would fill the plan with needless changes that cost nothing.
        only_odder = TIE_BREAK / 2 < rise < 100 * TIE_BREAK
        if not only_odder and rise <= accepted:
            commit(indexes, book, search)
            return True
    forget_shifts(search)
    undo(indexes, book, search)
    return False


@entry_point
def anneal(
    indexes: GraphIndexes,
    book: Bookings,
    search: Search,
    moves: int,
    heat: float,
    run: int,
    until_retimed: bool,
) -> bool:
    """Make moves as simulated annealing does, all at `run` unless that is none.

    Without heat, they aim only at what looks odd. Say whether they ended `until_retimed`.
    """
    indexes, book, search = by_reference(indexes), by_reference(book), by_reference(search)
    status, parameters = search.status[0], search.parameters
    status.tidying = heat == 0
    for move in range(moves):
        if run != NONE:
            search.targets[0], status.targets = run, 1
        elif move % _MOVES_A_SURVEY == 0 or status.faults:
            find_target_runs(indexes, book, search)
        if status.targets:
            shares = parameters.mending_efforts if status.faults else parameters.efforts
            place, effort = _choose_kind(indexes, search), status.effort
            is_accepted = _move(indexes, book, search, heat)
            status.effort += _LABELS_A_MOVE
            search.spent[place] += (status.effort - effort) / shares[place]
            if until_retimed and is_accepted and is_retimed(indexes, search):
                return True
    return False
