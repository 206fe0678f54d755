"""What is left of a plan's slots once the clock has moved on."""

from dataclasses import replace

from solver.model.plan.plan import Plan, Slots


def with_slots_from(plan: Plan, now: int) -> Plan:
    """What has happened has no slack, and nothing can come earlier than `now`."""
    calls = plan.calls
    if calls.slots is None:
        return plan

    def early(time: int, edge: int) -> int:
        return min(time, max(edge, now))

    def late(time: int, edge: int) -> int:
        return time if time < now else edge

    slots = []
    for row, old in enumerate(calls.slots):
        arrives, leaves = calls.arrival.item(row), calls.departure.item(row)
        signals = calls.routing[row].signals if calls.routing else ()
        slots.append(
            Slots(
                old.earliest_arrival and early(arrives, old.earliest_arrival),
                old.latest_arrival and late(arrives, old.latest_arrival),
                old.latest_departure and late(leaves, old.latest_departure),
                tuple(map(early, signals, old.earliest_signals)),
                tuple(map(late, signals, old.latest_signals)),
            )
        )
    return replace(plan, calls=replace(calls, slots=tuple(slots)))
