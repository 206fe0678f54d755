"""A small imported railway, GTFS-Realtime messages for it, and a server that gives them out."""

import contextlib
import datetime
import io
import threading
import zipfile
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from google.transit import gtfs_realtime_pb2

from solver.io.exports.trips import day_zero
from solver.model.clock import parse_clock
from solver.model.network.feed import Feed, FeedStop, FeedTrip
from tests.railways import railway, train

DAY = datetime.date(2026, 3, 2)


def imported(network):
    """Train 1 is the trip t1, and its stops are numbered in tens. Station A is the stop a."""
    trips = {
        key: FeedTrip(
            f"t{key}",
            one.line,
            {
                place: FeedStop(call.station.lower(), 10 * (place + 1))
                for place, call in enumerate(one.calls)
                if call.stop
            },
        )
        for key, one in network.trains.items()
    }
    return replace(network, feed=Feed(DAY, "Europe/Amsterdam", trips))


LINE = imported(
    railway(
        "ABCD",
        train("1", "A 08:00, B 08:10-08:11, C 08:20-08:21, D 08:30"),
        train("2", "A 08:30, B 08:40-08:41, C 08:50-08:51, D 09:00"),
        train("9", "A 24:10, B 24:20"),
    )
)


def unix(time, day=DAY):
    return day_zero(LINE, day) + parse_clock(time)


def stop(stop_id=None, sequence=None, relation=None, **events):
    """An event is a time such as "08:12", or a delay in seconds."""
    given = {
        event: {"time": unix(at)} if isinstance(at, str) else {"delay": at}
        for event, at in events.items()
    }
    return {
        "stop_id": stop_id,
        "stop_sequence": sequence,
        "schedule_relationship": relation,
    } | given


def update(trip_id, *stops, delay=None, **descriptor):
    trip = {"trip_id": trip_id, **descriptor}
    return {"trip_update": {"trip": trip, "stop_time_update": stops, "delay": delay}}


def alert(text, *stop_ids, **more):
    words = {
        "translation": [{"text": "Storing", "language": "nl"}, {"text": text, "language": "en"}]
    }
    places = [{"stop_id": each} for each in stop_ids]
    return {"alert": {"header_text": words, "informed_entity": places, **more}}


def message(time, *entities, day=DAY):
    header = {"gtfs_realtime_version": "2.0", "timestamp": unix(time, day)}
    numbered = [{"id": str(number), **entity} for number, entity in enumerate(entities)]
    return gtfs_realtime_pb2.FeedMessage(header=header, entity=numbered).SerializeToString()


def recording(*messages):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for number, data in enumerate(messages):
            archive.writestr(f"{99 - number}.pb", data)
    return content.getvalue()


MORNING = recording(
    message("08:02", update("t1", stop("b", arrival="08:13"))),
    message("08:14", update("t1", stop("c", arrival="08:45"))),
    message(
        "08:26",
        update("t1", stop("c", arrival="08:45")),
        update("t2", schedule_relationship="CANCELED"),
        alert("No trains from C to D", "c", "d", effect="NO_SERVICE", cause="ACCIDENT"),
    ),
)


@contextlib.contextmanager
def feed_server(answer):
    """On loopback. `answer(handler)` gives a status, headers and a body. Yields its address."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            status, headers, body = answer(self)
            with contextlib.suppress(OSError):  # the client may have given up
                self.send_response(status)
                for name, value in headers.items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
