"""A scenario's disruptions may change after the clock, and must stay as they were before it."""

from collections.abc import Iterator, Sequence

from solver.model.clock import short_clock
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.call_table import ABSENT
from solver.model.plan import PlanTable
from solver.model.scenario.disruptions import Blockage, Delay, Disruption, StationClosure
from solver.model.scenario.packed_plan import START_AGAIN, plan_in_force
from solver.model.scenario.past import Past


def history_problems(
    network: Network, past: Past, disruptions: Sequence[Disruption]
) -> Iterator[str]:
    """Each way in which `disruptions` rewrite the past, with its fix."""
    try:
        plan = plan_in_force(network, past)
    except InputError as error:
        yield from error.problems
        return
    clock = short_clock(past.until)
    if any(moment > past.until for moment in past.decided):
        yield f"past: the clock cannot be put back to {clock}; {START_AGAIN}"
    begun = [_bare(old) for old in past.disruptions if old.start < past.until]
    changed = []
    for number, new in enumerate(map(_bare, disruptions), start=1):
        if new in begun:
            begun.remove(new)
        elif new.start < past.until:
            changed.append((number, new))
    for number, new in changed:
        old = next((old for old in begun if _identity(old) == _identity(new)), None)
        if old is not None:
            begun.remove(old)
        if problem := _change_problem(network, plan, past.until, old, new):
            yield f"disruption {number} ({new.kind}): {problem}"
    for old in begun:
        ending = (
            "" if isinstance(old, Delay) or old.end <= past.until else f"; it may end at {clock}"
        )
        yield (
            f"the {_described(old)} began at {short_clock(old.start)}, before the clock ({clock}), "
            f"so it cannot be moved or removed; put it back{ending}"
        )


def _change_problem(
    network: Network, plan: PlanTable, until: int, old: Disruption | None, new: Disruption
) -> str | None:
    clock = short_clock(until)
    if old is None:
        return (
            f"it starts at {short_clock(new.start)}, but the clock is at {clock} and it had not "
            f"happened; start it at {clock} or later"
        )
    if isinstance(old, Delay):
        left = _has_left(network, plan, old, until)
        return (
            f"the train has left by {clock}; set minutes back to {old.minutes:g}" if left else None
        )
    if old.end < until:
        return (
            f"it ended at {short_clock(old.end)}, before the clock ({clock}); set the end back, "
            f"and add a new disruption from {clock} if it has returned"
        )
    if new.end < until:
        return (
            f"it cannot end at {short_clock(new.end)}, as it still lasted when the clock reached "
            f"{clock}; end it at {clock} or later"
        )
    return None


def _bare(disruption: Disruption) -> Disruption:
    """What it is called, and when it was heard of, change nothing that has happened."""
    return disruption.model_copy(update=dict.fromkeys(("known", "incident", "cause")))


def _identity(disruption: Disruption) -> dict[str, object]:
    fields = disruption.model_dump(exclude={"end", "minutes"})
    return {key: set(at) if isinstance(at, tuple) else at for key, at in fields.items()}


def _has_left(network: Network, plan: PlanTable, delay: Delay, until: int) -> bool:
    calls = network.calls
    if delay.train not in network.trains or delay.station not in network.stations:
        return False
    own = calls.train == calls.train_ids.index(delay.train)
    own &= calls.station == calls.station_ids.index(delay.station)
    own &= calls.departure >= delay.start
    return bool((own & (plan.departure != ABSENT) & (plan.departure < until)).any())


def _described(disruption: Disruption) -> str:
    if isinstance(disruption, Delay):
        return f"delay of train {disruption.train} at {disruption.station}"
    if isinstance(disruption, StationClosure):
        return f"closure of {disruption.station}"
    kind = "blockage" if isinstance(disruption, Blockage) else disruption.kind.replace("_", " ")
    return f"{kind} between {' and '.join(disruption.between)}"
