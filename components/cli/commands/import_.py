"""Write a GTFS feed, a railML timetable or any network, as clean CSV tables."""

import re
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from components.cli.console import Exit, show, tell
from components.cli.earlier_import import with_earlier_corrections
from components.cli.inputs import is_among
from components.text.words import counted
from solver.checking import check_network
from solver.io import read_network, write_network
from solver.io.files import read_file, write_file
from solver.io.gtfs import MODES, Finding, Imported, import_gtfs, is_feed
from solver.io.networks.read import locate_network
from solver.model.errors import InputError
from solver.model.network import Network

REPORT = "import-report.md"
_SHOWN = 3
_CHOICES = ("date", "routes", "agencies", "modes", "start", "end")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "source", metavar="SOURCE", help="a GTFS feed, railML, a network, or a sample's name"
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="FOLDER",
        required=True,
        help="where the tables go, replacing earlier ones; or a .zip or .xlsx",
    )
    parser.add_argument(
        "--tracks",
        metavar="FILE",
        help="take lengths, tracks, speeds and crossovers from GeoJSON or Overpass JSON, or a .gz",
    )
    parser.add_argument(
        "--fresh", action="store_true", help="do not keep the corrections in the earlier tables"
    )
    add = parser.add_argument_group("what to take from a GTFS feed or railML").add_argument
    add("--date", metavar="YYYY-MM-DD", help="the service day (default: the busiest)")
    named = "by id or name; may be repeated"
    add("--route", dest="routes", action="append", metavar="ROUTE", help=named)
    add("--agency", dest="agencies", action="append", metavar="AGENCY", help=named)
    modes = f"{', '.join(MODES)}; may be repeated (default: rail and metro)"
    add("--mode", dest="modes", action="append", metavar="MODE", help=modes)
    add("--from", dest="start", metavar="HH:MM", help="leave out trains that have ended by then")
    add("--to", dest="end", metavar="HH:MM", help="leave out trains that start from then on")


def run(arguments: Namespace) -> Exit:
    source, output = locate_network(arguments.source), Path(arguments.output)
    _check_output(arguments.output, source)
    track = None if arguments.tracks is None else read_file(arguments.tracks)
    network, findings = _read(source, {name: getattr(arguments, name) for name in _CHOICES})
    if track is not None:
        from solver.io.tracks import import_tracks  # slow to import

        name = Path(arguments.tracks).name
        network, findings = import_tracks(network, track, name=name, earlier=findings)
    if not arguments.fresh:
        network, findings = with_earlier_corrections(Imported(network, findings), output)
    conflicts = [str(conflict) for conflict in check_network(network)]
    write_network(network, output)
    report = output / REPORT if output.is_dir() else output.with_name(f"{output.stem}-{REPORT}")
    write_file(report, "\n".join(_report(network, findings, conflicts)))
    show(_counts(network), *map(_in_brief, findings))
    if conflicts:
        tell(f"warning: the planned timetable has {counted(len(conflicts), 'conflict')}")
    show(f"The tables are in {output}, and the whole report is in {report}.")
    return Exit.DONE


def _check_output(output: str, source: Path) -> None:
    if not output.strip():
        raise InputError("the output has no name; name a folder after -o")
    if is_among(output, [source]):
        raise InputError(f"{output}: is the source itself; choose another place for the tables")


def _read(source: Path, choices: dict[str, Any]) -> Imported:
    if is_feed(source):
        return import_gtfs(source, **choices)
    network = read_network(source)
    if any(choices.values()):
        tell(
            "warning: this is not a GTFS feed or railML, so the day and other choices were ignored"
        )
    return Imported(network, tuple(Finding("assumed", warning) for warning in network.warnings))


def _counts(network: Network) -> str:
    sizes = (
        counted(len(network.trains), "train"),
        counted(len(network.stations), "station"),
        counted(len(network.sections), "section"),
        counted(len(network.calls), "call"),
    )
    day = f" on {network.feed.date}" if network.feed else ""
    return f"{network.name}{day}: {', '.join(sizes)}."


def _in_brief(finding: Finding) -> str:
    shown, more = ", ".join(finding.subjects[:_SHOWN]), len(finding.subjects) - _SHOWN
    subjects = f" ({shown} and {more:,} more)" if more > 0 else f" ({shown})" if shown else ""
    return f"{finding.kind}: {finding.message}{subjects}"


def _report(network: Network, findings: tuple[Finding, ...], conflicts: list[str]) -> Iterator[str]:
    yield from ("# Import report", "", _as_text(_counts(network)), "")
    for kind in dict.fromkeys(finding.kind for finding in findings):
        yield from (f"## {kind.capitalize()}", "")
        for finding in (finding for finding in findings if finding.kind == kind):
            count = f" ({len(finding.subjects):,})" if finding.subjects else ""
            yield f"- {_as_text(finding.message)}{count}"
            yield from (f"  - {_as_text(subject)}" for subject in finding.subjects)
        yield ""
    if conflicts:
        yield from ("## Conflicts in the planned timetable", "")
        yield from (*(f"- {_as_text(conflict)}" for conflict in conflicts), "")


def _as_text(words: str) -> str:
    """A name from a feed must not become a link, an image or HTML."""
    return re.sub(r"[\\`*<\[]", r"\\\g<0>", " ".join(words.split()))
