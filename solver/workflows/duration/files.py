"""Logs of disruptions, and the files of the models that are fitted to them."""

import json
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from solver.io.files import read_file, unzipped, write_file
from solver.io.json_documents import parse_document
from solver.io.problems import ProblemLog
from solver.io.tables import cells, dates
from solver.io.tables.columns import TableColumns
from solver.io.tables.read_csv import parse_csv_whole
from solver.io.tables.rows import Row, Table
from solver.io.tables.sheets import Sheet
from solver.model.errors import InputError, problems_in
from solver.workflows.duration.incident import Incident
from solver.workflows.duration.model import MODEL_FORMAT, DurationModel, Facts

AT_START = ("cause", "cause_en", "cause_group", "place", "ns_lines", "under_way")
AFTERWARDS = ("end_time", "duration_minutes", "latency_minutes", "repair_minutes")
SHIPPED = Path(__file__).with_name("netherlands.json")


class Log(NamedTuple):
    """`sheet` has every column of the file, with a row for each of `incidents`."""

    incidents: list[Incident]
    sheet: Sheet
    warnings: list[str]


def read_incidents(path: str | Path, *, with_outcome: bool = True) -> Log:
    """A log of disruptions, to fit a model to or to predict for.

    Args:
        path: A CSV file, plain or gzipped.
        with_outcome: If false, no end or length is read, of any disruption.
    """
    columns, report = (
        TableColumns(("start_time",), AT_START + AFTERWARDS * with_outcome),
        ProblemLog(),
    )
    table, sheet = parse_csv_whole(unzipped(read_file(path), path), str(path), columns, report)
    incidents = list(_incidents(table))
    if report:
        raise report.error()
    warnings = [each for each in report.warnings if "name it cause" not in each]
    if incidents and not any(each.facts.cause or each.facts.cause_group for each in incidents):
        warnings.append(
            f"{path}: gives no cause; add a column cause or cause_en for better figures"
        )
    return Log(_with_others_counted(incidents) if with_outcome else incidents, sheet, warnings)


def read_duration_model(path: str | Path | None = None) -> DurationModel:
    """A model of how long disruptions last.

    Args:
        path: A file from `write_duration_model`. Without it, the model that ships with Turnback.
    """
    return _shipped() if path is None else parse_duration_model(read_file(path), str(path))


def parse_duration_model(data: bytes, path: str) -> DurationModel:
    document = parse_document(data, path, "duration model", MODEL_FORMAT)
    if "with_cause" not in document:
        raise InputError(f"{path}: is not a duration model; `turnback duration fit` writes one")
    with problems_in(path):
        return DurationModel(**document)


def write_duration_model(model: DurationModel, path: str | Path) -> None:
    """Write a model as JSON, with one line for each cause.

    Args:
        model: From `fit_durations`.
        path: The file to write.
    """
    text = json.dumps(model.model_dump(mode="json"), ensure_ascii=False)
    write_file(path, text.replace("]}, ", "]},\n") + "\n")


@cache
def _shipped() -> DurationModel:
    return read_duration_model(SHIPPED)


def _incidents(table: Table) -> Iterator[Incident]:
    typed = (row.text(field) for row in table for field in ("start_time", "end_time"))
    moment = partial(_moment, day_first=dates.is_day_first(typed))
    for row in table:
        if (start := row.required("start_time", moment)) is not None:
            facts = Facts(
                start=start.hour * 3600 + start.minute * 60 + start.second,
                weekend=start.weekday() >= 5,
                under_way=row.optional("under_way", _count),
                cause=row.text("cause") or row.text("cause_en") or None,
                cause_group=row.text("cause_group") or None,
                place=row.text("place") or row.text("ns_lines") or None,
            )
            yield Incident(start, facts, *_outcome(row, start, moment))


def _outcome(
    row: Row, start: datetime, moment: Callable[[str], datetime]
) -> tuple[float | None, float | None]:
    """The length and the latency."""
    whole, latency, repair = (row.optional(field, _minutes) for field in AFTERWARDS[1:])
    if latency is not None and repair is not None:
        return latency + repair, latency
    if whole is None and (end := row.optional("end_time", moment)):
        whole = (end - start).total_seconds() / 60
        # An hour can go missing on the night when the clocks go back.
        if whole < -60:
            row.complain("end_time", "is before start_time; correct one of them")
        whole = whole if whole >= 0 else None
    if whole is not None and latency is not None and latency > whole:
        row.complain("latency_minutes", "is more than the whole length; correct one of them")
    return whole, latency


def _with_others_counted(incidents: list[Incident]) -> list[Incident]:
    """Where the log does not say how many were under way, its own starts and ends do."""
    ended = [each for each in incidents if each.minutes]
    starts = np.sort(np.array([each.start for each in ended], "datetime64[s]"))
    stops = [each.start + timedelta(minutes=each.minutes or 0) for each in ended]
    moments = np.array([each.start for each in incidents], "datetime64[s]")
    begun = np.searchsorted(starts, moments)
    over = np.searchsorted(np.sort(np.array(stops, "datetime64[s]")), moments, "right")
    return [
        each._replace(facts=each.facts._replace(under_way=count))
        if each.facts.under_way is None
        else each
        for each, count in zip(incidents, (begun - over).tolist(), strict=True)
    ]


def _moment(text: str, day_first: bool | None) -> datetime:
    """As the clock at the railway showed it: an offset is not applied."""
    day, time = dates.split_time(text)
    with suppress(ValueError):
        if time and 1900 <= (moment := datetime.fromisoformat(text)).year < 3000:
            return moment.replace(tzinfo=None)
    if time and 1900 <= (date := dates.date(day, day_first)).year < 3000:
        with suppress(ValueError):
            return datetime(date.year, date.month, date.day) + timedelta(0, cells.time(time))
    raise ValueError(f"{text!r} is not a date and time; write it as 2026-06-15 08:06")


def _minutes(text: str) -> float:
    if cells.TWO_WAY_METRES.fullmatch(text):
        raise ValueError(f"{text!r} can be read in two ways; write minutes as 1200 or 1.2")
    if not 0 <= (minutes := cells.number(text)) <= 10_000_000:
        raise ValueError(f"{text!r} is not a length in minutes; use 0 or more")
    return minutes


def _count(text: str) -> int:
    if (count := cells.whole_number(text)) < 0:
        raise ValueError(f"{text!r} is not a number of disruptions; use 0 or more")
    return count
