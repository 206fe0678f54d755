"""The forms in which track comes, and what is said of a file that is none of them."""

import gzip
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import Transformer

from solver import InputError, import_tracks
from solver.io.tracks import read
from tests.io.tracks.drawing import OUT, abc, geojson, line, straight, subjects
from tests.railways import railway

TAGS = {"railway": "rail", "maxspeed": "140"}
LINES = [line((-200, north), (4000, north), (10_200, north), **TAGS) for north in (0, 4)]
POINTS = [each["geometry"]["coordinates"] for each in LINES]
NODES = [
    {"type": "node", "id": 10 * way + at, "lon": lon, "lat": lat}
    for way, points in enumerate(POINTS)
    for at, (lon, lat) in enumerate(points)
]
WAYS = [
    {"type": "way", "id": way, "nodes": [10 * way + at for at in range(3)], "tags": TAGS}
    for way in range(2)
]
WITH_GEOMETRY = [
    {**way, "geometry": [{"lat": lat, "lon": lon} for lon, lat in points]}
    for way, points in zip(WAYS, POINTS, strict=True)
]
TO_GRID = Transformer.from_crs(4326, 28992, always_xy=True)
IN_GRID = [list(TO_GRID.itransform(points)) for points in POINTS]


def overpass(*elements, **more):
    return json.dumps({"version": 0.6, "elements": elements, **more}).encode()


def several(points, tags=TAGS):
    return {"geometry": {"type": "MultiLineString", "coordinates": points}, "properties": tags}


FORMS = {
    "geojson": geojson(*LINES),
    "gzipped": gzip.compress(geojson(*LINES)),
    "from windows": geojson(*LINES).decode().encode("utf-16"),
    "with heights": geojson(several([[[*at, 3.5] for at in points] for points in POINTS])),
    "among other things": geojson(*LINES, {"geometry": None}, {"geometry": {"type": "Point"}}),
    "nested tags": geojson(several(POINTS, {"id": 7, "tags": TAGS})),
    "from gdal": geojson(several(POINTS, {"highway": None, "other_tags": '"maxspeed"=>"140"'})),
    "national grid": geojson(
        several(IN_GRID), crs={"properties": {"name": "urn:ogc:def:crs:EPSG::28992"}}
    ),
    "nodes and ways": overpass(*WAYS, *NODES),
    "ways twice": overpass(*WAYS, *({**way, "tags": {}} for way in WAYS), *NODES),
    "out geom": overpass(*WITH_GEOMETRY),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_sections(form):
    sections = import_tracks(abc(), FORMS[form]).network.sections
    assert [(at.km, at.tracks, at.kmh) for at in sections] == [(5, 2, 140)] * 2


def test_a_way_is_not_drawn_across_the_nodes_that_it_lacks():
    network, findings = import_tracks(abc(), overpass(*WAYS, *NODES[:4], NODES[5]))
    assert network.sections[0].tracks == 1
    assert subjects(findings, "lacks") == ["way 1"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b"<?xml version='1.0'?><osm/>", "is not JSON"),
        (geojson(*LINES)[:-2], "ends too soon"),
        (gzip.compress(geojson(*LINES))[:-9], "damaged gzip"),
        (b"[" * 100_000, "nests too deeply"),
        (b'{"format": 1}', "neither GeoJSON nor Overpass"),
        (overpass(*WAYS), "has no railway lines"),
        (overpass(*WITH_GEOMETRY, remark="runtime error: Query timed out"), "is incomplete"),
        (geojson(LINES[0], several([[[5, "north"], [5, 52]]])), "feature 2: has a point that"),
        (geojson(several(IN_GRID)), "export it in WGS 84"),
        (geojson(several([[at[::-1] for at in POINTS[0]]])), "longitude first"),
        (geojson(*LINES * 60), "has over 100 lines at"),
        (geojson(straight(2000)), "no track between any two"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_used_is_named_with_the_fix(content, words):
    with pytest.raises(InputError, match=f"^t.json.*{words}"):
        import_tracks(abc(), content, name="t.json")


def test_too_many_points_are_refused(monkeypatch):
    monkeypatch.setattr(read, "MAX_POINTS", 5)
    with pytest.raises(InputError, match="has over 5 points"):
        import_tracks(abc(), FORMS["geojson"])


def test_stations_need_positions():
    with pytest.raises(InputError, match="fill in lat and lon"):
        import_tracks(railway("ABC", OUT), FORMS["geojson"])


def slots(value):
    """Every place in a document that holds a value."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from slots(value[key])


@settings(max_examples=150, deadline=None, derandomize=True)
@given(
    form=st.sampled_from(["geojson", "national grid", "nodes and ways", "out geom"]),
    place=st.integers(0, 999),
    value=st.sampled_from([None, True, 0, -90, 1e300, 10**400, "", "x", [], [[]], [1], {}, [{}]]),
)
def test_a_damaged_file_is_used_or_refused(form, place, value):
    document = json.loads(FORMS[form])
    places = list(slots(document))
    holder, key = places[place % len(places)]
    holder[key] = value
    try:
        network = import_tracks(abc(), json.dumps(document).encode(), name="t.json").network
    except InputError as error:
        assert str(error).startswith("t.json")
    else:
        assert all(4.9 < at.km < 5.1 for at in network.sections)
