"""The crew tables, and the duties that are assumed without them."""

from dataclasses import replace

import pytest

from solver import InputError, read_network, samples, write_network
from solver.io import network_from_tables, network_tables
from solver.model.assumed.crew import assumed_crew, crew_of
from solver.model.clock import parse_clock
from solver.model.network.crew import LocalTask
from solver.model.network.duty_calls import LegRows, legs_of, span_of
from solver.model.plan.crew_consistency import crew_problems
from tests.engines.crew.shuttle import FROM_A, FROM_C, TRAINS, duty, staffed
from tests.railways import railway, random_case, train


def edited(table, row, **cells):
    """Rows count as in a spreadsheet. Without cells, the row is removed."""
    tables = network_tables(staffed())
    for column, text in cells.items():
        tables[table][row - 1][tables[table][0].index(column)] = text
    if not cells:
        del tables[table][row - 1]
    return tables


@pytest.mark.parametrize("name", ["folder", "network.zip", "network.xlsx"])
def test_the_tables_read_back(tmp_path, name):
    odd = train("9", "A 06:00, B 06:10", line='S 1, "night"')
    course = LocalTask("A", parse_clock("07:00"), parse_clock("07:30"))
    early = duty(
        "=early",
        "A",
        "05:50-25:00",
        "9 A B taxi",
        routes=(odd.line, "L"),
        stock=("SPR",),
        local_tasks=(course,),
    )
    network = staffed(
        FROM_A,
        FROM_C,
        early,
        duty("r", "C", "08:00-16:00"),
        trains=(*TRAINS, odd),
        canteens="AB",
        taxi_speed=62.5,
    )
    write_network(network, tmp_path / name)
    assert read_network(tmp_path / name).crew == network.crew


def test_tasks_may_be_in_any_order_and_leave_out_the_ends():
    tables = network_tables(staffed())
    header, *rows = tables["duty_tasks"]
    tables["duty_tasks"] = [header[:4], *([*row[:2], "", ""] for row in reversed(rows))]
    assert network_from_tables(tables, "tiny").crew == staffed().crew


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (edited("duty_tasks", 2, to="B"), r"row 3 \(duty a, train 2 from C\): does not join up"),
        (edited("duty_tasks", 2), r"row 2 \(duty a, train 2 from C\): .* the base is A"),
        (edited("duty_tasks", 3), r"row 2 \(duty a, .*ends at C and not at its base A"),
        (edited("duty_tasks", 3), r"trains, row 3 \(2\): has no driver from C to A"),
        (edited("duty_tasks", 3, train="3"), r"row 3 \(duty a, train 3 .*leaves before 1 arrives"),
        (edited("duty_tasks", 3, train="3"), r"row 4 \(duty c, .*duty a drives it too"),
        (edited("duty_tasks", 3, train="4"), r"row 3 .*does not run from C to A"),
        (edited("duty_tasks", 3, train="22"), r"row 3, train: '22' is not in the trains table"),
        (edited("duty_tasks", 3, duty="b"), r"row 3, duty: 'b' is not in the duties table"),
        (edited("duty_tasks", 3, role="guard"), r"row 3, role: 'guard' is unknown"),
        (edited("duty_tasks", 3, role="local"), r"row 3, start: is empty"),
        (edited("duty_tasks", 2, then="taxi"), r"row 2 .*only a duty's last train"),
        (edited("duties", 2, end="08:45"), r"duties, row 2 \(a\): ends at 08:45, but .* 08:50"),
        (edited("duties", 2, end="01:00"), r"row 2 \(a\): does not end after it starts"),
        (edited("duties", 2, start="08:05"), r"row 2 .*before the duty starts"),
        (edited("duties", 2, base="B"), r"row 2 \(a\): B is not a base"),
        (edited("duties", 2, routes="LL"), r"row 2 \(a\): 'LL' is not a line"),
        (edited("duties", 2, stock="VIRM"), r"row 2 \(a\): 'VIRM' is not a category"),
        (edited("crew_rules", 4, value="1800"), r"row 2 \(a\): works from 07:50 to 08:50"),
        (edited("crew_rules", 2, value="-1"), r"crew_rules, row 2: transfer_time"),
        (edited("crew_rules", 2, rule="transfer"), r"row 2, rule: 'transfer' is not a crew rule"),
        (edited("crew_stations", 2, relief="no"), r"row 2, relief: drivers are relieved"),
    ],
)
def test_a_fault_is_named_with_its_row(tables, message):
    with pytest.raises(InputError, match=message):
        network_from_tables(tables, "tiny")


def test_the_tables_go_together():
    tables = network_tables(staffed())
    del tables["duty_tasks"]
    with pytest.raises(InputError, match="needs rows in duty_tasks"):
        network_from_tables(tables, "tiny")


def test_duties_made_in_python_are_checked_when_they_are_used():
    swapped = (
        duty("a", "A", "07:50-09:30", "1 A B, 3 B A"),
        duty("c", "C", "07:50-09:30", "3 C B, 1 B C"),
    )
    with pytest.raises(InputError) as error:
        crew_of(staffed(*swapped))
    assert "a change of unit takes 600 s" in str(error.value)
    assert "which is no relief station" in str(error.value)


def test_a_leg_can_name_either_round_of_a_shuttle():
    network = railway("AB", train("1", "A 08:00, B 08:10-08:15, A 08:25-08:30, B 08:40"))
    assert [leg.visit for leg in legs_of(network, LegRows(2, 3))] == [2]
    assert [span_of(network, leg)[:2] for leg in legs_of(network, LegRows(0, 3))] == [
        (0, 1),
        (1, 3),
    ]
    assert crew_problems(network, assumed_crew(network)) == []


@pytest.mark.parametrize("name", samples())
def test_every_sample_gets_sound_duties(name):
    network = replace(read_network(name), crew=None)
    assert crew_of(network).assumed
    assert crew_problems(network, crew_of(network)) == []


@pytest.mark.parametrize("seed", range(10))
def test_generated_railways_get_sound_duties(seed):
    network, _ = random_case(seed)
    assert crew_problems(network, assumed_crew(network)) == []


def test_limburgs_duties_are_like_a_real_roster(limburg):
    duties = limburg.crew.duties.values()
    hours = [(one.end - one.start) / 3600 for one in duties]
    assert limburg.crew.assumed
    assert 5.5 <= min(hours) <= max(hours) <= 9.5
    assert 0.08 < sum(one.is_reserve for one in duties) / len(duties) < 0.15
    assert all(one.legs[-1].destination == one.base for one in duties if one.legs)
