"""A file of real track, uploaded with a network or for the one on display."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from components.services.import_report import ImportReport, Note
from solver.io import limits
from solver.io.gtfs import Finding
from solver.model.network import Network


class TrackFile(NamedTuple):
    """`name` is what the user called it."""

    path: Path
    name: str


def is_track_file(name: str) -> bool:
    """Also OpenStreetMap's other formats, so that the reader can say which one it needs."""
    return name.lower().removesuffix(".gz").endswith((".geojson", ".json", ".osm", ".pbf"))


def with_own_track(
    network: Network,
    report: ImportReport,
    track: TrackFile,
    on_progress: Callable[[float, str], None],
) -> tuple[Network, ImportReport]:
    from solver.io.tracks import import_tracks  # slow to import

    with track.path.open("rb") as file:
        content = file.read(limits.MAX_FILE_BYTES + 1)  # enough to refuse a larger one
    earlier: list[Any] = [(at["kind"], at["message"], at["subjects"]) for at in report["notes"]]
    network, findings = import_tracks(
        network,
        content,
        name=track.name,
        earlier=map(Finding._make, earlier),
        on_progress=on_progress,
    )
    notes = [
        Note(kind=kind, message=message, subjects=[*about]) for kind, message, about in findings
    ]
    return network, {**report, "notes": notes}
