"""Every kind of disruption with every stage: a checked plan, or a true reason in plain words."""

import random
import re
from dataclasses import replace
from itertools import pairwise

import pytest

from solver import Breakdown, InputError, NoPlanError, PinClashError, Scenario, advance
from solver.model.clock import short_clock
from solver.model.network.call_table import ABSENT
from solver.model.network.rules import Rules
from solver.model.scenario import Measures
from tests.engines.timetable.solving import solve
from tests.pipeline.drawing import changed, pin_kept_by, random_pin, with_new_estimates
from tests.random_railways import random_case, with_spares

pytestmark = pytest.mark.slow

SEEDS = range(40)
KEYS = {key for record in (Scenario, Rules, Measures) for key in record.model_fields if "_" in key}


def mixed_case(seed):
    rng = random.Random(f"stages {seed}")
    network, case = random_case(seed)
    if rng.random() < 0.3:
        network = with_spares(network, seed)
    disruptions = list(case.disruptions)
    if rng.random() < 0.45:
        network, failure = with_a_breakdown(rng, network)
        disruptions = [*disruptions[: rng.randint(0, 2)], failure]
    return (
        rng,
        network,
        changed(
            case,
            disruptions=disruptions,
            measures=case.measures if rng.random() < 0.3 else {},
            level=rng.choice(["macro", "micro"]),
            flexibility=rng.choice([None, None, {}]),
            resources=rng.choice(
                [[], [], ["stock"], ["crew"], ["stock", "crew"], ["crew", "stock"]]
            ),
            alpha=rng.choice([0, 0.5, 1]),
        ),
    )


def with_a_breakdown(rng, network):
    trains = {
        number: one._replace(free_seats=rng.choice([0, 40, 200]))
        for number, one in network.trains.items()
    }
    failed = rng.choice(list(trains.values()))
    place, (here, there) = rng.choice(list(enumerate(pairwise(failed.calls))))
    start = rng.randint(here.departure, there.arrival)
    return replace(network, trains=trains), Breakdown(
        train=failed.id,
        between=(here.station, there.station),
        start=short_clock(start),
        end=short_clock(start + 60 * rng.randint(1, 40)),
        groups={call.station: rng.randint(0, 120) for call in failed.calls[place + 2 :]},
    )


def assert_in_the_users_terms(text, case):
    given = str(case.to_dict())
    assert not [key for key in KEYS if key in text and key not in given], text
    assert case.pins or not re.search(r"\bpin(s|ned)?\b", text, re.IGNORECASE), text


def plan_or_reason(network, case):
    """`None` after a reason, which must be something that the user chose."""
    try:
        plan = solve(network, case, work_limit=1)
    except (InputError, NoPlanError) as error:
        assert_in_the_users_terms(str(error), case)
        assert_true(error, network, case)
        return None
    assert_in_the_users_terms(" ".join(plan.notes), case)
    assert (plan.calls.routing is not None) == (case.level == "micro")
    assert (plan.calls.slots is not None) == (case.flexibility is not None)
    if (plan.calls.departure != ABSENT).any():
        assert bool(plan.compositions) == ("stock" in case.resources)
        assert bool(plan.duties) == ("crew" in case.resources)
    return plan


def assert_true(error, network, case):
    """Without what it blames there is a plan, or another reason."""
    if isinstance(error, PinClashError):
        assert error.pins
        others = [pin for number, pin in enumerate(case.pins) if number not in error.pins]
        plan_or_reason(network, changed(case, pins=others))
    elif "breakdown" in str(error):
        # Another disruption has kept the train from the place where it was to fail.
        others = [each for each in case.disruptions if not isinstance(each, Breakdown)]
        assert others, error
    else:
        assert isinstance(error, NoPlanError), error
        assert case.measures != Measures(), error
        plan_or_reason(network, changed(case, measures={}))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_mix_of_disruptions_and_stages_ends_in_a_plan_or_a_true_reason(seed):
    rng, network, case = mixed_case(seed)
    if (plan := plan_or_reason(network, case)) is None:
        return
    start = min(each.start for each in case.disruptions)
    if rng.random() < 0.5:
        pins = [pin_kept_by(rng, network, plan, start), random_pin(rng, network, start)]
        plan_or_reason(network, changed(case, pins=pins[: rng.randint(1, 2)]))
    else:
        later = advance(network, case, plan, start + rng.choice([45, 420, 1500]))
        plan_or_reason(network, with_new_estimates(rng, later))
