"""The stations' optional column of spare units."""

import pytest

from solver import InputError, read_network
from solver.io import network_from_tables, network_tables, write_network
from tests.railways import one_unit_line


@pytest.mark.parametrize("name", ["tables", "network.zip", "network.xlsx"])
def test_spares_are_written_and_read_back(tmp_path, name):
    write_network(one_unit_line(spares=2), tmp_path / name)
    assert [at.spares for at in read_network(tmp_path / name).stations.values()] == [2, 0]


def test_a_network_without_spares_is_written_without_the_column():
    assert network_tables(one_unit_line())["stations"][0][-1] == "lon"


@pytest.mark.parametrize("text", ["-1", "21", "1.5", "yes"])
def test_a_bad_number_of_spares_is_refused_with_the_limit(text):
    tables = network_tables(one_unit_line(spares=2))
    tables["stations"][1][-1] = text
    with pytest.raises(InputError, match=f"row 2, spares: '{text}' is not .*; use 0 to 20"):
        network_from_tables(tables, "tiny")
