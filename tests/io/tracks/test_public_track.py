"""OpenStreetMap's track around Sankt Pölten, under a made-up timetable."""

from itertools import pairwise
from pathlib import Path

import pytest

from solver import check_network, import_tracks
from tests.railways import railway, section, station, train

TRACK = Path(__file__).parents[4] / "shared" / "data" / "tracks" / "sankt-poelten-overpass.json.gz"
SPOTS = {
    "Loosdorf": (48.1965, 15.402),
    "Hbf": (48.2078, 15.6242),
    "Pottenbrunn": (48.2238, 15.701),
    "Böheimkirchen": (48.195, 15.76),
    "Spratzern": (48.163, 15.617),
}


@pytest.mark.skipif(not TRACK.is_file(), reason="../shared/data/tracks is absent")
def test_the_main_line_the_branch_and_the_freight_bypass_are_found():
    main_line = list(SPOTS)[:4]
    before = railway(
        [station(name, lat=lat, lon=lon) for name, (lat, lon) in SPOTS.items()],
        train("1", "Loosdorf 08:00, Hbf 08:12-08:14, Pottenbrunn 08:20, Böheimkirchen 08:26"),
        train("2", "Spratzern 08:00, Hbf 08:10"),
        sections=[section(*ends, 3) for ends in (*pairwise(main_line), ("Spratzern", "Hbf"))],
    )
    network = import_tracks(before, TRACK).network
    assert network.section("Pottenbrunn", "Böheimkirchen").tracks == 2
    branch = network.section("Spratzern", "Hbf")  # past two yards
    assert (branch.tracks, 5.5 < branch.km < 6.2, 60 <= branch.kmh <= 90) == (1, True, True)
    assert [{at.origin, at.destination} for at in network.sections[4:]] == [
        {"Loosdorf", "Pottenbrunn"}
    ]
    assert network.shortest_path("Loosdorf", "Pottenbrunn") == tuple(main_line[:3])
    assert check_network(network) == ()
