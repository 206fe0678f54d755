"""Public feeds, which are not in the repository. The national ones are in the benchmark."""

from functools import cache
from pathlib import Path

import pytest

from benchmarks.importing import busiest_section
from solver import (
    Blockage,
    InputError,
    Scenario,
    check_network,
    check_plan,
    list_turns,
    reschedule,
)
from solver.io.gtfs import import_gtfs

FEEDS = Path(__file__).parents[4] / "shared" / "data" / "gtfs"
pytestmark = pytest.mark.skipif(not FEEDS.is_dir(), reason="../shared/data/gtfs is absent")


@cache
def network_of(feed):
    return import_gtfs(FEEDS / f"{feed}.zip").network


@pytest.mark.slow
@pytest.mark.parametrize(
    ("feed", "day", "trains", "stations"),
    [
        ("caltrain-2018", "2018-06-20", 93, 31),
        ("caltrain-2023", "2023-09-25", 104, 30),
        ("wkd", "2023-05-02", 170, 26),
        ("septa", "2018-08-24", 767, 155),
    ],
)
def test_a_feed_imports_whole_and_its_timetable_is_a_plan(feed, day, trains, stations):
    network = network_of(feed)
    own = sum(trip.start_date is None for trip in network.feed.trips.values())
    counts = str(network.feed.date), own, len(network.stations)
    assert counts == (day, trains, stations)
    assert not check_network(network)
    assert check_plan(network, Scenario(), reschedule(network, Scenario())).ok


@pytest.mark.parametrize("feed", ["caltrain-2018", "caltrain-2023"])
def test_caltrain_is_one_line(feed):
    network = network_of(feed)
    assert sorted(map(len, network.neighbours.values())) == [1, 1] + [2] * (
        len(network.stations) - 2
    )
    assert network.shortest_path(*(key for key, at in network.neighbours.items() if len(at) == 1))


@pytest.mark.parametrize("feed", ["caltrain-2023", "wkd"])
def test_a_blockage_is_solved_with_short_turns(feed):
    network = network_of(feed)
    blockage = Blockage(between=busiest_section(network), start="08:00", end="09:30")
    scenario = Scenario(disruptions=[blockage])
    plan = reschedule(network, scenario, engine="search", work_limit=2)
    assert check_plan(network, scenario, plan).ok
    assert any(turn.kind == "short" for turn in list_turns(network, plan))


def test_the_sample_feed_has_no_rail():
    with pytest.raises(InputError, match="has no rail"):
        network_of("buses-nested")
