"""Finds a feed's tables in a folder, a zip or railML. They are streamed, and never extracted."""

import datetime
import io
import os
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from solver.io.gtfs import limits
from solver.io.gtfs.findings import Findings
from solver.io.gtfs.railml_days import OperatingDays
from solver.io.gtfs.railml_file import HEAD_BYTES, parse_railml, starts_as_railml
from solver.io.gtfs.railml_tables import feed_tables, lists_passes
from solver.io.networks.read_zip import damaged
from solver.model.errors import InputError

Source = str | Path | bytes
REQUIRED = ("routes", "trips", "stops", "stop_times")
TABLES = (*REQUIRED, "agency", "calendar", "calendar_dates", "frequencies", "transfers")
DAMAGE = (BadZipFile, EOFError, NotImplementedError, OSError, zlib.error)
_ENCRYPTED = 0x1


class LimitError(InputError):
    """The source is beyond a limit, so that it was not looked at any further."""


class FeedFile(NamedTuple):
    """`packed` is its size in the zip, if it is in one."""

    path: PurePosixPath
    size: int
    open: Callable[[], IO[bytes]]
    packed: int | None = None


class FeedFiles(NamedTuple):
    """`label` names the feed in messages. If it `lists_passes`, trips name all that they pass."""

    label: str
    tables: Mapping[str, FeedFile]
    unused: tuple[str, ...] = ()
    lists_passes: bool = False
    dated: bool = True


def is_gtfs(source: Source) -> bool:
    """Whether this folder, zip or zip's content is meant as a feed, complete or not."""
    try:
        with ExitStack() as stack:
            return bool(_feeds(_entries(source, "", stack)))
    except LimitError:
        return True  # no other reader has higher limits, and the import names this one
    except InputError:
        return False


def is_railml(source: Source) -> bool:
    """Whether this file, or the only XML in this zip, is railML."""
    try:
        with ExitStack() as stack:
            return _railml(source, "", stack) is not None
    except InputError:
        return False


def is_feed(source: Source) -> bool:
    """Whether it is a timetable without a railway, which has to be imported."""
    return is_railml(source) or is_gtfs(source)


@contextmanager
def open_feed(
    source: Source, name: str, findings: Findings, date: datetime.date | None = None
) -> Iterator[FeedFiles]:
    """A railML file without dates is taken to be for `date`."""
    label = name or ("the feed" if isinstance(source, bytes) else str(source))
    with ExitStack() as stack:
        if railml := _railml(source, label, stack):
            yield _as_feed(railml, label, date, findings)
            return
        entries = _entries(source, label, stack)
        tables = _only_feed(_feeds(entries), label)
        _check_complete(tables, label)
        _check_unpacked(list(tables.values()), limits.MAX_UNPACKED_BYTES, label)
        home, used = tables["trips"].path.parent, {at.path for at in tables.values()}
        unused = (
            at.path.relative_to(home) if at.path.is_relative_to(home) else at.path
            for at in entries
            if at.path not in used and _is_visible(at)
        )
        yield FeedFiles(label, tables, tuple(sorted(map(str, unused))))


def _railml(source: Source, label: str, stack: ExitStack) -> FeedFile | None:
    try:
        if isinstance(source, bytes):
            file = FeedFile(PurePosixPath(label), len(source), partial(io.BytesIO, source))
        else:
            path = Path(source)
            file = FeedFile(PurePosixPath(label), path.stat().st_size, partial(_open_file, path))
        if (head := _head(file)).startswith(b"PK"):
            entries = list(filter(_is_visible, _entries(source, label, stack)))
            xml = [at for at in entries if at.path.suffix.lower() in (".xml", ".railml")]
            if len(xml) != 1 or _feeds(entries) or _is_network(entries):
                return None
            head = _head(file := xml[0])
    except DAMAGE:  # a folder, or something that the other readers will explain
        return None
    return file if starts_as_railml(head) else None


