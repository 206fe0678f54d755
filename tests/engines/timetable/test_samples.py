"""Every scenario that ships with Turnback has a plan, and Limburg's have the best known."""

import csv
from functools import cache
from pathlib import Path

import pytest

from solver import check_plan, read_network, read_scenario, reschedule, samples
from tests.engines.timetable.solving import AMPLE_SECONDS, solve

pytestmark = pytest.mark.slow

network_of = cache(read_network)
BEST_KNOWN = Path(__file__).parents[3] / "benchmarks" / "best_known.csv"


@pytest.mark.parametrize(
    ("sample", "name"),
    [(sample.name, name) for sample in samples().values() for name in sample.scenarios],
)
def test_a_little_work_gives_a_plan_that_keeps_every_rule(sample, name):
    network, case = network_of(sample), read_scenario(samples()[sample].scenarios[name])
    plan = reschedule(network, case, work_limit=1, time_limit=AMPLE_SECONDS)
    assert check_plan(network, case, plan).violations == ()
    assert [note for note in plan.notes if "rejected" in note] == []


@pytest.mark.parametrize(
    "known", [*csv.DictReader(BEST_KNOWN.read_text().splitlines())], ids=lambda row: row["scenario"]
)
def test_limburg_reaches_its_best_known_costs(known):
    case = read_scenario(samples()["limburg"].scenarios[known["scenario"]])
    plan = solve(network_of("limburg"), case, work_limit=25)
    assert plan.bound <= plan.objective <= float(known["best_known"])


def test_trains_that_share_one_track_give_way_to_each_other_in_turn():
    """Routing units only into the gaps that others leave ends at 1,250 or more."""
    case = read_scenario(samples()["limburg"].scenarios["one-track"])
    assert solve(network_of("limburg"), case, engine="search", work_limit=40).objective < 1000
