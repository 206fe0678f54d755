"""Each driver's day, as planned or under a plan, and what has changed in it."""

from collections.abc import Collection, Iterator
from itertools import groupby
from typing import Literal, NamedTuple

from solver.checking.row_order import in_timetable_order
from solver.model.assumed.crew import crew_of
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.network.crew import Duty, Role
from solver.model.network.duty_calls import LegRows, spans_of
from solver.model.plan import Plan
from solver.model.plan.added_trains import with_added
from solver.model.plan.duty_day import Activity, Roster
from solver.model.resource_history import followed
from solver.model.scenario import Scenario

Mark = Literal["kept", "new", "dropped"]


class Entry(NamedTuple):
    """An activity, and whether both the planned day and the new one have it."""

    activity: Activity
    mark: Mark = "kept"


class DutyDay(NamedTuple):
    """`duty` is as planned. A ride is cut in two where only a part of it is new or dropped."""

    duty: Duty
    before: tuple[Entry, ...]
    after: tuple[Entry, ...]

    @property
    def activities(self) -> tuple[Activity, ...]:
        return tuple(entry.activity for entry in self.after)

    @property
    def changed(self) -> bool:
        """A duty that is only delayed has not changed."""
        return any(entry.mark != "kept" for entry in (*self.before, *self.after))

    @property
    def taxi(self) -> bool:
        """Whether it ends with a taxi that was not planned."""
        return any((entry.activity.kind, entry.mark) == ("taxi", "new") for entry in self.after)

    @property
    def overtime(self) -> int:
        """The seconds by which the driver is back after the planned end."""
        return max([0, *(activity.end - self.duty.end for activity in self.activities)])


def duty_days(
    network: Network, plan: Plan | None = None, scenario: Scenario | None = None
) -> list[DutyDay]:
    """Every duty, as planned if there is no plan. The scenario says when taxis can be called."""
    network = with_added(network, plan)
    crew = crew_of(network)
    planned = new = Roster(network, crew)
    if plan is not None:
        if not plan.duties:
            raise InputError('the plan has no duties; add "crew" to resources, and solve again')
        times = in_timetable_order(network, plan)
        known, _, in_taxis = followed(network, scenario, times) if scenario else (0, {}, ())
        new = Roster(network, crew, times, known, in_taxis)
    days = []
    for key, duty in crew.duties.items():
        before = planned.day(duty, spans_of(network, duty.legs))
        after = new.day(duty, spans_of(network, plan.duties.get(key, ()))) if plan else before
        entries = _marked(planned, before, after, "dropped"), _marked(new, after, before, "new")
        days.append(DutyDay(duty, *map(tuple, entries)))
    return days


def changed_duties(network: Network, scenario: Scenario, plan: Plan) -> list[DutyDay]:
    """The duties whose drivers have to be told, those who must be told first at the top.

    Args:
        network: The railway and its planned timetable.
        scenario: The disruptions, with the rules and weights in force.
        plan: A plan that covers the crew.
    """
    days = duty_days(network, plan, scenario)
    return sorted((day for day in days if day.changed or day.overtime), key=first_change)


def first_change(day: DutyDay) -> int:
    starts = (entry.activity.start for entry in (*day.before, *day.after) if entry.mark != "kept")
    return min(starts, default=day.duty.end)


def compared(
    roster: Roster, span: LegRows, others: Collection[tuple[int, Role]], mark: Mark
) -> Iterator[Entry]:
    """The ride on `span`, with `mark` on the parts whose runs are not among `others`."""
    for shared, group in groupby(span.runs, lambda row: (row, span.role) in others):
        rows = list(group)
        yield Entry(
            roster.ride(LegRows(rows[0], rows[-1] + 1, span.role)), "kept" if shared else mark
        )


def _marked(
    roster: Roster, day: list[Activity], other: list[Activity], mark: Mark
) -> Iterator[Entry]:
    runs = {(row, one.span.role) for one in other if one.span for row in one.span.runs}
    taxis = {one.origin for one in other if one.kind == "taxi"}
    for activity in day:
        if activity.span:
            yield from compared(roster, activity.span, runs, mark)
        elif activity.kind == "taxi":
            yield Entry(activity, "kept" if activity.origin in taxis else mark)
        else:
            yield Entry(activity, "kept" if activity.kind == "break" or activity in other else mark)
