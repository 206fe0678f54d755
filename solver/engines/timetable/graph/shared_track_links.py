"""The links by which a unit goes on sharing a station track, as its timetable makes it."""

import numpy as np

from solver.engines.timetable.graph.records import FOREVER, NONE, STAY, TURN, Records
from solver.engines.timetable.problem.decision_problem import DecisionProblem
from solver.model.network.call_table import ABSENT, Ints


def with_shared_links(problem: DecisionProblem, events: Records, links: Records) -> Records:
    """Sharing links come first, so that the plan in force is read as it is meant."""
    sharing = problem.sharing
    if not (sharing.shares.any() or sharing.gone.any()):
        return links
    holds = sharing.holds
    hold_at = np.full(len(problem.network.calls), len(holds.pool))
    hold_at[holds.row] = np.arange(len(holds.pool))
    until = np.append(_shared_until(problem), -FOREVER)
    pool, start = np.append(holds.pool, NONE), np.append(holds.start, 0)
    comes_in = np.append(holds.arrival_row != ABSENT, False)

    hold = hold_at[events["row"][links["head"]]]
    may = (links["pool_out"] == pool[hold]) & (until[hold] > -FOREVER) & ~comes_in[hold]
    outward = links[may]
    outward["shares_out"], outward["ends_by"] = True, until[hold[may]] - outward["headway"]
    links = np.concatenate([outward, links])

    hold = hold_at[events["row"][links["tail"]]]
    holding = (links["pool"] == pool[hold]) & comes_in[hold]
    # A unit that is in the yard by now held its track in the past, which is fixed.
    gone = holding & np.append(sharing.gone, False)[hold]
    links["pool"][gone] = NONE
    may = holding & ~gone & (until[hold] > -FOREVER)
    inward = links[may]
    leaves, stays = until[hold[may]] - inward["headway"], np.isin(inward["kind"], (STAY, TURN))
    inward["shares"], inward["opens"] = True, start[hold[may]]
    inward["ends_by"][stays] = leaves[stays]
    inward["closes"][~stays] = leaves[~stays] - problem.rules.shunt_time
    caught = (links["pool"] != NONE) & np.append(sharing.caught, False)[hold]
    return np.concatenate([inward, links[~caught]])


def _shared_until(problem: DecisionProblem) -> Ints:
    """By hold. Units that overstay have their track to themselves, up to the next fixed sharer."""
    holds, shares, committed = (
        problem.sharing.holds,
        problem.sharing.shares,
        problem.sharing.committed,
    )
    until = np.where(shares, holds.end, -FOREVER)
    for pool in set(holds.pool[committed].tolist()) if problem.overstay else ():
        here = shares & (holds.pool == pool)
        fixed = here & problem.frozen[holds.row] & ~committed
        until[here & ~committed & ~fixed] = -FOREVER
        until[here & committed] = np.maximum(
            until[here & committed], holds.start[fixed].min(initial=FOREVER)
        )
    return until
