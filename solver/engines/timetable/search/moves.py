"""One move: rip up a few units, route them again one by one, and keep or undo the result."""

import math

from solver.engines.timetable.graph.records import (
    DEPARTURE,
    FOREVER,
    HAND_OVER,
    NONE,
    ORIGIN,
    RUN,
    STAY,
    TURN,
)
from solver.engines.timetable.search.bookings import book_step
from solver.engines.timetable.search.cheapest_path import TIE_BREAK
from solver.engines.timetable.search.exchanges import choose_exchange
from solver.engines.timetable.search.graph_indexes import GraphIndexes
from solver.engines.timetable.search.knock_on import book_shifts, forget_shifts, knock_on_cost
from solver.engines.timetable.search.move_targets import find_target_runs
from solver.engines.timetable.search.random_numbers import below, uniform
from solver.engines.timetable.search.state import EXCHANGE, KINDS, TRADE, Bookings, Search
from solver.engines.timetable.search.unit_selection import choose_units
from solver.engines.timetable.search.units import book_steps, keep_if_best, position, reprice, route
from solver.runtime.by_reference import by_reference
from solver.runtime.compiled import entry_point, kernel

_LABELS_A_MOVE, _LABELS_A_STEP = 20, 2  # take as long as choosing a move, and as rebooking a step
_MOVES_A_SURVEY = 24  # the target runs change slowly, and listing them costs a few moves


@kernel
def _hold_place(
    indexes: GraphIndexes, book: Bookings, search: Search, index: int, change: int
) -> None:
    """Keep the least that a ripped unit needs where it is, so that others do not run it over."""
    ripped = search.ripped[index]
    if ripped.stub:
        step = search.old_steps[index, ripped.cut]
        link = indexes.links[step.link]
        end = step.start + link.least
        if link.kind in (RUN, STAY):
            end = max(end, indexes.events[link.head].earliest)
        elif link.kind != TURN:
            end = step.end
        book_step(book, search.status[0], link, step.start, end, change)
    ripped.stub = ripped.stub and change > 0


@kernel
def _claim_runs(
    indexes: GraphIndexes, book: Bookings, search: Search, index: int, unit: int
) -> None:
    """A unit that is only in the way keeps its runs, so that no other takes them meanwhile."""
    ripped = search.ripped[index]
    if ripped.keeps_runs:
        for at in range(ripped.cut, ripped.rejoin):
            run = indexes.links[search.old_steps[index, at].link].run
            if run != NONE:
                book.worked_by[run] = unit


@kernel
def _rip(
    indexes: GraphIndexes, book: Bookings, search: Search, index: int, since: int, until: int
) -> None:
    """Give up a unit's steps from its last arrival before `since` to a departure after `until`."""
    status, ripped = search.status[0], search.ripped[index]
    unit = ripped.unit
    record, steps = search.units[unit], search.steps[unit]
    cut, rejoin = 0, record.length
    for at in range(record.length):
        tail = indexes.events[indexes.links[steps[at].link].tail]
        may_rejoin = status.lateness > 0 or steps[at].start == tail.planned
        if tail.kind != DEPARTURE and steps[at].start <= since:
            cut = at
        elif tail.kind == DEPARTURE and at > 0 and until <= steps[at].start and may_rejoin:
            rejoin = at
            break
    ripped.cut, ripped.rejoin, ripped.old_length = cut, rejoin, record.length
    ripped.routed_to, ripped.taken = cut, rejoin == record.length
    ripped.had_duty = not ripped.taken or (
        record.length > 0 and indexes.links[steps[record.length - 1].link].kind == HAND_OVER
    )
    for at in range(cut, record.length):
        search.old_steps[index, at] = steps[at]
    for at in range(cut, rejoin):
        link = indexes.links[steps[at].link]
        search.habit[link.connection] = status.habit_stamp
        if link.run != NONE:
            run, tail = search.ripped_runs[link.run], indexes.events[link.tail]
            run.stamp, run.unit = status.habit_stamp, unit
            run.cost = 2 * tail.weight * (steps[at].start - tail.planned)
        if link.kind != RUN and not ripped.keeps_runs:
            # Each is as likely to be shunned as its weight says.
            weight = search.parameters.stay_weight if link.kind == STAY else 1.0
            status.shunnable += weight
            if uniform(status) * status.shunnable < weight:
                status.shunned = link.connection
    status.effort += _LABELS_A_STEP * (rejoin - cut)
    if rejoin < record.length:
        search.awaited[indexes.links[steps[rejoin].link].run] = index
    book_steps(indexes, book, search, unit, cut, rejoin, -1)
    record.length = cut
    _claim_runs(indexes, book, search, index, unit)
    ripped.stub = (
        cut < rejoin and indexes.events[indexes.links[steps[cut].link].tail].kind != ORIGIN
    )
    _hold_place(indexes, book, search, index, 1)


