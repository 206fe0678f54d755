"""Every scenario that ships with Turnback has a plan."""

from functools import cache

import pytest

from solver import check_plan, read_network, read_scenario, reschedule, samples
from tests.timetable.solving import AMPLE_SECONDS

network_of = cache(read_network)


@pytest.mark.parametrize(
    ("sample", "name"),
    [(sample.name, name) for sample in samples().values() for name in sample.scenarios],
)
def test_a_little_work_gives_a_plan_that_keeps_every_rule(sample, name):
    network, case = network_of(sample), read_scenario(samples()[sample].scenarios[name])
    plan = reschedule(network, case, work_limit=1, time_limit=AMPLE_SECONDS)
    assert check_plan(network, case, plan).violations == ()
    assert [note for note in plan.notes if "rejected" in note] == []
