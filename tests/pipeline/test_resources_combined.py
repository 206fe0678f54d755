"""Stock and crew with every other feature, on generated railways."""

import random
from dataclasses import replace

import pytest

from solver import Measures, NoPlanError, Scenario, advance, check_plan, reschedule
from solver.analysis.crew import duty_days
from solver.analysis.stock import unit_days
from solver.io.plans.files import parse_plan, plan_to_json
from solver.model.clock import short_clock
from tests.engines.stock.shuttles import random_stock
from tests.railways import random_case, with_spares

LIMITS = {"work_limit": 1, "time_limit": 120}


def mixed_case(seed):
    (network, case), chance = random_case(seed), random.Random(f"mixed {seed}")
    if chance.random() < 0.4:
        network = with_spares(network, seed)
    if chance.random() < 0.7:
        network = random_stock(network, seed)
    fields = case.model_copy(update={"measures": Measures()}).to_dict()
    fields["resources"] = chance.choice([["stock", "crew"], ["crew", "stock"], ["stock"], ["crew"]])
    fields |= chance.choice([{}, {}, {"level": "micro"}]) | chance.choice([{}, {"flexibility": {}}])
    kept, failing = chance.sample(list(network.trains.values()), 2)
    if chance.random() < 0.3:
        fields["pins"] = [{"kind": "keep", "train": kept.id}]
    if chance.random() < 0.3:
        one, other = failing.calls[:2]
        times = {"start": short_clock(one.departure + 60), "end": short_clock(one.departure + 1800)}
        where = {"train": failing.id, "between": [one.station, other.station]}
        groups = {failing.calls[-1].station: 40} if failing.calls[2:] else {}
        fields["disruptions"].append({"kind": "breakdown", **where, **times, "groups": groups})
        seated = {key: one._replace(free_seats=25) for key, one in network.trains.items()}
        network = replace(network, trains=seated)
    return network, Scenario(**fields)


def has_timetable(network, case):
    try:
        return bool(reschedule(network, case.model_copy(update={"resources": ()}), **LIMITS))
    except NoPlanError:
        return False


def delivered(network, case):
    """A checked plan, unless there is not even a timetable."""
    said = []
    try:
        plan = reschedule(
            network,
            case,
            on_plan=lambda shown: said.extend(shown.notes),
            on_progress=lambda progress: said.append(progress.activity),
            **LIMITS,
        )
    except NoPlanError as error:
        assert not has_timetable(network, case), error
        return None
    assert check_plan(network, case, parse_plan(plan_to_json(plan).encode(), "")).violations == ()
    assert not [text for text in said if "ended early" in text or ("pin" in text and not case.pins)]
    assert not {trip.reason for trip in plan.uncovered} & {"out_of_time", "stopped"}
    if plan.compositions:
        worked = {leg.train for day in unit_days(network, plan, case) for leg in day.legs}
        assert worked == set(plan.compositions)
    if plan.duties:
        assert len(duty_days(network, plan, case)) == len(plan.duties)
    return plan


@pytest.mark.parametrize("seed", range(24))
def test_there_is_a_checked_plan_now_and_after_the_clock_has_moved_on(seed):
    network, case = mixed_case(seed)
    if plan := delivered(network, case):
        clock = max(each.start for each in case.disruptions) + 900 * (1 + seed % 4)
        assert delivered(network, advance(network, case, plan, clock))
