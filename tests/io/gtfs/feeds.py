"""Tiny made-up feeds. Stops lie on a map in kilometres, and a trip reads "A 8:00, B 8:05-8:06"."""

import io
import math
from zipfile import ZIP_DEFLATED, ZipFile

from google.transit.gtfs_realtime_pb2 import FeedMessage

from solver.io.exports import export_plan
from solver.io.gtfs import import_gtfs
from solver.model.clock import short_clock

LINE = {"A": (0, 0), "B": (10, 0), "C": (20, 0), "D": (30, 0)}
LOCAL = "A 6:00, B 6:10, C 6:20, D 6:30"
DAYS = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
_KM_A_DEGREE = 6371 * math.pi / 180


def point(east, north):
    return f"{north / _KM_A_DEGREE:.7f},{20 + east / _KM_A_DEGREE:.7f}"


def tables(trips, stations=LINE, /, **changed):
    """A trip's key is "id", "id route" or "id route block". `changed` replaces whole tables."""
    named = {key: key.split() if " " in key else [key, "R"] for key in trips}
    routes = dict.fromkeys(parts[1] for parts in named.values())
    made = {
        "agency": "agency_id,agency_name,agency_timezone\nop,Operator,Europe/Amsterdam\n",
        "calendar": DAYS + "all,1,1,1,1,1,1,1,20260601,20260607\n",
        "stops": "stop_id,stop_name,stop_lat,stop_lon\n"
        + "".join(f"{key},{key}town,{point(*at)}\n" for key, at in stations.items()),
        "routes": "route_id,route_short_name,route_type\n"
        + "".join(f"{route},{route},2\n" for route in routes),
        "trips": "service_id,trip_id,route_id,block_id\n"
        + "".join(f"all,{','.join(parts)}\n" for parts in named.values()),
        "stop_times": "trip_id,stop_sequence,stop_id,arrival_time,departure_time,"
        "pickup_type,drop_off_type\n"
        + "".join(_rows(named[key][0], calls) for key, calls in trips.items()),
    }
    return {f"{name}.txt": text for name, text in (made | changed).items() if text is not None}


def _rows(trip, calls):
    """A stop in brackets takes no passengers, and one without a time has none."""
    rows = ""
    for index, call in enumerate(calls.split(", ")):
        stop, _, when = call.partition(" ")
        times = [time and f"{time}:00" for time in when.split("-")]
        closed = int(stop.startswith("("))
        rows += f"{trip},{10 * index},{stop.strip('()')},{times[0]},{times[-1]},{closed},{closed}\n"
    return rows


def zipped(files, folder=""):
    data = io.BytesIO()
    with ZipFile(data, "w", ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(folder + name, content)
    return data.getvalue()


def feed(trips, stations=LINE, /, **changed):
    return zipped(tables(trips, stations, **changed))


def network_of(trips, stations=LINE, /, **changed):
    return import_gtfs(feed(trips, stations, **changed)).network


def calls(network, train):
    """As a trip is written, with passes in brackets."""
    return ", ".join(
        f"{call.station if call.stop else f'({call.station})'} "
        + "-".join(dict.fromkeys(short_clock(at) for at in call[1:3] if at is not None))
        for call in network.trains[train].calls
    )


def sections(network):
    return {"".join(sorted((at.origin, at.destination))): at for at in network.sections}


def subjects(imported, kind, words):
    """Of the one finding of this kind that says these words."""
    [finding] = [at for at in imported.findings if at.kind == kind and words in at.message]
    return finding.subjects


def realtime(network, scenario, plan):
    """The trip updates of the plan's export, by trip."""
    message = FeedMessage.FromString(export_plan(network, scenario, plan, "gtfs-rt"))
    assert len({entity.id for entity in message.entity}) == len(message.entity)
    return {
        at.trip_update.trip.trip_id: at.trip_update
        for at in message.entity
        if at.HasField("trip_update")
    }
