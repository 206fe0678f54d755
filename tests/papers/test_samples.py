"""The papers' samples hold what the papers print, and their timetables fit their tracks."""

from collections import Counter
from functools import cache

import pytest

from solver import read_network, read_scenario, samples
from solver.engines.micro.layout.routed_timetable import planned_blocking

NAMES = ("brabant", "den-bosch", "oss", "toy")
network_of = cache(read_network)


def scenarios_of(name):
    return {key: read_scenario(path) for key, path in samples()[name].scenarios.items()}


def planned(name):
    network = network_of(name)
    return planned_blocking(network, network.rules)


@pytest.mark.parametrize("name", NAMES)
def test_the_timetable_is_free_of_conflicts_on_the_samples_own_layout(name):
    network, times = network_of(name), planned(name)
    assert times.paces.layout is network.layout
    assert not any(section.trim for section in network.layout.sections.values())
    assert len(set(times.row)) == sum(len(train.calls) - 1 for train in network.trains.values())
    assert len(times.overlaps[0]) == 0


@pytest.mark.parametrize("name", NAMES)
def test_scenarios_are_at_micro_level_and_zhous_ask_for_slots(name):
    asked = {(case.level, case.flexibility is not None) for case in scenarios_of(name).values()}
    assert asked == {("micro", name in ("brabant", "toy"))}


def test_oss_keeps_the_minutes_of_table_5_3():
    minutes = Counter()
    for train in network_of("oss").trains.values():
        at = {call.station: call for call in train.calls}
        start, end = ("Nm", "O") if train.calls[0].station == "Nm" else ("O", "Nm")
        minutes[train.category, at[start].departure / 60 % 30, at[end].arrival / 60 % 30] += 1
    assert minutes == {("IC", 18, 2): 12, ("SP", 23, 13): 12, ("SP", 14, 5): 12, ("IC", 26, 14): 12}


def test_every_train_of_oss_crosses_the_one_bridge():
    on_it = {row.train for row in planned("oss").rows() if row.section == "Maasbrug.span"}
    assert on_it == set(network_of("oss").trains)


def test_den_bosch_has_the_routes_of_table_5_6():
    routes = network_of("den-bosch").layout.routes.values()
    counts = Counter(f"{at.origin}-{at.destination}" for at in routes if not at.id.endswith("-w"))
    assert {way: count for way, count in counts.items() if "Gdm" not in way} == {
        **{"Tb-Ht": 5, "Ht-Zbm": 7, "Vg-Ht": 5, "Ht-Hto": 12},
        **{"Zbm-Ht": 7, "Ht-Tb": 6, "Hto-Ht": 10, "Ht-Vg": 9},
    }


def test_the_lines_of_den_bosch_are_planned_on_ghaemis_platforms():
    network, theirs = network_of("den-bosch"), {1: 1, 2: 3, 3: 4, 4: 6, 5: 7}
    used = {
        (network.trains[train].line, calls[0].station, theirs[call.track])
        for train, calls in planned("den-bosch").plan.to_trains().items()
        for call in calls
        if call.station == "Ht"
    }
    assert used == {
        *(("3600", "Tb", 3), ("3600", "Hto", 7), ("4400", "Vg", 4), ("4400", "Hto", 7)),
        *(("800", "Vg", 6), ("800", "Gdm", 4), ("3500", "Vg", 6), ("3500", "Gdm", 4)),
        *(("16000", "Tb", 6), ("16000", "Gdm", 7)),
    }


def test_a_train_of_brabant_has_one_route_for_each_run():
    network = network_of("brabant")
    runs = set(planned("brabant").row)
    assert {len(planned("brabant").paces.routes(row)) for row in runs} == {1}
    assert len(network.trains) == 13


def test_the_entry_delays_of_brabant_have_the_means_of_table_4_2():
    means = [
        round(sum(delay.seconds for delay in case.disruptions) / 13, 2)
        for case in scenarios_of("brabant").values()
    ]
    assert means == [44.92, 39, 47.62, 44.85, 47.38, 45.15, 47.08, 50.15, 40.92, 71.85, 0]


def test_the_toys_blocks_take_10_or_12_seconds():
    times = planned("toy")
    least = {
        leg.block: leg.least
        for row in set(times.row)
        for leg in times.paces.legs(row, times.plan.routing[row].route)
    }
    assert len(least) == 16
    assert {block for block, seconds in least.items() if seconds != 10} == {"b5", "b10", "b12"}
    assert set(least.values()) == {10, 12}
