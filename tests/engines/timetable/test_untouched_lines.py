"""Lines that no disruption touches give way where that pays, and are otherwise left alone."""

import pytest

from benchmarks.cases import enlarged
from solver import check_plan, read_scenario, reschedule, samples
from tests.railways import delay, railway, scenario, station, train


def test_far_lines_change_neither_the_optimum_nor_themselves(limburg):
    case = read_scenario(samples()["limburg"].scenarios["helmond"])
    large = enlarged(limburg, 4, hub="Ehv")
    alone, among = (
        reschedule(network, case, time_limit=200, work_limit=50) for network in (limburg, large)
    )
    assert (among.status, among.objective) == ("optimal", alone.objective)
    assert check_plan(large, case, among).ok
    copies = [large.trains[number] for number in large.trains if "~" in number]
    assert all(among.trains[copy.id][-1].arrival == copy.calls[-1].arrival for copy in copies)


@pytest.mark.parametrize("work_limit", [None, 20])
def test_a_line_that_is_not_hit_gives_way_when_that_is_cheaper(work_limit):
    network = railway(
        [station(name, tracks=4, platforms=4) for name in "ABCD"],
        train("1", "A 08:00, B 08:05", line="late"),
        train("2", "A 08:05, B 08:10", line="next"),
        *(train(f"3{n}", f"B 08:{n}0, A 08:{n}5", line=f"far {n}") for n in range(1, 6)),
        *(train(f"4{n}", f"C 08:{n}0, D 08:{n}5", line="apart") for n in range(1, 6)),
    )
    # Train 1 leaves 3 minutes late, so train 2 needs 1: 2 × 3 + 2 × 1. Behind train 2 it is 16.
    case = scenario(delay("1", "A", 3, "07:50"))
    plan = reschedule(network, case, time_limit=200, work_limit=work_limit)
    assert (plan.status, plan.objective) == ("optimal", 8)
