"""The figures by which the heuristics are tuned. None of them decides what is a valid plan.

They were found by trial on the hardest cases of `benchmarks/real.py`. Costs are in
minutes of delay at one call, and scale with the scenario's weights.
"""

import math
from typing import NamedTuple


class MoveParameters(NamedTuple):
    """How a move of the unit search is drawn. A `share` is of the moves to which it can apply."""

    # By kind of move, as in `Search.spent`: how much of the effort it gets.
    efforts: tuple[float, ...] = (0.5, 0.5, 1.2, 1.3, 1.0, 1.2)
    mending_efforts: tuple[float, ...] = (2.0, 0.6, 0.5, 1.6, 1.0, 0.5)  # while there are faults

    # Which units are routed again.
    most_trading: float = 4.0  # units that may swap runs
    most_in_the_way: float = 3.0  # further units, which keep theirs
    passers_share: float = 0.25  # where all at one station give way
    longest_queue: float = 2400.0  # seconds
    keeping_share: float = 0.7  # where those in a queue keep their runs
    most_settled: int = 1500  # events, in the search for a chain
    clearing_share: float = 0.25  # where all at the stations of its new turns give way
    loose_share: float = 0.4  # where its units may make other connections too
    loose_weight: float = 3.0  # at the cost of so many runs

    # For how long. A short move leaves all that follows to the knock-on delays.
    furthest_back: float = 3600.0  # seconds before the target, in a long move
    rejoining_share: float = 0.8  # that keeps the paths' ends
    shortest_reach: float = 600.0  # seconds before and after the target, in a short move
    reach_range: float = 10.0  # the longest over that
    lateness: float = 600.0  # seconds by which a unit may be late for the path that it rejoins

    # How they are routed.
    modest_share: float = 0.25  # where a unit values less the runs that others are about to want
    guided_share: float = 0.4  # leans to the relaxation's solution
    habit_share: float = 0.15  # to the turns made before
    planned_share: float = 0.2  # to the timetable's turns
    noisy_share: float = 0.25
    shunning_share: float = 0.3  # gives up one turn or stay
    stay_weight: float = 0.1  # how likely a stay is to be that one, beside a turn
    wanting_share: float = 0.5  # goes out of its way for a cancelled run
    most_bonus: float = 20.0  # as if it were worth so many more

    # Knock-on delays.
    pushing_share: float = 0.7  # of long moves: may hold back the units behind, as short ones do
    longest_push: float = 700.0  # seconds
    longest_mending_push: float = 300.0  # likewise, while there are faults
    push_range: float = 15.0  # that over the shortest
    dearest_push: float = 60.0  # a second of it is priced as so many of delay, at most
    hope: float = 500.0  # the most that others are expected to gain by closing up
    most_reviewed: int = 4000  # events


class NegotiationParameters(NamedTuple):
    """Penalties are for one clash. Prices move by a step in each round."""

    step: int = 60  # seconds
    dislike: float = 2.0  # for each `Link.dislike`, which keeps units from swapping for nothing
    track_penalty: float = 5.0  # for a step of time
    run_penalty: float = 6.0
    track_step: float = 6.0
    run_step: float = 3.0
    run_fall: float = 2.0  # times the step, for a run that is cancelled
    track_fall: float = 0.4  # likewise, for a track with room
    line_fall: float = 0.2  # and for a line track without a train
    overtaking: int = 6  # counts as so many steps
    meeting: int = 3  # for each step
    most_pace: float = 10.0  # a price that keeps moving one way speeds up to so many steps
    hardening: float = 4.0  # the penalties grow by this much while prices settle
    final_hardening: float = 10.0  # and by this much more at the end
    final_haste: float = 1.5  # while the tracks' steps grow by this much
    widening: float = 4.0  # and the detours' width by this much
    final_share: float = 0.3  # of the rounds
    narrowest: float = 100.0  # how much a detour may cost beyond the cost to go
    widest: float = 3000.0
    labels_a_halving: int = 2500  # that width halves each time that so many labels are settled
    content_share: float = 0.7  # of the units without a clash, those that look for a better path


