"""Made-up track, drawn in metres east and north of 52° N, 5° E."""

import json

from pyproj import Proj

from solver import import_tracks
from tests.railways import railway, station, train

PLANE = Proj(proj="aeqd", lat_0=52, lon_0=5, ellps="WGS84")
SPOTS = {"A": (0, 0), "B": (5000, 0), "C": (10_000, 0)}
OUT = train("1", "A 08:00, B 08:05-08:06, C 08:11")
BACK = train("2", "C 09:00, B 09:05-09:06, A 09:11")


def degrees(point):
    return [round(value, 8) for value in PLANE(*point, inverse=True)]


def line(*points, **tags):
    shape = {"type": "LineString", "coordinates": [degrees(point) for point in points]}
    return {"type": "Feature", "properties": tags, "geometry": shape}


def straight(north=0, start=-200, end=10_200, **tags):
    return line(*((east, north) for east in (*range(start, end, 100), end)), **tags)


def loop(start, end, north, beside=0, **tags):
    """It leaves the line at `beside`, and joins it again."""
    return line((start, beside), (start + 80, north), (end - 80, north), (end, beside), **tags)


def geojson(*lines, **more):
    return json.dumps({"type": "FeatureCollection", "features": lines, **more}).encode()


def placed(code, spot=None, **values):
    lon, lat = degrees(spot or SPOTS[code])
    return station(code, lat=lat, lon=lon, **values)


def abc(*trains, b=None, **more):
    return railway([placed("A"), b or placed("B"), placed("C")], *(trains or (OUT, BACK)), **more)


def on(network, *lines):
    return import_tracks(network, geojson(*lines))


def subjects(findings, words):
    return [at for finding in findings if words in finding.message for at in finding.subjects]


DOUBLE = (straight(0), straight(4))
