"""The railway lines in a GeoJSON file, or in an answer of OpenStreetMap's Overpass service."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from enum import IntEnum
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pyproj import Transformer
from pyproj.exceptions import ProjError

from solver.io.files import unzipped
from solver.io.gtfs.findings import Findings
from solver.io.json_documents import parse_large_json
from solver.model.errors import InputError

Floats = NDArray[np.float64]
MAX_POINTS, MAX_LINES_AT_A_SPOT = 3_000_000, 100
RAILWAYS = ("rail", "narrow_gauge", "light_rail", "subway", "tram", "monorail", "funicular")
_OTHER_THINGS = ("highway", "waterway", "building", "power", "barrier", "public_transport")
_SPEED = re.compile(r"([0-9]{1,3}(?:\.[0-9]+)?) *(mph)?")
_KM_A_MILE = 1.609344
_Drawn = tuple[str, Any, Any]
"""What a line is called in messages, its points as the file has them, and its tags."""


class Use(IntEnum):
    RUNNING = 0
    CROSSOVER = 1
    SIDING = 2  # mappers also tag a station's loops so
    YARD = 3


_SERVICES = {"crossover": Use.CROSSOVER, "siding": Use.SIDING, "yard": Use.YARD, "spur": Use.YARD}
_NO_PUBLIC_LINE = ("industrial", "military", "test", "tourism")


class Line(NamedTuple):
    """`points` are longitude and latitude. `railway` indexes RAILWAYS. `kmh` is 0 if unknown."""

    points: Floats
    use: Use = Use.RUNNING
    railway: int = 0
    kmh: float = 0
    tracks: int = 1


def read_lines(data: bytes, name: str, findings: Findings) -> list[Line]:
    document = parse_large_json(unzipped(data, name), name, "track")
    if not isinstance(document, dict) or not ("elements" in document or "type" in document):
        raise InputError(
            f"{name}: is neither GeoJSON nor Overpass JSON; choose a file of railway lines"
        )
    is_overpass = "elements" in document
    drawn = _ways(document, name, findings) if is_overpass else _features(document, name)
    lines, others, size = [], Counter[str](), 0
    for place, points, properties in drawn:
        tags = _tags(properties)
        if other := _other_thing(tags, is_overpass):
            others[other] += 1
        elif len(line := _points(points, f"{name}, {place}")) > 1:
            lines.append(_line(line, tags))
            if (size := size + len(line)) > MAX_POINTS:
                raise InputError(
                    f"{name}: has over {MAX_POINTS:,} points; keep to the area of your network"
                )
    if not lines:
        raise InputError(
            f"{name}: has no railway lines; it needs LineStrings, or ways with a railway tag "
            "and their nodes, which Overpass gives with 'out geom'"
        )
    left_out = (f"{thing}: {count:,}" for thing, count in others.most_common())
    findings.add("dropped", f"Lines in {name} that are no railway in use are left out.", left_out)
    lines = _in_degrees(lines, document.get("crs"), name)
    _check_crowding(lines, name)
    return lines


def _check_crowding(lines: list[Line], name: str) -> None:
    """Joining them would take time and memory as the square of their number."""
    spots = np.concatenate([np.unique(line.points.round(4) @ (1, 1j)) for line in lines])
    spots, counts = np.unique(spots, return_counts=True)
    if counts.max() > MAX_LINES_AT_A_SPOT:
        spot = spots[counts.argmax()]
        raise InputError(
            f"{name}: has over {MAX_LINES_AT_A_SPOT} lines at {spot.real:g}, {spot.imag:g}; "
            "it needs one line for each track, not one for each train"
        )


def _ways(document: dict[str, Any], name: str, findings: Findings) -> Iterator[_Drawn]:
    if "error" in (remark := str(document.get("remark", ""))):
        raise InputError(
            f"{name}: is incomplete, as Overpass says {remark[:200]!r}; "
            "ask again with a longer timeout or a smaller area"
        )
    elements = _objects(document["elements"], f"{name}, elements")
    nodes = {str(at.get("id")): at for at in elements if at.get("type") == "node" and "lat" in at}
    ways = {str(at.get("id", id(at))): at for at in elements if at.get("type") == "way"}
    # `out body; >; out skel` may list a way a second time, without its tags.
    ways |= {str(at["id"]): at for at in elements if _is_tagged_way(at)}
    for key, way in ways.items():
        listed = way.get("geometry") or way.get("nodes") or []
        if not isinstance(listed, list):
            raise InputError(f"{name}, way {key}: its nodes are not a list; fetch the file again")
        points = [at if isinstance(at, dict) else nodes.get(str(at)) for at in listed]
        if None in points:
            cause = f"Ways with nodes that {name} lacks are used as far as it has them."
            findings.add("dropped", cause, [f"way {key}"])
        ends = [-1, *(at for at, point in enumerate(points) if point is None), len(points)]
        for before, after in pairwise(ends):
            part = [(at.get("lon"), at.get("lat")) for at in points[before + 1 : after] if at]
            yield f"way {key}", part, way.get("tags")


def _is_tagged_way(element: dict[str, Any]) -> bool:
    return element.get("type") == "way" and bool(element.get("tags")) and "id" in element


def _features(document: dict[str, Any], name: str) -> Iterator[_Drawn]:
    features = _objects(document.get("features", [document]), f"{name}, features")
    for number, feature in enumerate(features, start=1):
        place, shapes = f"feature {number}", [feature.get("geometry", feature)]
        while shapes:
            if not isinstance(shape := shapes.pop(), dict):
                continue
            kind, points = shape.get("type"), shape.get("coordinates")
            if kind == "GeometryCollection":
                shapes += _objects(shape.get("geometries"), f"{name}, {place}, geometries")
            elif kind in ("LineString", "MultiLineString"):
                is_several = kind == "MultiLineString" and isinstance(points, list)
                for part in (points or []) if is_several else [points]:
                    yield place, part, feature.get("properties")


def _objects(listed: Any, place: str) -> list[dict[str, Any]]:
    if not isinstance(listed, list) or not all(isinstance(each, dict) for each in listed):
        raise InputError(f"{place}: must be a list of objects in {{ }}; export the file again")
    return listed


def _tags(properties: Any) -> dict[str, str]:
    """Converters put OpenStreetMap's tags among the properties, or under `tags` or `other_tags`."""
    if not isinstance(properties, dict):
        return {}
    nested = properties.get("tags")
    pairs = [*properties.items(), *(nested.items() if isinstance(nested, dict) else ())]
    pairs += re.findall(r'"([^"]+)"=>"([^"]*)"', str(properties.get("other_tags", "")))
    return {key.lower(): str(value).strip().lower() for key, value in pairs if value}


