"""What the order form offers for a train, going by the forecast."""

import json
from typing import NamedTuple

import numpy as np

from components.text.words import minute
from solver.analysis.added_trains import way_name
from solver.engines.timetable.added.ways import Ways
from solver.engines.timetable.problem.station_tracks import entering_units
from solver.model.network import Network
from solver.model.network.call_table import ABSENT
from solver.model.network.network import station_name
from solver.model.plan import unit_text
from solver.model.plan.added_trains import as_timetabled, with_added
from solver.workflows.training.simulation import Outcome
from solver.workflows.training.timetable import timetable_of
from solver.workflows.training.unit_workings import turn_problem, unit_problem

EARLIER, LATER = 45 * 60, 120 * 60
"""A turn is offered into trains that are due this much before or after the arrival."""
SPARE, UNIT_OF = "spare", "unit of "
"""In a choice of units. The second stands before a train's number."""


class FieldOptions(NamedTuple):
    options: list[dict[str, str]]
    value: str | None


class OrderOptions:
    def __init__(self, network: Network, forecast: Outcome, train: str, now: int) -> None:
        self._scenario, self._now = forecast.scenario, now
        self._plan = as_timetabled(with_added(network, forecast.plan), forecast.plan.calls)
        self._day = day = timetable_of(network, network.rules.overridden_by(self._scenario.rules))
        rows = day.rows_of(train)
        left = [row for row in rows if self._has_left(row)]
        self._rows = {
            day.station[row].id: row for row in reversed(rows) if row > max(left, default=-1)
        }

    def stations(self, wanted: str | None) -> FieldOptions:
        """Those that it has not left."""
        ahead = sorted(self._rows, key=self._rows.__getitem__)
        options = [{"label": self._call(self._rows[each]), "value": each} for each in ahead]
        return FieldOptions(options, wanted if wanted in ahead else next(iter(ahead), None))

    def has(self, station: str | None) -> bool:
        return station in self._rows

    def returns(self, station: str) -> FieldOptions:
        """The first that it can make on time is chosen."""
        day, row = self._day, self._rows[station]
        there = self._there(row)
        rows = [
            leaving
            for leaving in ([] if day.is_first(row) else day.leaving[station])
            if day.arrival[row] - EARLIER <= day.departure[leaving] <= there + LATER
            and self._can_take_unit(leaving)
            and turn_problem(day, self._scenario, row, leaving) is None
        ]
        on_time = [at for at in rows if day.departure[at] >= there + day.stay(row, at)]
        own_line = [at for at in on_time if self._line(at) == self._line(row)]
        best = next(iter(own_line + on_time + rows), None)
        options = [{"label": self._return(at), "value": day.train[at]} for at in rows]
        return FieldOptions(options, None if best is None else day.train[best])

    def ways_round(self, station: str) -> FieldOptions:
        """The quickest first. A value has the stations after this one."""
        if not self._scenario.measures.diversions:  # the search is of the whole network
            return FieldOptions([], None)
        day, row = self._day, self._rows[station]
        network, train = day.network, day.network.trains[day.train[row]]
        route = [call.station for call in train.calls]
        own = {day.section[at] for at in day.rows_of(train.id)}
        most = (train.calls[-1].arrival or 0) - day.departure[row]
        most += self._scenario.diversions.max_extra_time
        found = Ways(network, day.rules).quickest(station, train.category, own, route, most)
        options = [
            {
                "label": f"Via {via}, to {station_name(network, way[-1])}",
                "value": json.dumps(way[1:]),
            }
            for _, way in found
            if route.index(way[-1]) > route.index(station)
            for via in [way_name(network, way) or "the direct line"]
        ]
        return FieldOptions(options, options[0]["value"] if options else None)

    def ways_back(self, station: str) -> FieldOptions:
        """To the last place where it could have turned, and what its unit leaves as from there."""
        day, row = self._day, self._rows[station]
        behind = range(day.first[day.train[row]], row)
        if (back := max((at for at in behind if day.station[at].turn), default=None)) is None:
            return FieldOptions([], None)
        place, there = day.station[back], max(self._there(row), self._now)
        there += 2 * day.rules.turn_time + day.arrival[row] - day.departure[back]
        returns = [
            at
            for at in day.leaving[place.id]
            if there - EARLIER <= day.departure[at] <= there + LATER
            and not day.is_first(back)
            and day.station[at + 1] is day.station[back - 1]
            and self._line(at) == self._line(row)
            and self._can_take_unit(at)
        ]
        choices = [(f"then {self._return(at)}", day.train[at]) for at in returns]
        options = [
            {"label": f"{day.place(back)}, {label}", "value": json.dumps([place.id, into])}
            for label, into in [*choices, *[("then the yard", None)] * place.yard]
        ]
        return FieldOptions(options, options[0]["value"] if options else None)

    def units(self, station: str) -> FieldOptions:
        """The spares and unused units that are still there. Those without work come first."""
        day, row, plan = self._day, self._rows[station], self._plan
        if day.is_last(row) or (not day.is_first(row) and self._has_left(row - 1)):
            return FieldOptions([], None)
        entering = entering_units(plan)
        starts = np.flatnonzero(entering != ABSENT).tolist()
        entry = {plan.first.item(entering[at]): at for at in starts}
        unused = [
            first
            for first in day.leaving[station]
            if first != row
            and day.departure[first] <= day.departure[row] + LATER
            and unit_problem(day, first, row) is None
            and not (first in entry and self._has_left(entry[first]))
        ]
        options = [
            {
                "label": f"The unit of {day.train[at]} · due {minute(day.departure[at])}",
                "value": UNIT_OF + day.train[at],
            }
            for at in sorted(unused, key=entry.__contains__)
        ]
        called_out = sum(day.station[at].id == station for at in np.flatnonzero(plan.spare))
        if called_out < day.station[row].spares:
            spare = {"label": unit_text(None).capitalize(), "value": SPARE}
            options.insert(sum(first not in entry for first in unused), spare)
        return FieldOptions(options, options[0]["value"] if options else None)

    def tracks(self, station: str) -> FieldOptions:
        own, now = self._day.station[self._rows[station]], self._plan.track[self._rows[station]]
        notes = {
            track: ", no platform" * (track > own.platforms) for track in range(1, own.tracks + 1)
        }
        options = [
            {"label": f"Track {track}{note}{' (as now)' * int(track == now)}", "value": str(track)}
            for track, note in notes.items()
        ]
        return FieldOptions(options, str(max(now, 1)))

    def hold_until(self, station: str) -> str:
        row = self._rows[station]
        return minute(max(self._day.departure[row], self._there(row)) + 5 * 60)

    def has_yard(self, station: str) -> bool:
        return self._day.station[self._rows[station]].yard

    def _has_left(self, row: int) -> bool:
        return ABSENT < self._plan.departure[row] < self._now

    def _can_take_unit(self, row: int) -> bool:
        """It has not left, and is not on its way in with its own."""
        is_coming = not self._day.is_first(row) and self._has_left(row - 1)
        return not (self._has_left(row) or is_coming)

    def _there(self, row: int) -> int:
        day = self._day
        planned = day.departure[row] if day.is_first(row) else day.arrival[row]
        return max(planned, int(self._plan.arrival[row]))

    def _line(self, row: int) -> str:
        return self._day.network.trains[self._day.train[row]].line

    def _call(self, row: int) -> str:
        day = self._day
        is_made = max(self._plan.arrival[row], self._plan.departure[row]) != ABSENT
        when = minute(self._there(row)) if is_made else "cancelled"
        return f"{day.place(row)} · {when}{' · can turn' * day.station[row].turn}"

    def _return(self, row: int) -> str:
        day = self._day
        end = station_name(day.network, day.network.trains[day.train[row]].calls[-1].station)
        return f"{day.train[row]} · {minute(day.departure[row])} to {end}"
