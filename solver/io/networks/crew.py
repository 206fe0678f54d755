"""The crew tables, read and written."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from solver.io.networks.find_tables import complete_set
from solver.io.problems import ProblemLog
from solver.io.tables import cells
from solver.io.tables.columns import fold
from solver.io.tables.rows import Row, Table, rows_by_id
from solver.io.tables.sheets import Value, clock
from solver.model.error_messages import suggestion
from solver.model.network import Network, Train
from solver.model.network.crew import Crew, CrewRules, Duty, DutyLeg, LocalTask
from solver.model.plan.crew_consistency import task_name

NEEDED = ("crew_stations", "duties", "duty_tasks")
CREW_TABLES = (*NEEDED, "crew_rules")
CREW_MEANINGS = {
    "crew_stations": {
        "station": "A station where drivers start, change or rest.",
        "base": "yes if duties start and end here.",
        "relief": "yes if a train may change its driver here.",
        "canteen": "Optional. yes if breaks may be taken here. Empty: at a base.",
    },
    "duties": {
        "duty": "The duty's name. One without tasks is a reserve.",
        "base": "Where it starts and ends.",
        "start": "When the driver signs on.",
        "end": "When the driver signs off.",
        "routes": "Optional. The lines whose sections the driver knows. Empty: all.",
        "stock": "Optional. The unit types or fleets that the driver knows. Empty: all.",
        "assumed": "Optional. yes if the duty is made up.",
    },
    "duty_tasks": {
        "duty": "A duty.",
        "train": "A train. Empty for a local task.",
        "from": "Where the driver gets on. Empty: the train's first station.",
        "to": "Where the driver gets off. Empty: its last.",
        "role": "Optional. driver, passenger or local. Empty: driver.",
        "then": "Optional. break, or taxi if the duty ends with one.",
        "start": "Optional. When a local task starts.",
        "end": "Optional. When it ends.",
        "visit": "Optional. Which time the train leaves 'from', if it does so more than once.",
    },
    "crew_rules": {
        "rule": "transfer_time, break_time, max_work, taxi_wait or taxi_speed.",
        "value": "Seconds, or km/h for the taxi.",
    },
}
_NAME = re.compile(r'"((?:[^"]|"")+)"|([^\s,;]+)')


class CrewReader:
    """`crew` is `None` where the tables are absent or empty. `rows` locates later findings."""

    def __init__(
        self,
        tables: Mapping[str, Table],
        known: Mapping[str, Mapping[str, Row]],
        trains: Mapping[str, Train],
        report: ProblemLog,
    ) -> None:
        self._stations, self._train_rows = known.get("stations"), known.get("trains")
        self._trains = trains
        self.rows: dict[str, dict[str, Row]] = {"duties": {}, "duty_tasks": {}}
        self.crew: Crew | None = None
        if filled := complete_set(tables, CREW_TABLES, NEEDED, report):
            self.crew = self._read(filled)

    def _read(self, tables: Mapping[str, Table]) -> Crew:
        places = {
            key: _facilities(row)
            for key, row in rows_by_id(tables["crew_stations"], "station").items()
            if row.refers_to("station", self._stations, "stations")
        }
        bases, relief, canteens = (
            frozenset(key for key, has in places.items() if has[column]) for column in range(3)
        )
        rows = self.rows["duties"] = rows_by_id(tables["duties"], "duty")
        tasks = self._tasks(tables["duty_tasks"])
        duties = {key: self._duty(key, row, tasks.get(key, [])) for key, row in rows.items()}
        marks = [row.optional("assumed", cells.yes_or_no) for row in rows.values()]
        rules = _rules(tables["crew_rules"]) if "crew_rules" in tables else CrewRules()
        return Crew(bases, relief, canteens, duties, rules, any(marks))

    def _duty(self, key: str, row: Row, tasks: list[DutyLeg | LocalTask]) -> Duty:
        row.refers_to("base", self._stations, "stations")
        legs = [task for task in tasks if isinstance(task, DutyLeg)]
        local = [task for task in tasks if isinstance(task, LocalTask)]
        return Duty(
            key,
            row.text("base"),
            row.required("start", cells.time) or 0,
            row.required("end", cells.time) or 0,
            tuple(sorted(legs, key=self._departure)),  # so that a sorted sheet still reads
            row.optional("routes", _names) or (),
            row.optional("stock", _names) or (),
            tuple(sorted(local, key=lambda task: task.start)),
        )

    def _departure(self, leg: DutyLeg) -> int:
        calls = self._trains[leg.train].calls
        times = [call.departure or 0 for call in calls if call.station == leg.origin]
        return times[leg.visit - 1] if 1 <= leg.visit <= len(times) else 0

    def _tasks(self, table: Table) -> dict[str, list[DutyLeg | LocalTask]]:
        found: dict[str, list[DutyLeg | LocalTask]] = {}
        for row in table:
            known = row.refers_to("duty", self.rows["duties"], "duties")
            role = row.optional("role", _one_of("driver", "passenger", "local")) or "driver"
            task = self._local_task(row) if role == "local" else self._leg(row, role)
            if known and task:
                found.setdefault(row.text("duty"), []).append(task)
                self.rows["duty_tasks"][task_name(row.text("duty"), task)] = row
        return found

    def _leg(self, row: Row, role: Any) -> DutyLeg | None:
        known = [row.refers_to("train", self._train_rows, "trains")]
        ends = [end for end in ("from", "to") if end in row.cells]
        known += [row.refers_to(end, self._stations, "stations") for end in ends]
        then, visit = (
            row.optional("then", _one_of("break", "taxi")),
            row.optional("visit", cells.whole_number),
        )
        train = self._trains.get(row.text("train"))
        if not train or not train.calls or not all(known):
            return None
        origin = row.text("from") or train.calls[0].station
        destination = row.text("to") or train.calls[-1].station
        return DutyLeg(train.id, origin, destination, role, then, 1 if visit is None else visit)

    def _local_task(self, row: Row) -> LocalTask | None:
        known = row.refers_to("from", self._stations, "stations")
        start, end = row.required("start", cells.time), row.required("end", cells.time)
        if row.text("to") not in ("", row.text("from")):
            row.complain("to", "a local task ends where it starts; leave this empty")
        if not known or start is None or end is None:
            return None
        return LocalTask(row.text("from"), start, end)


def crew_tables(network: Network) -> dict[str, Iterable[Sequence[Value]]]:
    """The rows that read back as the network's crew."""
    if (crew := network.crew) is None:
        return {}
    kinds, duties = (crew.bases, crew.relief, crew.canteens), crew.duties.values()
    places: list[Sequence[Value]] = [
        (key, *(key in kind for kind in kinds)) for key in network.stations
    ]
    return {
        "crew_stations": [place for place in places if any(place[1:])],
        "duties": [_duty_row(duty, crew.assumed) for duty in duties],
        "duty_tasks": [row for duty in duties for row in _task_rows(duty)],
        "crew_rules": crew.rules.model_dump().items(),
    }