def _head(file: FeedFile) -> bytes:
    with file.open() as content:
        return content.read(HEAD_BYTES)


def _as_feed(
    file: FeedFile, label: str, date: datetime.date | None, findings: Findings
) -> FeedFiles:
    if file.size > limits.MAX_RAILML_BYTES:
        raise LimitError(
            f"{label}: is over the limit of {limits.MAX_RAILML_BYTES // limits.MEGABYTE} MB for "
            "railML; export only the timetable, or fewer trains"
        )
    try:
        with file.open() as content:
            railml = parse_railml(content, label)
    except DAMAGE:
        raise damaged(label) from None
    findings.add("assumed", "These elements of the file were not used.", sorted(railml.unused))
    days = OperatingDays(railml, label, date, findings)
    tables = {
        name: FeedFile(PurePosixPath(label), len(data), partial(io.BytesIO, data))
        for name, data in feed_tables(railml, days, label, findings).items()
    }
    return FeedFiles(label, tables, (), lists_passes(railml), days.dated)


def _entries(source: Source, label: str, stack: ExitStack) -> list[FeedFile]:
    if isinstance(source, bytes):
        return _zip_entries(io.BytesIO(source), label, stack)
    try:
        if Path(source).is_dir():
            return _folder_entries(Path(source))
        return _zip_entries(stack.enter_context(Path(source).open("rb")), label, stack)
    except FileNotFoundError:
        raise InputError(f"{label}: there is no such file or folder; check the path") from None
    except OSError as error:
        raise InputError(f"{label}: cannot be read ({error.strerror}); check the path") from None


def _folder_entries(root: Path) -> list[FeedFile]:
    """Level by level, and no deeper than the first level that holds tables."""
    level, seen = [root], 0
    for _ in range(limits.MAX_FOLDER_DEPTH + 1):
        found: list[FeedFile] = []
        below: list[Path] = []
        for folder in level:
            with os.scandir(folder) as listing:
                for item in listing:
                    path, seen = Path(item.path), seen + 1
                    if seen > limits.MAX_ENTRIES:
                        return found
                    if item.is_dir(follow_symlinks=False) and not item.name.startswith("."):
                        below.append(path)
                    elif item.is_file():
                        inside = PurePosixPath(path.relative_to(root).as_posix())
                        found.append(
                            FeedFile(inside, item.stat().st_size, partial(_open_file, path))
                        )
        if _feeds(found) or _is_network(found):
            return found
        level = below
    return []


def _open_file(path: Path) -> IO[bytes]:
    return path.open("rb")


def _zip_entries(file: IO[bytes], label: str, stack: ExitStack, depth: int = 1) -> list[FeedFile]:
    archive = stack.enter_context(_open_zip(file, label))
    entries = [_member(archive, at, label) for at in archive.infolist() if not at.is_dir()]
    inner = [at for at in entries if at.path.suffix.lower() == ".zip" and _is_visible(at)]
    if not inner or _feeds(entries) or _is_network(entries):
        return entries
    if depth >= limits.MAX_ZIP_DEPTH:
        raise LimitError(f"{label}: has zips nested over {depth} deep; unpack the outer ones")
    _check_unpacked(inner, limits.MAX_ZIP_BYTES, label)
    return [
        entry._replace(path=outer.path / entry.path.as_posix().lstrip("/"))
        for outer in inner
        for entry in _zip_entries(_in_memory(outer, label), label, stack, depth + 1)
    ]


def _open_zip(file: IO[bytes], label: str) -> ZipFile:
    if file.seek(0, os.SEEK_END) > limits.MAX_ZIP_BYTES:
        raise LimitError(_too_large(label, "is larger than", limits.MAX_ZIP_BYTES))
    file.seek(0)
    if file.read(2) != b"PK":
        raise InputError(f"{label}: is not a GTFS feed or railML; give a zip, a folder or the XML")
    try:
        archive = ZipFile(file)
    except (*DAMAGE, ValueError):
        raise damaged(label) from None
    if len(archive.infolist()) > limits.MAX_ENTRIES:
        raise LimitError(f"{label}: has over {limits.MAX_ENTRIES:,} files; zip only the feed")
    return archive


