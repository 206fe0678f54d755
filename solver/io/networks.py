"""Networks from CSV tables."""

import csv
import io
import zipfile
from collections import defaultdict
from pathlib import Path
from typing import Any

from solver.io.catalogue import samples
from solver.model.clock import parse_clock
from solver.model.network import Call, Network, Section, Station, Train
from solver.model.rules import Rules


def read_network(source: str | Path) -> Network:
    folder = samples()[str(source)].path if str(source) in samples() else Path(source)
    return _build({file.stem: file.read_bytes() for file in folder.glob("*.csv")}, folder.name)


def parse_network(data: bytes, filename: str) -> Network:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        files = {Path(name).stem: archive.read(name) for name in archive.namelist()}
    return _build(files, Path(filename).stem)


def _build(files: dict[str, bytes], name: str) -> Network:
    def rows(table: str) -> list[dict[str, Any]]:
        reader = csv.DictReader(io.StringIO(files.get(table, b"").decode()))
        return [{key: value for key, value in row.items() if value} for row in reader]

    calls = defaultdict(list)
    for row in rows("timetable"):
        times = [parse_clock(row[key]) if key in row else None for key in ("arrival", "departure")]
        calls[row["train"]].append(Call(row["station"], times[0], times[1], row["stop"] == "yes"))
    stations = [Station(id=row.pop("station"), **row) for row in rows("stations")]
    return Network(
        stations={station.id: station for station in stations},
        sections=tuple(
            Section(origin=row.pop("from"), destination=row.pop("to"), **row)
            for row in rows("sections")
        ),
        trains={
            row["train"]: Train(
                row["train"], row["line"], row["category"], (*calls[row["train"]],), row.get("next")
            )
            for row in rows("trains")
        },
        rules=Rules(**{row["rule"]: row["value"] for row in rows("rules")}),
        name=name,
    )
