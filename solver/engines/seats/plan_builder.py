"""From a solution to a plan, by way of the checker."""

import math
from dataclasses import replace

import numpy as np

from solver.checking import Violation, check_rules
from solver.engines.reporting import refuse
from solver.engines.seats.dispatcher import SeatSolution
from solver.engines.seats.track_claims import TrackClaims
from solver.engines.timetable.problem.conflict_notes import conflict_notes
from solver.model.network.call_table import ABSENT
from solver.model.plan import Ideal, Plan, PlanTable, Reassignment
from solver.model.scenario.breakdown import passenger_price


class PlanBuilder:
    """`refusals` holds what the checker had against the last solution that it refused."""

    def __init__(self, occupation: TrackClaims) -> None:
        self._occupation, self._problem = occupation, occupation.problem
        self._notes = (
            *conflict_notes(self._problem.network, self._problem.rules),
            *self._unit_note(),
        )
        self.refusals: tuple[Violation, ...] = ()

    def is_sound(self, solution: SeatSolution) -> bool:
        problem = self._problem
        violations = check_rules(problem.network, problem.scenario, self.plain(solution)).violations
        self.refusals = violations or self.refusals
        return not violations

    def plain(self, solution: SeatSolution) -> Plan:
        """It answers no `alpha` in particular, and costs its weighted delay."""
        table, names = self._table(solution), self._problem.calls.train_ids
        recovery, usual = self._recovery(table), self._problem.rules.recovery
        longer = (
            f"The effects outlast {usual / 60:g} minutes of recovery, "
            f"so it was lengthened to {recovery / 60:g} minutes."
        )
        return Plan(
            table,
            round(solution.delay, 2),
            recovery=recovery,
            notes=(*self._notes, *[longer] * (recovery > usual)),
            reassigned=tuple(
                Reassignment(names[offer.train], offer.to, count)
                for offer, count in solution.seats.items()
            ),
        )

    def plan(
        self, solution: SeatSolution, alpha: float, ideal: Ideal, gap: float | None, is_proven: bool
    ) -> Plan:
        """The plan for `alpha`. No plan costs more than `gap` less, if that is known."""
        left_behind = ideal.saved - solution.saved
        cost = round(solution.delay + passenger_price(alpha, ideal) * left_behind, 2)
        bound = None if gap is None else max(0.0, math.floor((cost - gap) * 100 + 1e-6) / 100)
        plan = replace(
            self.plain(solution),
            objective=cost,
            status="optimal" if is_proven else "feasible",
            bound=cost if is_proven else bound,
            bound_of="plans that keep the planned turns and each direction's line tracks",
            ideal=ideal,
        )
        scenario = self._problem.scenario.model_copy(update={"alpha": alpha})
        refuse(check_rules(self._problem.network, scenario, plan).violations)
        return plan

    def _table(self, solution: SeatSolution) -> PlanTable:
        problem, planned = self._problem, self._problem.baseline
        arrival, departure = np.array(solution.times[:-1]).reshape(-1, 2).T.copy()
        track, line_track = planned.track.copy(), planned.line_track.copy()
        for claim, chosen in zip(self._occupation.claims, solution.tracks, strict=True):
            for row in claim.rows:
                (line_track if claim.is_run else track)[row] = chosen
        turns = np.isin(np.arange(len(track)), list(problem.turns))
        return replace(
            planned,
            arrival=arrival,
            departure=departure,
            track=np.where((arrival != ABSENT) | (departure != ABSENT), track, ABSENT),
            line_track=np.where(departure != ABSENT, line_track, ABSENT),
            turns_to=np.where(turns, planned.turns_to, ABSENT),
            yard=planned.yard & turns,
        )

    def _recovery(self, table: PlanTable) -> int:
        """In whole minutes, until just after the last changed train was to start."""
        calls, problem = self._problem.calls, self._problem
        changed = (table.arrival != calls.arrival) | (table.departure != calls.departure)
        last = int(calls.departure[calls.first[calls.train[changed]]].max(initial=0))
        if last < problem.breakdown.end + problem.rules.recovery:
            return problem.rules.recovery
        return ((last - problem.breakdown.end) // 60 + 1) * 60

    def _unit_note(self) -> tuple[str, ...]:
        problem, failure = self._problem, self._problem.failure
        trains = dict.fromkeys(
            problem.calls.train_ids[problem.train[at]] for at in sorted(failure.lost)
        )
        notes = []
        if later := [train for train in trains if train != failure.breakdown.train]:
            notes.append(f"The failed unit cannot work {', '.join(later)}: cancelled.")
        if failure.spare_for is not None:
            yard = problem.network.trains[failure.spare_for].calls[0].station
            notes.append(
                f"A spare unit from the yard at {yard} is assumed for {failure.spare_for}."
            )
        return tuple(notes)
