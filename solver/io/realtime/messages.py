"""GTFS-Realtime messages, and recordings of them."""

from pathlib import PurePosixPath
from typing import Any, NamedTuple

from solver.io.files import unzipped
from solver.io.limits import MAX_MESSAGE_BYTES, MEGABYTE
from solver.io.networks.read_zip import open_archive, read_member
from solver.model.errors import InputError

_FIRST_STAMP, _LAST_STAMP = 10**8, 32 * 10**9  # 1973 and 2984
_WANTED = "give trip updates or alerts as a protocol buffer (.pb), or a zip of such messages"


class Message(NamedTuple):
    """`stamp` is the Unix time at which it was made. A recording holds many, so they stay bytes."""

    source: str
    stamp: int
    data: bytes

    def parsed(self) -> Any:
        return _parsed(self.data, self.source)


def read_messages(data: bytes, source: str) -> list[Message]:
    """The one message in a file's content, or those of a zip in order of time."""
    if not data.startswith(b"PK"):
        return [read_message(data, source)]
    archive = open_archive(data, source)
    paths = {name: PurePosixPath(name.replace("\\", "/")) for name in archive.namelist()}
    if any(path.name == "stop_times.txt" for path in paths.values()):
        raise InputError(f"{source}: holds a timetable, not its realtime messages; {_WANTED}")
    messages = [
        read_message(read_member(archive, name, source), f"{source}, {name}")
        for name, path in paths.items()
        if not (name.endswith("/") or path.name.startswith(".") or path.suffix in (".txt", ".md"))
    ]
    if not messages:
        raise InputError(f"{source}: holds no message; {_WANTED}")
    return sorted(messages, key=lambda message: (message.stamp, message.source))


def read_message(data: bytes, source: str) -> Message:
    data = unzipped(data, source)
    if len(data) > MAX_MESSAGE_BYTES:
        raise too_large(source)
    feed = _parsed(data, source)
    stamps = (entity.trip_update.timestamp for entity in feed.entity)
    if not _FIRST_STAMP < (stamp := feed.header.timestamp or max(stamps, default=0)) < _LAST_STAMP:
        raise InputError(
            f"{source}: does not say when it was made; its header needs a timestamp, "
            "in seconds since 1970"
        )
    return Message(source, stamp, data)


def too_large(source: str) -> InputError:
    return InputError(
        f"{source}: is larger than {MAX_MESSAGE_BYTES // MEGABYTE} MB; use a feed of trains alone"
    )


def _parsed(data: bytes, source: str) -> Any:
    from google.protobuf.message import DecodeError  # slow to import
    from google.transit import gtfs_realtime_pb2

    feed = gtfs_realtime_pb2.FeedMessage()
    try:
        feed.ParseFromString(data)
    except DecodeError:
        feed.Clear()
    if not feed.header.HasField("gtfs_realtime_version"):
        kinds = {b"{": "JSON", b"<": "a web page or XML", b"": "empty"}
        found = kinds.get(
            data[:200].lstrip(b"\xef\xbb\xbf \t\r\n")[:1], "damaged or of another kind"
        )
        raise InputError(f"{source}: is {found}, and no GTFS-Realtime message; {_WANTED}")
    return feed
