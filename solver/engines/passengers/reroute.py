"""What those who have set out do when the plan changes."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from solver.engines.passengers.arrays import least_onward, widened
from solver.engines.passengers.geography import distances
from solver.engines.passengers.legs import Legs, no_legs
from solver.engines.passengers.routes import END_OF_TIME, Planner, logit_shares
from solver.engines.passengers.service import Service
from solver.engines.passengers.travellers import Travellers
from solver.model.network.call_table import ABSENT, Flags, Floats, Ints
from solver.runtime.arrays import spans

NOTICEABLE = 60
"""Seconds of lateness from which a passenger is affected, and looks for something better."""


class Aims(NamedTuple):
    """By cohort, when it turned up, and where it must be by when. `due` is by usual route."""

    origin: Ints
    destination: Ints
    turned_up: Floats
    deadline: Ints
    due: Ints


@dataclass(frozen=True, eq=False)
class _Places(Legs):
    """Where a group can be, after these legs, and from when it can leave there."""

    group: Ints
    station: Ints
    ready: Ints


@dataclass(frozen=True, eq=False)
class _Options(Legs):
    """Whole journeys, with the legs that are behind the group."""

    group: Ints


def generalised(planner: Planner, service: Service, legs: Legs, turned_up: Floats) -> Floats:
    """The minutes of journeys that arrive, without the penalty for rerouting."""
    waiting = (service.departure[legs.board[:, 0]] - turned_up) / 60
    return legs.minutes(service, planner.choice) + planner.choice.waiting_weight * waiting


class Change:
    """At `moment`, the service that passengers knew as `was` becomes `now`.

    Unless that `is_news`, a new route counts as no rerouting.
    """

    def __init__(
        self,
        planner: Planner,
        aims: Aims,
        moment: int,
        was: Service,
        now: Service,
        is_news: bool = True,
    ) -> None:
        self._planner, self._aims, self._moment = planner, aims, moment
        self._was, self._now, self._is_news = was, now, is_news
        self._transfer_times = planner.transfer_times()

    def reroute(self, everyone: Travellers) -> Travellers:
        """A broken route must be given up. A late one is, for one that outweighs the penalty."""
        arrives = self._now.arrival[everyone.last_stop]
        under_way = everyone.stranded | (self._was.arrival[everyone.last_stop] >= self._moment)
        too_late = arrives > self._aims.deadline[everyone.cohort]
        broken = everyone.stranded | too_late | ~self._holds(everyone)
        troubled = under_way & (broken | (arrives >= self._aims.due[everyone.usual] + NOTICEABLE))
        if not troubled.any():
            return everyone
        rerouted = self._choose_again(everyone.take(troubled), broken[troubled])
        return Travellers.joined(everyone.take(~troubled), *rerouted)

    def _begun(self, legs: Legs) -> tuple[Flags, Flags]:
        """Which legs have been boarded, and which are over."""
        used, moment = legs.board != ABSENT, self._moment
        boarded = used & (self._was.departure[legs.board] < moment)
        return boarded, used & (self._was.arrival[legs.alight] < moment)

    def _holds(self, legs: Legs) -> Flags:
        """Whether the rest of the route can still be travelled."""
        now, board, alight = self._now, legs.board, legs.alight
        boarded, over = self._begun(legs)
        gets_on = now.boards[board]
        gap = now.departure[board[:, 1:]] - now.arrival[alight[:, :-1]]
        gets_on[:, 1:] &= gap >= self._transfer_times[now.station[board[:, 1:]]]
        gets_off = now.alights[alight] & (now.trip_end[board] >= alight)
        return ((board == ABSENT) | over | ((boarded | gets_on) & gets_off)).all(axis=1)

    def _choose_again(self, groups: Travellers, broken: Flags) -> list[Travellers]:
        choice, turned_up = self._planner.choice, self._aims.turned_up[groups.cohort]
        places = self._places(groups)
        options = self._options(groups, places)
        cost = generalised(self._planner, self._now, options, turned_up[options.group])
        as_it_is = np.where(
            broken, np.inf, generalised(self._planner, self._now, groups, turned_up)
        )
        gain = as_it_is[options.group] - cost - choice.rerouting_penalty
        chosen = _pareto_front(options, self._now, cost, np.flatnonzero(gain > 1e-6))
        options, cost = options.take(chosen), cost[chosen]
        moving = groups.take(options.group)
        is_new = options.fingerprint() != moving.fingerprint()
        moving = replace(
            moving,
            board=options.board,
            alight=options.alight,
            passengers=moving.passengers * logit_shares(options.group, cost, choice.logit_scale),
            stranded=np.zeros(len(moving), dtype=np.bool_),
            reroutings=moving.reroutings + (is_new & self._is_news),
        )
        left = ~np.isin(np.arange(len(groups)), options.group)
        return [moving, groups.take(left & ~broken), self._stranded(groups, places, left & broken)]

    def _places(self, groups: Travellers) -> _Places:
        """The station where each group waits, or else every stop that its train still makes."""
        now = self._now
        boarded, over = self._begun(groups)
        so_far = Legs(
            np.where(boarded, groups.board, ABSENT), np.where(over, groups.alight, ABSENT)
        )
        is_aboard = (boarded & ~over).any(axis=1)
        waiting, aboard = np.flatnonzero(~is_aboard), np.flatnonzero(is_aboard)
        got_on = so_far.board[aboard, so_far.count[aboard] - 1]
        owner, stop = spans(got_on + 1, now.trip_end[got_on] + 1)
        ahead = now.alights[stop] & (now.departure[stop] >= self._moment)
        can_alight = ahead | (now.departure[stop] == ABSENT)
        group = np.concatenate([waiting, aboard[owner[can_alight]]])
        board, alight = so_far.board[group], so_far.alight[group]
        riders = np.arange(len(waiting), len(group))
        alight[riders, so_far.count[group[riders]] - 1] = stop[can_alight]
        legs = Legs(board, alight)
        cohort, has_left = groups.cohort[group], legs.count > 0
        station = np.where(has_left, now.station[legs.last_stop], self._aims.origin[cohort])
        ready = now.arrival[legs.last_stop] + self._transfer_times[station]
        ready = np.where(has_left, ready, np.ceil(self._aims.turned_up[cohort]).astype(np.int64))
        return _Places(board, alight, group, station, np.maximum(ready, self._moment))

    def _options(self, groups: Travellers, places: _Places) -> _Options:
        """From here on no detour is too long, and transfers are counted anew."""
        cohort, size = groups.cohort[places.group], len(self._transfer_times)
        destination, deadline = self._aims.destination[cohort], self._aims.deadline[cohort]
        there = np.flatnonzero(places.station == destination)
        away = np.flatnonzero((places.station != destination) & (places.ready < deadline))
        pairs, pair = np.unique((places.station * size + destination)[away], return_inverse=True)
        period = self._moment, int(deadline.max())
        routes = self._planner.routes(self._now, pairs // size, pairs % size, period, True)
        who, route = routes.open_at(pair, places.ready[away])
        place = np.concatenate([there, away[who]])
        onward = Legs.joined(no_legs(len(there)), routes.take(route))
        options = _continued(places.take(place), onward)
        return options.take(self._now.arrival[options.last_stop] <= deadline[place])

    def _stranded(self, groups: Travellers, places: _Places, stuck: Flags) -> Travellers:
        """They go as near as their train takes them, and wait for the next announcement."""
        places = places.take(stuck[places.group])
        destination = self._aims.destination[groups.cohort[places.group]]
        order = np.lexsort(
            (distances(self._planner.network)[places.station, destination], places.group)
        )
        places = places.take(order[np.unique(places.group[order], return_index=True)[1]])
        stranded = np.ones(len(places), dtype=np.bool_)
        stuck_groups = groups.take(places.group)
        return replace(stuck_groups, board=places.board, alight=places.alight, stranded=stranded)


def _continued(places: _Places, onward: Legs) -> _Options:
    width = max(places.board.shape[1], int((places.count + onward.count).max(initial=1)))
    board, alight = widened(places.board, width), widened(places.alight, width)
    journey, leg = np.nonzero(onward.board != ABSENT)
    board[journey, places.count[journey] + leg] = onward.board[journey, leg]
    alight[journey, places.count[journey] + leg] = onward.alight[journey, leg]
    return _Options(board, alight, places.group)


def _pareto_front(options: _Options, service: Service, cost: Floats, among: Ints) -> Ints:
    """Of each group's options, those that arrive earlier than all with no more transfers."""
    arrives = service.arrival[options.last_stop]
    keys = (cost[among], arrives[among], options.count[among])
    # Best last within each group, so that an option's rivals are the rows after it.
    order = among[np.lexsort((*(-key for key in keys), options.group[among]))]
    group = options.group[order]
    least = least_onward(group, arrives[order])
    rival = np.where(np.diff(group, append=-1) == 0, np.roll(least, -1), END_OF_TIME)
    return order[arrives[order] < rival]