def _other_thing(tags: Mapping[str, str], needs_tag: bool) -> str | None:
    """An infrastructure manager's lines have no tags, and are all track."""
    if (railway := tags.get("railway")) is not None:
        return None if railway in RAILWAYS else f"railway={railway[:30]}"
    is_other = any(key in _OTHER_THINGS or key.endswith(":railway") for key in tags)
    return "no railway tag" if is_other or (needs_tag and tags) else None


def _points(listed: Any, place: str) -> Floats:
    try:
        points = np.array([(x, y) for x, y, *_ in listed], dtype=np.float64).reshape(-1, 2)
        if np.isfinite(points).all():
            return points
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{place}: has a point that is not two numbers; correct or remove the line")


def _line(points: Floats, tags: Mapping[str, str]) -> Line:
    use = _SERVICES.get(tags.get("service", ""), Use.RUNNING)
    tracks = re.match(r"[1-9](?![0-9])", tags.get("tracks", ""))
    return Line(
        points,
        Use.YARD if tags.get("usage") in _NO_PUBLIC_LINE else use,
        RAILWAYS.index(tags.get("railway", "rail")),
        _kmh(tags),
        int(tracks[0]) if tracks else 1,
    )


def _kmh(tags: Mapping[str, str]) -> float:
    """The lowest, where it differs by direction or by train."""
    keys = ["maxspeed"] if "maxspeed" in tags else ["maxspeed:forward", "maxspeed:backward"]
    found = _SPEED.findall(";".join(tags.get(key, "") for key in keys))
    speeds = [float(number) * (_KM_A_MILE if mph else 1) for number, mph in found]
    return min((speed for speed in speeds if 5 <= speed <= 600), default=0)


def _in_degrees(lines: list[Line], crs: Any, name: str) -> list[Line]:
    """Infrastructure managers often publish in their national grid, and name it in `crs`."""
    points = np.concatenate([line.points for line in lines])
    if (np.abs(points) <= (180, 90)).all():
        return lines
    try:
        to_degrees = Transformer.from_crs(_epsg(crs), 4326, always_xy=True)
        degrees = np.column_stack(to_degrees.transform(*points.T))
    except (ProjError, TypeError, KeyError):
        degrees = points
    if len(wrong := points[~(np.abs(degrees) <= (180, 90)).all(axis=1)]):
        raise InputError(
            f"{name}: the point {wrong[0, 0]:.10g}, {wrong[0, 1]:.10g} is not a longitude and a "
            "latitude, and the file names no grid that it is in; export it in WGS 84 (EPSG:4326)"
        )
    parts = np.split(degrees, np.cumsum([len(line.points) for line in lines]))
    return [line._replace(points=part) for line, part in zip(lines, parts, strict=False)]


def _epsg(crs: Any) -> int:
    """Only the number is passed on, as PROJ would open any file that a definition names."""
    match = re.search(r"EPSG\b.*\b([0-9]{4,6})$", crs["properties"]["name"][:200], re.IGNORECASE)
    return int(match[1]) if match else 4326