class ScheduleParameters(NamedTuple):
    """Cycles start short, to keep up with the relaxation while it still changes its mind."""

    first_bursts: int = 5
    growth: float = 1.15
    most_bursts: int = 40
    heat: float = 60.0  # the rise in cost that is often accepted
    heats: tuple[float, ...] = (0.5, 1.0, 2.5)  # times that, in turn
    heat_a_gap: float = 0.1  # but at most this share of the gap
    coldest: float = 5.0
    mending_bursts: int = 6  # without a fault less, after which a start is given up
    first_mending_bursts: int = 15  # likewise, while there is no plan at all
    first_mending_heats: tuple[float, ...] = (25.0, 200.0, 1000.0)  # one attempt each
    catching_up: float = 0.005  # a cycle goes on while it gains this share
    catching_bursts: int = 4  # in so many bursts
    streak: float = 0.01  # a start that gains this share goes again
    tidying_bursts: int = 2

    # Shares of the effort, by kind of start. Each decays to the least while it gains nothing.
    best_share: float = 1.0
    relaxed_share: float = 1.0
    fleet_share: float = 1.5
    diverted_share: float = 6.0
    most_diverted: int = 2  # more in one such start
    negotiation_share: float = 0.8
    decay: float = 0.75
    least_share: float = 0.2

    # Negotiation waits for so many labels of the search, and for a gap of `far_off`.
    labels_without_a_plan: float = 1.5e6
    labels_with_a_plan: float = 6e7
    far_off: float = 0.03
    labels: float = 4e6  # that a negotiation lasts
    eased_to: float = 0.6
    most_rounds: int = 500
    most_time: float = 0.6  # of what is left
    overtime: float = 1.1  # of its length, while clashes are left
    few_clashes: int = 4  # a round with no more is a candidate to start from
    clash_cost: float = 300.0  # what mending one is expected to cost
    rounds_in_vain: int = 25  # candidates in a row that are no better, after which it ends


class SecondSearchParameters(NamedTuple):
    """When the relaxation's core searches instead."""

    head_start: float = 1.0  # seconds that the relaxation has to itself
    far_off: float = 0.05  # a gap below which it keeps the core
    patience: float = 5.0  # as it does if it would close the gap in so many seconds
    in_vain: float = 8.0  # or if no search has gained for so many
    share: float = 2.0  # seconds of search for each of the relaxation
    behind: float = 1.05  # times the best cost, beyond which this search takes over that plan
    # Short cycles suit separate fleets, and long, hot ones suit a crowded line.
    schedule: ScheduleParameters = ScheduleParameters(
        first_bursts=40,
        growth=1.3,
        most_bursts=200,
        heat=800.0,
        heats=(1.0, 0.3),
        heat_a_gap=0.3,
        coldest=30.0,
        best_share=2.0,
        relaxed_share=0.3,
        fleet_share=0.3,
        labels_with_a_plan=math.inf,
    )


class PassengerParameters(NamedTuple):
    """How changes are proposed for passengers. The first four say how often each kind is."""

    moves: float = 1.0
    holds: float = 1.3
    releases: float = 0.1
    wishes: float = 0.1  # for an added train or a cancelled run
    coldest: float = 0.1
    hottest: float = 50.0
    connecting_share: float = 0.7  # of the holds that could wait for a train or bus
    longest_hold: int = 600  # seconds
    hold_fee: float = 0.0015  # what one must save, as a share of the first plan's loss
    price_share: float = 0.01  # of the graph's cost, which settles what passengers hardly notice
    patience: int = 8  # proposals in vain for each chance of a hold, after which it ends


class SearchParameters(NamedTuple):
    moves: MoveParameters = MoveParameters()
    negotiation: NegotiationParameters = NegotiationParameters()
    schedule: ScheduleParameters = ScheduleParameters()
    second_search: SecondSearchParameters = SecondSearchParameters()
    passengers: PassengerParameters = PassengerParameters()


DEFAULT = SearchParameters()