@kernel
def _horizon(search: Search, index: int) -> int:
    """If each unit from `index` on has to rejoin a waiting path: the last time at which it can."""
    status, waiting, last = search.status[0], 0, 0
    for at in range(status.ripped):
        if not search.ripped[at].taken:
            waiting += 1
            last = max(last, search.old_steps[at, search.ripped[at].rejoin].start)
    return last + status.lateness if waiting >= status.ripped - index else FOREVER


@kernel
def _reroute(indexes: GraphIndexes, book: Bookings, search: Search, index: int) -> bool:
    """Route a ripped unit, and say whether its path is complete."""
    ripped = search.ripped[index]
    unit = ripped.unit
    record = search.units[unit]
    _hold_place(indexes, book, search, index, -1)
    _claim_runs(indexes, book, search, index, NONE)
    status, traders = search.status[0], 0
    for later in range(index + 1, status.ripped):
        traders += not search.ripped[later].keeps_runs
    discount, status.only_unit = status.discount, unit if ripped.keeps_runs else NONE
    if ripped.keeps_runs or not traders:
        status.discount = 0.0
    eager = ripped.had_duty or not traders or status.faults
    status.duty_reward = status.fault_cost if eager else status.run_cost * uniform(status)
    status.horizon = _horizon(search, index)
    joined = route(indexes, book, search, unit)
    status.discount = discount
    ripped.routed_to = record.length
    if joined != NONE:
        waiting = search.ripped[joined]
        if record.length + waiting.old_length - waiting.rejoin <= search.steps.shape[1]:
            run = indexes.links[search.old_steps[joined, waiting.rejoin].link].run
            search.awaited[run], waiting.taken = NONE, True
            for at in range(waiting.rejoin, waiting.old_length):
                search.steps[unit, record.length] = search.old_steps[joined, at]
                record.length += 1
    return position(indexes, search, unit)[0] == NONE


@kernel
def _undo(indexes: GraphIndexes, book: Bookings, search: Search) -> None:
    for index in range(search.status[0].ripped):
        ripped = search.ripped[index]
        _hold_place(indexes, book, search, index, -1)
        book_steps(indexes, book, search, ripped.unit, ripped.cut, ripped.routed_to, -1)
    for index in range(search.status[0].ripped):
        ripped = search.ripped[index]
        unit = ripped.unit
        for at in range(ripped.cut, ripped.old_length):
            search.steps[unit, at] = search.old_steps[index, at]
        if not ripped.taken:
            search.awaited[indexes.links[search.steps[unit, ripped.rejoin].link].run] = NONE
        search.units[unit].length = ripped.old_length
        book_steps(indexes, book, search, unit, ripped.cut, ripped.rejoin, 1)
        reprice(indexes, search, unit)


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
def _reroute_all(indexes: GraphIndexes, book: Bookings, search: Search) -> bool:
    """Say whether the result is worth pricing: a plan must not become less than a plan."""
    status = search.status[0]
    for index in range(status.ripped):
        if not _reroute(indexes, book, search, index) and status.faults == 0:
            return False
        waiting = 0
        for at in range(status.ripped):
            waiting += not search.ripped[at].taken
        if waiting >= status.ripped - index:  # more paths than there are units left to take them
            return False
    return True


