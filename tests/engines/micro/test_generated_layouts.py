from dataclasses import replace

import pytest

from solver import read_network
from solver.engines.micro.layout.routed_timetable import planned_blocking
from solver.model.network.station_sides import station_sides
from tests.railways import railway, random_case, section, station, train


def generated(network):
    return planned_blocking(network, network.rules)


def following(gap, **rules):
    trains = train("1", "A 08:00, B 08:05"), train("2", f"A 08:0{gap}, B 08:0{5 + gap}")
    return generated(
        railway(
            [station("A", 4), station("B", 4)],
            *trains,
            sections=[section("A", "B", km=6.8)],
            **rules,
        )
    )


def blocks_on_the_line(times):
    return len(times.paces.layout.routes[times.plan.routing[0].route].blocks) - 2


@pytest.mark.parametrize("seed", range(40))
def test_a_generated_layout_is_sound_and_fits_its_timetable(seed):
    network, _ = random_case(seed)
    times = generated(network)
    assert times.paces.layout.assumed
    assert not len(times.overlaps[0])
    replace(network, layout=times.paces.layout)  # raises if a route does not join up


def test_limburg_fits_with_hardly_a_change():
    times = generated(read_network("limburg"))
    assert not len(times.overlaps[0])
    assert sum(at.trim for at in times.paces.layout.sections.values()) < 30


def test_signals_stand_at_the_spacing_of_the_rules():
    assert blocks_on_the_line(following(4)) == 4
    assert blocks_on_the_line(following(4, signal_spacing=1000)) == 6


def test_close_trains_get_closer_signals_and_a_note():
    times = following(2)
    assert blocks_on_the_line(times) > 4
    assert "closer signals" in times.paces.layout.notes[1]
    assert not len(times.overlaps[0])


def test_margins_are_cut_only_as_a_last_resort():
    assert "shorter margins" not in " ".join(following(2).paces.layout.notes)
    assert "shorter margins" in following(1).paces.layout.notes[-1]
    assert not len(following(1).overlaps[0])


def test_two_trains_at_one_time_get_a_relief_track():
    times = following(0)
    assert "Relief tracks" in " ".join(times.paces.layout.notes)
    assert not len(times.overlaps[0])


def test_a_slow_approach_is_trimmed_for_a_train_that_leaves_the_platform_first():
    trains = train("1", "A 08:00, B 08:15"), train("2", "B 08:14, A 08:16")
    line = [section("A", "B", km=1)]
    times = generated(
        railway(["A", station("B", 1)], *trains, sections=line, platform_headway=60, shunt_time=30)
    )
    assert times.paces.layout.sections["B.1"].trim > 0
    assert "B.1" not in {times.section_ids[at] for at in times.section[times.overlaps[0]]}


def test_a_head_on_meeting_remains_a_conflict():
    trains = train("1", "A 08:00, B 08:05"), train("2", "B 08:00, A 08:05")
    assert len(generated(railway("AB", *trains, tracks=1)).overlaps[0])


def junction(*trains):
    return railway(
        "WJEN", *trains, sections=[section("W", "J"), section("J", "E"), section("J", "N")]
    )


def test_lines_that_trains_run_between_are_at_opposite_ends():
    network = junction(
        train("1", "W 08:00, J 08:05, E 08:10"), train("2", "N 09:00, J 09:05, E 09:10")
    )
    assert station_sides(network)["J"] == {"W": 0, "E": 1, "N": 0}


def test_moves_that_the_timetable_makes_at_once_do_not_cross():
    apart = junction(
        train("1", "W 08:00, J 08:05, N 08:10"), train("2", "E 08:20, J 08:25, W 08:30")
    )
    at_once = junction(
        train("1", "W 08:00, J 08:05, N 08:10"), train("2", "E 08:00, J 08:05, W 08:10")
    )
    assert len(generated(apart).paces.layout.notes) == 1
    assert "flyover" in generated(at_once).paces.layout.notes[1]
    assert not len(generated(at_once).overlaps[0])


def test_odd_station_codes_give_ids_that_a_table_can_list():
    network = railway(
        ["a b", "a,b"],
        train("1", "A 08:00, B 08:05")._replace(
            calls=tuple(
                call._replace(station=code)
                for call, code in zip(
                    train("1", "A 08:00, B 08:05").calls, ("a b", "a,b"), strict=True
                )
            )
        ),
    )
    layout = generated(network).paces.layout
    assert len(layout.station_tracks) == 4
    assert not set(" ,;") & set("".join(layout.sections))