def _duty_row(duty: Duty, assumed: bool) -> Sequence[Value]:
    hours = (clock(duty.start), clock(duty.end))
    return (duty.id, duty.base, *hours, _written(duty.routes), _written(duty.stock), assumed)


def _task_rows(duty: Duty) -> Iterator[Sequence[Value]]:
    for leg in duty.legs:
        yield (duty.id, *leg[:5], None, None, None if leg.visit == 1 else leg.visit)
    for station, start, end in duty.local_tasks:
        yield (duty.id, None, station, None, "local", None, clock(start), clock(end), None)


def _facilities(row: Row) -> tuple[bool, bool, bool]:
    """Whether the station is a base, a relief station and a canteen."""
    base, relief, canteen = (
        row.optional(key, cells.yes_or_no) for key in ("base", "relief", "canteen")
    )
    if base and relief is False:
        row.complain("relief", "drivers are relieved at every base; write yes, or no under base")
    return bool(base), bool(base or relief), bool(base if canteen is None else canteen)


def _rules(table: Table) -> CrewRules:
    given: dict[str, Any] = {}
    for rule, row in rows_by_id(table, "rule", fold).items():
        if rule not in (known := CrewRules.model_fields):
            fix = suggestion(rule, known, f"use {', '.join(known)}")
            row.complain("rule", f"{row.text('rule')!r} is not a crew rule; {fix}")
            continue
        value: Any = row.optional(
            "value", cells.number if rule == "taxi_speed" else cells.whole_number
        )
        if value is not None:
            with table.report.catching(table.source, f"{row.place}: "):
                given |= CrewRules(**{rule: value}).model_dump(exclude_unset=True)
    return CrewRules(**given)


def _one_of(*words: str) -> Callable[[str], Any]:
    def read(text: str) -> str:
        if text.casefold() not in words:
            raise ValueError(f"{text!r} is unknown; write {' or '.join(words)}")
        return text.casefold()

    return read


def _names(text: str) -> tuple[str, ...]:
    """Names between spaces, commas or semicolons. One that holds any of these is in quotes."""
    return tuple(quoted.replace('""', '"') or plain for quoted, plain in _NAME.findall(text))


def _written(names: Iterable[str]) -> str:
    return " ".join(
        '"{}"'.format(name.replace('"', '""')) if re.search(r'[\s,;"]', name) else name
        for name in names
    )
