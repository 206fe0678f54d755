"""The compositions that units can form, and the ways from one to another at a link."""

from collections import Counter
from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import NamedTuple

from solver.engines.stock.trips import Freedom
from solver.model.network.stock import End, Stock, Units

UNCOVERED: Units = ()
_MOST_COMPOSITIONS = 40


class Change(NamedTuple):
    """From the units of one trip to those of the next. `moved` go into the inventory, or out."""

    before: Units
    after: Units
    moved: tuple[tuple[str, int], ...]
    new_shunting: int
    cancelled_shunting: int
    strands: bool  # the units stop where the timetable has no room for them


def compositions(stock: Stock, fleet: str) -> tuple[Units, ...]:
    """Those planned and their parts, and all others of as many units as keeps the list short."""
    types = [kind for kind in stock.types.values() if kind.fleet == fleet]
    found = {part for units in _planned(stock, fleet) for part in _parts(units)}
    longest: list[Units] = [(kind.id,) for kind in types]
    found.update(longest)
    while longest := [
        (*units, kind.id)
        for units in longest
        for kind in types
        if kind.coupler == stock.types[units[0]].coupler and _fits(stock, (*units, kind.id))
    ]:
        if len(found.union(longest)) > _MOST_COMPOSITIONS:
            break
        found.update(longest)
    return tuple(sorted(found))


@lru_cache(maxsize=4096)
def changes(
    freedom: Freedom, before: tuple[Units, ...] | None, after: tuple[Units, ...] | None
) -> tuple[Change, ...]:
    """Every change between these options. `None` is the inventory, which takes or gives any."""
    return tuple(
        _change(freedom, one, other)
        for one in before or [UNCOVERED]
        for other in after or [UNCOVERED]
        if before is None or after is None or _is_allowed(freedom, one, other)
    )


def _is_allowed(freedom: Freedom, before: Units, after: Units) -> bool:
    if not before or not after:
        return not after or freedom.may_start
    if freedom.kept is not None:
        return after == freedom.kept
    brought = before[::-1] if freedom.flips else before
    if len(after) > len(brought):
        return brought in _without_an_end(after, len(brought), freedom.couple)
    return after == brought or after in _without_an_end(brought, len(after), freedom.uncouple)


def _without_an_end(units: Units, left: int, end: End) -> Collection[Units]:
    front, rear = units[-left:], units[:left]
    return {"front": [front], "rear": [rear], "both": [front, rear], "no": []}[end]


def _change(freedom: Freedom, before: Units, after: Units) -> Change:
    moved = Counter(before)
    moved.subtract(after)
    made = 0 < len(before) < len(after), 0 < len(after) < len(before)
    pairs = list(zip(made, (freedom.planned_coupling, freedom.planned_uncoupling), strict=True))
    return Change(
        before,
        after,
        tuple((unit, count) for unit, count in moved.items() if count),
        new_shunting=pairs.count((True, False)),
        cancelled_shunting=pairs.count((False, True)),
        strands=bool(before) and not after and not freedom.may_stable,
    )


def _fits(stock: Stock, units: Units) -> bool:
    return stock.carriages(units) <= min(stock.types[unit].max_carriages for unit in units)


def _planned(stock: Stock, fleet: str) -> set[Units]:
    every = {formation.units for own in stock.compositions.values() for formation in own}
    return {units for units in every if stock.types[units[0]].fleet == fleet}


def _parts(units: Units) -> Iterator[Units]:
    for first in range(len(units)):
        for last in range(first + 1, len(units) + 1):
            yield units[first:last]
            yield units[first:last][::-1]
