"""The heuristics' schedule: short cycles of cooling, from the kinds of start that do best."""

import math
import time
from collections.abc import Callable, Generator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.engines.timetable import parameters
from solver.engines.timetable.ddd.search_guidance import RelaxedSolution
from solver.engines.timetable.graph.fleets import Fleets
from solver.engines.timetable.graph.records import EventGraph, Paths, all_steps
from solver.engines.timetable.negotiation.negotiation import Negotiation
from solver.engines.timetable.recombination import recombined
from solver.engines.timetable.search.unit_search import UnitSearch

MOVES_A_BURST = 50
Bursts = Generator[None, None, None]


@dataclass
class _Start:
    """A way to begin a cycle. Its `share` of the effort falls while it does badly."""

    begin: Callable[[], Bursts]
    is_open: Callable[[], bool]
    full_share: float
    share: float = 1.0
    effort: float = 0.0
    cycles: int = 0


class Heuristics:
    """The engine keeps `bound` and `relaxed` up to date. The next cycle takes in an `offered` plan.

    A negotiation hurries to end before `deadline`, which is infinite where work must repeat.
    """

    def __init__(
        self,
        graph: EventGraph,
        fleets: Fleets,
        undisturbed: Paths,
        now: int,
        seed: int,
        schedule: parameters.ScheduleParameters | None = None,
    ) -> None:
        self._graph, self._fleets, self._undisturbed = graph, fleets, undisturbed
        self._now, self._seed, self._random = now, seed, np.random.default_rng(abs(seed))
        self._parameters = schedule or parameters.DEFAULT.schedule
        self._fleet_of_unit = fleets.of_event[graph.units]
        self._negotiated = 0
        runs = np.unique(
            graph.links["run"][(graph.links["cost"] < 0) & (graph.links["replaces_end"] > 0)]
        )
        self._diversions = runs[~graph.runs["required"][runs]]
        self.deadline, self.bound = math.inf, 0.0
        self.relaxed: RelaxedSolution | None = None
        self.offered: Paths | None = None
        self.search = UnitSearch(graph, fleets, seed)
        self.search.start_from(undisturbed)

    def bursts(self) -> Bursts:
        """Never ends, and pauses after each burst of moves and each round of negotiation."""
        search, settings = self.search, self._parameters
        starts = [
            _Start(self._from_best, lambda: True, settings.best_share),
            _Start(self._from_relaxation, lambda: True, settings.relaxed_share),
            _Start(self._from_one_fleet, self._has_several_fleets, settings.fleet_share),
            _Start(self._from_negotiation, self._is_far_off, settings.negotiation_share),
            _Start(self._from_diversions, self._has_diversions, settings.diverted_share),
        ]
        bursts = float(settings.first_bursts)
        while True:
            yield from self._take_offer()
            start = min((at for at in starts if at.is_open()), key=lambda at: at.effort)
            before, effort = search.best_cost, self._effort
            previous = None if before is None else search.best_paths()
            yield from start.begin()
            heat = settings.heat * settings.heats[start.cycles % len(settings.heats)]
            yield from self._cool(heat, round(bursts))
            reached = search.cost
            search.focus_on(None)
            if reached < math.inf and previous is not None:
                yield from self._recombine(search.paths(), previous)
            gained = search.best_cost is not None and search.best_cost < (before or math.inf) - 0.01
            if gained:
                search.tidy(settings.tidying_bursts * MOVES_A_BURST)
            start.share = 1.0 if gained else max(settings.least_share, start.share * settings.decay)
            # A start that was closed for a while has no claim to the time that it missed.
            for other in starts:
                other.effort = max(other.effort, start.effort)
            if before is None or (search.best_cost or 0.0) >= before * (1 - settings.streak):
                start.effort += (self._effort - effort + 1) / (start.share * start.full_share)
            start.cycles += 1
            bursts = min(settings.most_bursts, bursts * settings.growth)

    @property
    def _effort(self) -> int:
        return self.search.effort + self._negotiated

    def _has_several_fleets(self) -> bool:
        return self.search.best_cost is not None and self._fleets.disturbed.sum() > 1

    def _is_far_off(self) -> bool:
        """Most cases are proven, or nearly, before a negotiation would have ended."""
        best, settings = self.search.best_cost, self._parameters
        if best is None:
            return self._effort > settings.labels_without_a_plan
        has_wide_gap = self.bound < best * (1 - settings.far_off)
        return has_wide_gap and self._effort > settings.labels_with_a_plan

    def _cool(self, hottest: float, bursts: int) -> Bursts:
        search, settings = self.search, self._parameters
        if search.best_cost is not None:  # more heat than there is to gain only loses ground
            gap = (search.best_cost - self.bound) / self._graph.delay_cost
            hottest = max(settings.coldest, min(hottest, gap * settings.heat_a_gap))
        yield from self._mend(hottest, settings.mending_bursts)
        for heat in np.geomspace(hottest, min(hottest / 10, settings.coldest), bursts):
            if search.faults:
                return
            search.anneal(MOVES_A_BURST, heat)
            yield
        # A start that is still catching up is worth more than a new one.
        before = math.inf
        while search.cost < before * (1 - settings.catching_up):
            before = search.cost
            for _ in range(settings.catching_bursts):
                search.anneal(MOVES_A_BURST, min(hottest / 10, settings.coldest))
                yield

    def _mend(self, heat: float, patience: int) -> Bursts:
        """Until no fault is left, or `patience` bursts in a row have removed none."""
        search, in_vain = self.search, 0
        while search.faults and in_vain < patience:
            faults = search.faults
            search.anneal(MOVES_A_BURST, heat)
            in_vain = 0 if search.faults < faults else in_vain + 1
            yield

    def _recombine(self, *others: Paths) -> Bursts:
        for other in others:
            for apart in (True, False):
                paths = recombined(self._graph, self.search.best_paths(), other, apart)
                if paths is not None:
                    self.search.start_from(paths)
                    if apart:
                        yield
                    else:  # it may have clashes to mend
                        yield from self._cool(self._parameters.coldest, 0)

    def _take_offer(self) -> Bursts:
        offered, self.offered = self.offered, None
        if offered is not None:
            own = [] if self.search.best_cost is None else [self.search.best_paths()]
            self.search.start_from(offered)
            yield from self._recombine(offered, *own)

    def _from_best(self) -> Bursts:
        self.search.start_from(self.search.best_paths())
        yield

    def _proposal(self) -> tuple[Paths, np.ndarray]:
        if self.relaxed is None:
            return self._undisturbed, np.ones(len(self._undisturbed))
        self.search.follow(self.relaxed.guide())
        return self.relaxed.paths()

    def _from_relaxation(self) -> Bursts:
        self.search.start_from(*self._proposal())
        yield

    def _from_one_fleet(self) -> Bursts:
        """The best plan, with one fleet started afresh: the likelier, the more it could gain."""
        fleets, graph, best = self._fleets, self._graph, self.search.best_paths()
        paths, certainty = self._proposal()
        steps, size = all_steps(best), len(fleets.disturbed)
        fleet_of_link = fleets.of_event[graph.links["tail"]]
        gain = np.bincount(fleet_of_link[steps["link"]], graph.step_costs(steps), size)
        if self.relaxed is None:
            gain += np.bincount(fleets.of_run, graph.runs["cancel_cost"][: graph.open_runs], size)
        else:
            arcs = self.relaxed.model.arcs
            gain -= np.bincount(fleet_of_link[arcs.link], arcs.cost * self.relaxed.flow, size)
        chance = (np.maximum(gain, 0) + graph.delay_cost) * fleets.disturbed
        fleet = self._random.choice(size, p=chance / chance.sum())
        anew = self._fleet_of_unit == fleet
        mixed = [new if chosen else old for new, old, chosen in zip(paths, best, anew, strict=True)]
        self.search.start_from(mixed, certainty)
        self.search.focus_on((fleets.of_run == fleet) | ~fleets.disturbed[fleets.of_run])
        yield

    def _has_diversions(self) -> bool:
        return self.search.best_cost is not None and len(self._diversions) > 0

    def _from_diversions(self) -> Bursts:
        """The best plan, with a few more trains sent round the blockage.

        Single moves seldom get there, as on a busy line many trains must give way to each.
        """
        self.search.start_from(self.search.best_paths())
        settings, runs = (
            self._parameters,
            self._diversions[~self.search.is_worked(self._diversions)],
        )
        if len(runs):
            near = self._graph.runs["departure"][runs]
            first = self._random.integers(len(runs))
            apart = np.abs(near - near[first]) + 3600 * self._random.random(len(runs))
            apart += 10**6 * (self._fleets.of_run[runs] != self._fleets.of_run[runs[first]])
            count = self._random.integers(1, settings.most_diverted + 1)
            with self.search.insisting(runs[np.argsort(apart)[:count]]):
                yield from self._mend(settings.heat / 4, settings.mending_bursts)
                yield from self._cool(settings.heat / 4, settings.first_bursts)
        yield

    def _from_negotiation(self) -> Bursts:
        yield from self._negotiate()
        paths, settings = self._negotiation.paths(), self._parameters
        # The last faults of a first plan are worth far more trouble than those of a later one.
        for heat in settings.first_mending_heats:
            self.search.start_from(paths)
            if self.search.best_cost is not None:
                return
            yield from self._mend(heat, settings.first_mending_bursts)
            if self.search.best_cost is not None:
                return

    def _negotiate(self) -> Bursts:
        """Prices swing, so the last round is often not the best. A first plan needs few clashes."""
        negotiation, settings = self._negotiation, self._parameters
        # It goes on where it was, with the penalties eased, as its prices are the better for it.
        start = settings.eased_to if self._negotiated else 0.0
        began, progress, first = time.monotonic(), start, negotiation.effort
        least, in_vain = math.inf, 0
        while progress < (settings.overtime if negotiation.clashes else 1):
            negotiation.negotiate(progress)
            self._negotiated = negotiation.effort
            if self.search.best_cost is not None and negotiation.clashes <= settings.few_clashes:
                repairs = negotiation.clashes * settings.clash_cost * self._graph.delay_cost
                in_vain += 1
                if (cost := negotiation.cost + repairs) < least - self._graph.delay_cost:
                    least, in_vain = cost, 0
                    negotiation.remember()
                if in_vain > settings.rounds_in_vain:
                    return
            by_clock = (time.monotonic() - began) / max(self.deadline - began, 1e-3)
            by_work = start + (negotiation.effort - first) / settings.labels
            progress = max(
                progress + 1 / settings.most_rounds, by_work, by_clock / settings.most_time
            )
            yield
        if least == math.inf:
            negotiation.remember()

    @cached_property
    def _negotiation(self) -> Negotiation:
        negotiation = Negotiation(self._graph, self._fleets, self._now, self._seed)
        negotiation.start_from(self._undisturbed)
        return negotiation
