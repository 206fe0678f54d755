"""A section's speed and true line are stored with the network."""

import pytest

from solver.io import network_bytes, network_from_tables, network_tables, parse_network
from solver.model.errors import InputError
from tests.railways import railway, section, train

WAY = ((52.123, 5.0), (52.13, 5.01001), (52.14, -5.0))
SECTIONS = [section("A", "B", kmh=137, way=WAY), section("B", "C")]
NETWORK = railway("ABC", train("1", "A 08:00, B 08:05, C 08:10"), sections=SECTIONS)


@pytest.mark.parametrize("kind", ["zip", "xlsx"])
def test_speed_and_way_read_back(kind):
    assert parse_network(network_bytes(NETWORK, kind), f"n.{kind}").sections == NETWORK.sections


def test_a_section_that_is_turned_round_keeps_its_way():
    tables = network_tables(NETWORK)
    tables["sections"][1][:2] = "B", "A"
    assert network_from_tables(tables, "n").sections[0].way == WAY[::-1]


def test_a_point_in_metres_is_refused_at_its_row():
    tables = network_tables(NETWORK)
    tables["ways"][2][2] = "455000"
    with pytest.raises(InputError, match=r"ways.*row 3, lat: '455000' is not a position"):
        network_from_tables(tables, "n")
