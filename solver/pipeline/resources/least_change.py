"""Of a new timetable, only what goes with a change to a few trains.

A search improves on much besides what it was asked to mend, and each such change could break duties
that were sound.
"""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from solver.model.network import Network
from solver.model.network.call_table import ABSENT, Flags
from solver.model.plan import Plan
from solver.model.plan.added_trains import laid_on, with_added, without_unused
from solver.model.scenario import Scenario
from solver.pipeline.check import check_plan
from solver.runtime.arrays import components

_UNIT_COLUMNS = ("turns_to", "unit_of")
_COLUMNS = (
    "arrival",
    "departure",
    "track",
    "line_track",
    "yard",
    "skipped",
    "spare",
    *_UNIT_COLUMNS,
)
_MOST_CHECKS = 12


def least_change(
    network: Network, scenario: Scenario, old: Plan, new: Plan, trains: Collection[str]
) -> Plan | None:
    """`old`, with `new` for these trains and for those that the checker then objects to.

    It is priced by its trains and checked under `scenario`.
    It is `None` if not even all of `new` will do.
    """
    network, whole = with_added(network, new, old), new
    old, new = (replace(each, calls=laid_on(network, each.calls)) for each in (old, new))
    ids = np.array(network.calls.train_ids)
    by_trains = scenario.model_copy(update={"objective": "trains"})
    taken: Flags = np.isin(ids, list(trains))
    for checks_left in range(_MOST_CHECKS, -1, -1):
        taken = _with_partners(network, old, new, taken)
        mixed = whole if taken.all() else _mixed(network, old, new, taken)
        verdict = check_plan(
            network, by_trains, replace(mixed, bound=None, buses=(), status="feasible")
        )
        broken = [one for one in verdict.violations if one.rule != "stated_objective"]
        if not broken and verdict.objective is not None:
            return replace(mixed, objective=round(verdict.objective, 2))
        if taken.all():
            break
        named = np.isin(ids, [train for one in broken for train in one.trains]) & ~taken
        taken = taken | named if named.any() and checks_left > 1 else np.ones_like(taken)
    return None


def _with_partners(network: Network, old: Plan, new: Plan, taken: Flags) -> Flags:
    """Where a unit goes to another train than before, the trains at both ends change together."""
    one, other = [], []
    for name in _UNIT_COLUMNS:
        before, after = getattr(old.calls, name), getattr(new.calls, name)
        for partner in (before, after):
            rows = np.flatnonzero((before != after) & (partner != ABSENT))
            one += network.calls.train[rows].tolist()
            other += partner[rows].tolist()
    group = components(len(taken), np.array(one, dtype=np.int64), np.array(other, dtype=np.int64))
    return np.isin(group, group[taken])


def _mixed(network: Network, old: Plan, new: Plan, taken: Flags) -> Plan:
    rows = taken[network.calls.train]
    columns: dict[str, Any] = {
        name: np.where(rows, getattr(new.calls, name), getattr(old.calls, name))
        for name in _COLUMNS
    }
    if old.calls.routing and new.calls.routing:
        both = zip(old.calls.routing, new.calls.routing, rows.tolist(), strict=True)
        columns["routing"] = tuple(after if is_new else before for before, after, is_new in both)
    changed = {network.calls.train_ids[train] for train in np.flatnonzero(taken)}
    blocking = [row for row in old.blocking if row.train not in changed]
    blocking += (row for row in new.blocking if row.train in changed)
    calls = without_unused(replace(old.calls, **columns))
    return replace(old, calls=calls, blocking=tuple(blocking), recovery=new.recovery)
