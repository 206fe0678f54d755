"""Passengers on their journeys, each beside the route that they take on a usual day."""

from dataclasses import dataclass

import numpy as np

from solver.engines.passengers.arrays import total_by
from solver.engines.passengers.legs import Legs, no_legs
from solver.engines.passengers.routes import Routes
from solver.engines.passengers.usual_day import Choices
from solver.model.network.call_table import Flags, Floats, Ints
from solver.runtime.arrays import spans

_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Travellers(Legs):
    """Groups who travel together. `usual` is an index in the usual day's routes.

    The legs of those who are `stranded` end short of their destination.
    """

    cohort: Ints
    usual: Ints
    passengers: Floats
    stranded: Flags
    reroutings: Ints


def setting_out(legs: Legs, cohort: Ints, usual: Ints, passengers: Floats) -> Travellers:
    never = np.zeros(len(legs), dtype=np.int64)
    return Travellers(legs.board, legs.alight, cohort, usual, passengers, legs.count == 0, never)


def matched(before: Choices, usual: Routes, after: Choices, routes: Routes) -> Travellers:
    """Who takes which of the new routes. As many as can keep their route; the rest mix evenly.

    Both choices are sorted by cohort. A cohort that `after` lacks is stranded.
    """
    cohorts = before.cohort.max(initial=-1) + 1
    old, new = spans(*np.searchsorted(after.cohort, [before.cohort, before.cohort + 1]))
    same = usual.take(before.route).fingerprint()[old] == routes.fingerprint()[after.route[new]]
    staying = np.where(same, np.minimum(before.passengers[old], after.passengers[new]), 0)
    leaving = before.passengers - total_by(old, staying, len(before.cohort))
    joining = after.passengers - total_by(new, staying, len(after.cohort))
    all_joining = total_by(after.cohort, joining, cohorts)[after.cohort]
    share = np.divide(joining, all_joining, out=np.zeros_like(joining), where=all_joining > 0)
    passengers = staying + leaving[old] * share[new]
    real = passengers > _ROUNDING * before.passengers[old]
    old, new, passengers = old[real], new[real], passengers[real]
    stuck = before.take(~np.isin(before.cohort, after.cohort))
    return Travellers.joined(
        setting_out(
            routes.take(after.route[new]), before.cohort[old], before.route[old], passengers
        ),
        setting_out(no_legs(len(stuck.cohort)), *stuck),
    )