@kernel
def _commit(indexes: GraphIndexes, book: Bookings, search: Search) -> None:
    """The waiting paths stayed booked, but may have passed to other units."""
    for index in range(search.status[0].ripped):
        ripped = search.ripped[index]
        for at in range(ripped.routed_to, search.units[ripped.unit].length):
            run = indexes.links[search.steps[ripped.unit, at].link].run
            if run != NONE:
                book.worked_by[run] = ripped.unit
    book_shifts(indexes, book, search)
    keep_if_best(search)


@kernel
def _rip_all(indexes: GraphIndexes, book: Bookings, search: Search, since: int, until: int) -> None:
    status = search.status[0]
    status.habit_stamp, status.shunned, status.shunnable = status.habit_stamp + 1, NONE, 0.0
    for index in range(status.ripped):
        _rip(indexes, book, search, index, since, until)
    _choose_limits(search)


@kernel
def _prepare_rerouting(indexes: GraphIndexes, book: Bookings, search: Search) -> None:
    status, run = search.status[0], choose_units(indexes, book, search)
    time, parameters = search.left_at[run], search.parameters
    is_open = book.worked_by[run] == NONE and not (status.tidying or status.faults)
    if is_open and uniform(status) < parameters.wanting_share:
        status.wanted = run
        status.bonus = status.run_cost * parameters.most_bonus ** uniform(status)
    since, until = time - 300 - int(search.parameters.furthest_back * uniform(status) ** 2), FOREVER
    if status.reach:
        since, until = time - below(status, status.reach), time + below(status, status.reach)
    elif uniform(status) < search.parameters.rejoining_share / (2 if status.faults else 1):
        until = time + 600 + int(7200 * uniform(status) ** 2)
    status.exchanged = 0
    _rip_all(indexes, book, search, since, until)
    _choose_manner(search)


@kernel
def _prepare_exchange(indexes: GraphIndexes, book: Bookings, search: Search) -> None:
    """The units may then make only the connections that the exchange leaves them."""
    status = search.status[0]
    since, until = choose_exchange(indexes, book, search)
    after = below(status, status.reach) if status.reach else 1800
    _rip_all(indexes, book, search, since - below(status, 900), until + after)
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
def _move(indexes: GraphIndexes, book: Bookings, search: Search, heat: float) -> None:
    status = search.status[0]
    cost, faults = status.cost, status.faults
    status.wanted = NONE
    if status.kind == EXCHANGE:
        _prepare_exchange(indexes, book, search)
    else:
        _prepare_rerouting(indexes, book, search)
    if status.ripped == 0:
        return
    if _reroute_all(indexes, book, search):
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
            _commit(indexes, book, search)
            return
    forget_shifts(search)
    _undo(indexes, book, search)


@entry_point
def anneal(indexes: GraphIndexes, book: Bookings, search: Search, moves: int, heat: float) -> None:
    """Make moves as simulated annealing does. Without heat, they aim only at what looks odd."""
    indexes, book, search = by_reference(indexes), by_reference(book), by_reference(search)
    status, parameters = search.status[0], search.parameters
    status.tidying = heat == 0
    for move in range(moves):
        if move % _MOVES_A_SURVEY == 0 or status.faults:
            find_target_runs(indexes, book, search)
        if status.targets:
            shares = parameters.mending_efforts if status.faults else parameters.efforts
            place, effort = _choose_kind(indexes, search), status.effort
            _move(indexes, book, search, heat)
            status.effort += _LABELS_A_MOVE
            search.spent[place] += (status.effort - effort) / shares[place]