def _member(archive: ZipFile, member: ZipInfo, label: str) -> FeedFile:
    def open_member() -> IO[bytes]:
        if member.flag_bits & _ENCRYPTED:
            raise InputError(f"{label}: is protected by a password; zip it again without one")
        # Only these methods can be unpacked a bounded piece at a time.
        if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
            raise InputError(f"{label}: has an unusual compression; zip it again with Deflate")
        return archive.open(member)

    path = PurePosixPath(member.filename.replace("\\", "/"))
    return FeedFile(path, member.file_size, open_member, member.compress_size)


def _in_memory(entry: FeedFile, label: str) -> IO[bytes]:
    try:
        with entry.open() as file:
            return io.BytesIO(file.read(entry.size + 1))
    except DAMAGE:
        raise damaged(label) from None


def _is_visible(entry: FeedFile) -> bool:
    return not entry.path.name.startswith((".", "~"))


def _is_network(entries: list[FeedFile]) -> bool:
    return any(entry.path.stem.lower() == "timetable" for entry in entries)


def _feeds(entries: list[FeedFile]) -> dict[PurePosixPath, dict[str, FeedFile]]:
    """The tables of each folder that has several of a feed's."""
    folders: dict[PurePosixPath, dict[str, FeedFile]] = {}
    for entry in entries:
        table, suffix = entry.path.stem.lower(), entry.path.suffix.lower()
        if table in TABLES and suffix in (".txt", ".csv"):
            tables = folders.setdefault(entry.path.parent, {})
            if table not in tables or suffix == ".txt":
                tables[table] = entry
    return {at: found for at, found in folders.items() if "stop_times" in found or len(found) > 1}


def _only_feed(feeds: dict[PurePosixPath, dict[str, FeedFile]], label: str) -> dict[str, FeedFile]:
    if not feeds:
        raise InputError(f"{label}: is not a GTFS feed; it has no trips.txt or stop_times.txt")
    depth = min(len(folder.parts) for folder in feeds)
    if depth > limits.MAX_FOLDER_DEPTH:
        raise LimitError(
            f"{label}: is nested over {limits.MAX_FOLDER_DEPTH} folders deep; zip only the feed"
        )
    highest = sorted(folder for folder in feeds if len(folder.parts) == depth)
    if len(highest) > 1:
        names = ", ".join(map(str, highest[:5]))
        raise InputError(f"{label}: holds several feeds ({names}); import one at a time")
    return feeds[highest[0]]


def _check_complete(tables: Mapping[str, FeedFile], label: str) -> None:
    missing = [f"{table}.txt" for table in REQUIRED if table not in tables]
    if "calendar" not in tables and "calendar_dates" not in tables:
        missing.append("calendar.txt or calendar_dates.txt")
    if missing:
        raise InputError(f"{label}: has no {file}; a GTFS feed needs it" for file in missing)


def _check_unpacked(entries: list[FeedFile], limit: int, label: str) -> None:
    if sum(entry.size for entry in entries) > limit:
        raise LimitError(_too_large(label, "unpacks to more than", limit))
    for entry in entries:
        packed = entry.size if entry.packed is None else entry.packed
        if entry.size > max(limits.ANY_PACKING_BELOW, limits.MAX_PACKING * packed):
            raise LimitError(
                f"{label}: {entry.path.name} unpacks to more than {limits.MAX_PACKING} times its "
                "size, which is the limit; no timetable does, so check where the file came from"
            )


def _too_large(label: str, verb: str, limit: int) -> str:
    return (
        f"{label}: {verb} the limit of {limit / limits.MEGABYTE:,g} MB; "
        "cut the feed down to its rail routes"
    )
