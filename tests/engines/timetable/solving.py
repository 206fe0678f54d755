"""Solves in a way that does not depend on the machine's speed, and puts plans into words."""

from solver import check_plan, reschedule
from solver.model.clock import short_clock

ENGINES = ("auto", "search", "milp", "textbook")
AMPLE_SECONDS = 240


def solve(network, case, *, engine="auto", work_limit=2, **options):
    """A plan that the checker accepts, from a solve in which it rejected none."""
    work_limit = None if engine == "textbook" else work_limit
    plan = reschedule(
        network, case, engine=engine, work_limit=work_limit, time_limit=AMPLE_SECONDS, **options
    )
    verdict = check_plan(network, case, plan)
    assert verdict.ok, verdict.violations
    assert not any("rejected" in note for note in plan.notes), plan.notes
    return plan


def assert_best(network, case, cost, changes=None, *, engine="auto"):
    """The solve proves `cost` optimal. `changes` has every train that is not as planned.

    They are written as for `make_plan`, without tracks. A planned turn needs no mention.
    """
    # A solve ends at its proof, but the search alone has none and uses all the work allowed.
    plan = solve(network, case, engine=engine, work_limit=2 if engine == "search" else 200)
    changed = changed_trains(network, plan)
    assert plan.objective == cost, f"costs {plan.objective}: {changed}"
    if engine == "search":
        assert plan.bound is None or plan.bound <= cost
    else:
        assert (plan.status, plan.bound) == ("optimal", cost), f"proved only {plan.bound}"
    assert changed == (changes or {}), changed
    return plan


def changed_trains(network, plan):
    changed = {}
    for number, one in network.trains.items():
        calls = plan.trains[number]
        as_planned = [(call.arrival, call.departure) for call in one.calls]
        same = [(call.arrival, call.departure) for call in calls] == as_planned
        turns = [call.turns_to for call in calls]
        if not same or turns != [*[None] * (len(calls) - 1), one.next]:
            changed[number] = _itinerary(calls, one.next)
    return changed


def _itinerary(calls, planned_next):
    text = ""
    for call in calls:
        if times := [short_clock(at) for at in (call.arrival, call.departure) if at is not None]:
            words = [call.station, "-".join(dict.fromkeys(times))]
            if call.turns_to and not (call is calls[-1] and call.turns_to == planned_next):
                words += [f">{call.turns_to}", "yard" * call.yard]
            words.append("skip" * call.skipped)
            text += " ".join(filter(None, words)) + ("; " if call.departure is None else ", ")
    return text[:-2]
