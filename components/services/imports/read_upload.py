"""Reads uploaded files into a network. It runs in a process of its own; see `imports`."""

import datetime
import io
import logging
import zipfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path, PurePath
from typing import Any, Literal, NamedTuple

from components.services.import_report import ImportReport, Note, tables_report
from components.services.imports.own_demand import with_own_demand
from components.services.imports.own_track import TrackFile, is_track_file, with_own_track
from solver.io import limits, parse_network
from solver.io.gtfs import Survey, import_gtfs, is_feed, is_railml, survey_gtfs
from solver.model.clock import short_clock
from solver.model.errors import InputError
from solver.model.network import Network

Kind = Literal["progress", "survey", "done", "failed"]
Send = Callable[[Kind, Any], None]
LOOSE_FILES = "My network"
WHOLE_SUFFIXES = (".zip", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods", ".numbers")
TABLE_SUFFIXES = (".csv", ".tsv", ".txt")
SURVEY_SHARE = 0.1


class Upload(NamedTuple):
    """The file that the user called `names[k]` is kept as `k` in `folder`.

    A demand table or a `track` by itself `joins` a network. The `names` beside such a track are
    those of the feed that the network came from, if it can be imported again.
    """

    folder: Path
    names: tuple[str, ...]
    joins: tuple[Network, ImportReport] | None = None
    track: TrackFile | None = None

    @property
    def title(self) -> str:
        track = [self.track.name] if self.track else []
        names = track if track and self.joins else [*self.names, *track]
        return names[0] if len(names) == 1 else f"{len(names)} files"


class FeedFilter(NamedTuple):
    """The part of a feed to import. What is left empty takes the importer's default."""

    date: datetime.date | None = None
    agencies: tuple[str, ...] = ()
    routes: tuple[str, ...] = ()
    start: int | None = None
    end: int | None = None

    def as_typed(self, survey: Survey | None) -> dict[str, Any]:
        day = self.date or (survey.busiest if survey else None)
        start, end = (None if at is None else short_clock(at) for at in (self.start, self.end))
        lists = {"agencies": self.agencies, "routes": self.routes}
        return {"day": day and day.isoformat(), **lists, "start": start, "end": end}


def work(pipe: Any, upload: Upload, choice: FeedFilter, survey: Survey | None) -> None:
    """Send reports down `pipe`, the last of which is "done" or "failed"."""
    try:
        pipe.send(("done", read(upload, choice, survey, lambda *sent: pipe.send(sent))))
    except InputError as error:
        pipe.send(("failed", error.listed()))
    except Exception:
        logging.getLogger(__name__).exception("An import failed")
        pipe.send(("failed", ("Something went wrong. The server's log has the details.",)))


def read(
    upload: Upload, choice: FeedFilter, survey: Survey | None, send: Send
) -> tuple[Network, ImportReport]:
    if upload.track is None:
        return _read_network(upload, choice, survey, send)
    if not (upload.joins or upload.names):
        raise InputError(f"{upload.title}: is track without a timetable; import a network first")
    if others := list(filter(is_track_file, upload.names)):
        raise InputError(f"{others[0]}, {upload.track.name}: choose one file of track at a time")
    network, report = upload.joins or _read_network(upload, choice, survey, send)
    network, report = with_own_track(
        network, report, upload.track, lambda *at: send("progress", at)
    )
    if upload.joins:
        network = replace(network, name=f"{network.name.removesuffix(' with track')} with track")
    return network, report


def _read_network(
    upload: Upload, choice: FeedFilter, survey: Survey | None, send: Send
) -> tuple[Network, ImportReport]:
    if upload.joins:
        return with_own_demand(*upload.joins, _content(upload.folder / "0"), upload.title)
    source, name = _as_one_file(upload)
    if not is_feed(source):
        send("progress", (None, "Reading the tables"))
        network = parse_network(_content(source), name)
        return network, tables_report(network, f"Read from {', '.join(upload.names)}.")
    if survey is None:
        send("progress", (0.0, "Looking through the feed"))
        survey = survey_gtfs(source, name)
        send("survey", survey)
    return _read_feed(source, name, choice, survey, send)


def _read_feed(
    source: Path | bytes, name: str, choice: FeedFilter, survey: Survey, send: Send
) -> tuple[Network, ImportReport]:
    def on_progress(share: float, step: str) -> None:
        send("progress", (SURVEY_SHARE + share * (1 - SURVEY_SHARE), step))

    network, findings = import_gtfs(
        source,
        name=name,
        date=choice.date,
        routes=choice.routes or None,
        agencies=choice.agencies or None,
        start=None if choice.start is None else short_clock(choice.start),
        end=None if choice.end is None else short_clock(choice.end),
        on_progress=on_progress,
    )
    notes = [
        Note(kind=each.kind, message=each.message, subjects=list(each.subjects))
        for each in findings
    ]
    day = network.feed.date if network.feed else choice.date
    kind = "railML timetable" if is_railml(source) else "GTFS feed"
    origin = f"Imported from the {kind} {name}: {_scope(choice._replace(date=day), survey)}."
    return network, ImportReport(source=origin, notes=notes)


def day_name(day: datetime.date) -> str:
    return f"{day:%a} {day.day} {day:%b %Y}"


def _scope(choice: FeedFilter, survey: Survey) -> str:
    parts = [
        day_name(choice.date) if choice.date and survey.dated else "",
        " and ".join(survey.agencies.get(agency, agency) for agency in choice.agencies),
        f"{len(choice.routes)} of {len(survey.routes)} routes"
        if choice.routes
        else "rail and metro",
        "" if choice.start is None else f"from {short_clock(choice.start)}",
        "" if choice.end is None else f"until {short_clock(choice.end)}",
    ]
    return ", ".join(filter(None, parts))


def _as_one_file(upload: Upload) -> tuple[Path | bytes, str]:
    """Loose tables are zipped, so that they are read exactly as their zip would be."""
    files = {name: upload.folder / str(index) for index, name in enumerate(upload.names)}
    suffixes = [PurePath(name).suffix.lower() for name in upload.names]
    if len(suffixes) == 1 and suffixes[0] not in TABLE_SUFFIXES:
        return files[upload.names[0]], upload.names[0]
    if len(files) < len(suffixes) or not set(suffixes).isdisjoint(WHOLE_SUFFIXES):
        raise InputError(
            f"{', '.join(upload.names)}: cannot be read together; choose one zip, one workbook, "
            "or the CSV files of one network"
        )
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as tables:
        for name, path in files.items():
            tables.write(path, name)
    return archive.getvalue(), LOOSE_FILES


def _content(source: Path | bytes) -> bytes:
    """A feed is streamed and may be huge. Of anything else, this is enough to refuse it."""
    if isinstance(source, bytes):
        return source
    with source.open("rb") as file:
        return file.read(limits.MAX_FILE_BYTES + 1)
