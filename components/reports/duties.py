"""The changed duties as a list for the drivers: a page to print, plain text, or a table."""

from collections.abc import Iterator
from typing import NamedTuple

from components.reports.pages import render
from components.text.words import describe, minute
from solver.analysis.crew import DutyDay, Entry, changed_duties, first_change
from solver.io.exports import BrokenPlanError
from solver.io.tables.sheets import Sheet, csv_bytes
from solver.model.assumed.crew import crew_of
from solver.model.network import Network
from solver.model.network.network import station_name
from solver.model.plan import Plan
from solver.model.plan.added_trains import with_added
from solver.model.plan.uncovered import warning
from solver.model.scenario import Scenario
from solver.pipeline.check import check_plan

WORK = {
    "driver": "Drive",
    "passenger": "Ride on",
    "break": "Break",
    "local": "Local task",
    "taxi": "Taxi",
}
ASSUMED = "These duties are assumed: they were made from the timetable, and are nobody's roster."


class SlipLine(NamedTuple):
    """`change` is "new", "dropped" or empty. A dropped line has its planned times."""

    start: str
    end: str
    work: str
    origin: str
    destination: str
    change: str


class Slip(NamedTuple):
    """What one driver is told."""

    duty: str
    hours: str
    remark: str
    lines: list[SlipLine]


def duties_report(network: Network, scenario: Scenario, plan: Plan, *, title: str = "") -> str:
    """The changed duties as one HTML page. Raises `InputError` if the plan breaks a rule.

    Args:
        network: The railway and its planned timetable.
        scenario: The disruptions, with the rules and weights in force.
        plan: A plan that covers the crew.
        title: Heads the page, in place of the scenario's name.
    """
    return render(
        "duties.html",
        title=f"Changed duties: {title or scenario.name or network.name}",
        network=network,
        disruptions=[describe(network, each) for each in scenario.disruptions],
        slips=(found := slips(network, scenario, plan)),
        summary=_summary(network, plan, found),
    )


def duties_text(network: Network, scenario: Scenario, plan: Plan) -> str:
    found = slips(network, scenario, plan)
    lines = [_summary(network, plan, found)]
    for slip in found:
        lines += ["", f"{slip.duty}: {slip.hours}. {slip.remark}".rstrip()]
        lines += [
            f"  {change:<8}{start}-{end}  {work:<16} {origin}{to and f' - {to}'}"
            for start, end, work, origin, to, change in slip.lines
        ]
    return "\n".join(lines)


def duties_csv(network: Network, scenario: Scenario, plan: Plan) -> bytes:
    rows = [(slip.duty, *line) for slip in slips(network, scenario, plan) for line in slip.lines]
    return csv_bytes(Sheet(("duty", "start", "end", "work", "from", "to", "change"), rows))


def slips(network: Network, scenario: Scenario, plan: Plan) -> list[Slip]:
    """No driver is told of a plan that has not passed the checker."""
    if violations := check_plan(network, scenario, plan).violations:
        raise BrokenPlanError(map(str, violations))
    return [
        Slip(day.duty.id, hours(network, day), remark(day), list(_lines(network, day)))
        for day in changed_duties(network, scenario, plan)
    ]


def hours(network: Network, day: DutyDay) -> str:
    duty = day.duty
    return f"{station_name(network, duty.base)}, {minute(duty.start)} to {minute(duty.end)}"


def remark(day: DutyDay) -> str:
    remarks = {
        "Reserve called out.": day.duty.is_reserve and day.changed,
        "Home by taxi.": day.taxi,
        f"Back {-(-day.overtime // 60)} min late.": day.overtime,
        "No trains left; stands by.": day.duty.legs
        and not any(one.train for one in day.activities),
    }
    return " ".join(text for text, applies in remarks.items() if applies)


def _summary(network: Network, plan: Plan, found: list[Slip]) -> str:
    crew = crew_of(with_added(network, plan))
    counts = f"{len(found)} of {len(crew.duties):,} duties are changed or end late."
    if plan.uncovered:
        counts += f" {warning(plan.uncovered)}"
    return f"{counts} {ASSUMED}" if crew.assumed else counts


def _lines(network: Network, day: DutyDay) -> Iterator[SlipLine]:
    """From the last train before the first change."""
    change = first_change(day)
    known = [one.start for one in day.activities if one.train and one.start < change]
    new = [entry for entry in day.after if entry.activity.end > max(known, default=0)]
    if day.duty.is_reserve and new and new[0].activity.kind == "break":
        del new[0]  # it was only standing by
    dropped = [entry for entry in day.before if entry.mark == "dropped"]
    return (_line(network, entry) for entry in [*new, *dropped])


def _line(network: Network, entry: Entry) -> SlipLine:
    kind, origin, destination, start, end, train, _ = entry.activity
    to = station_name(network, destination) if train or kind == "taxi" else ""
    change = "" if entry.mark == "kept" else entry.mark
    work = f"{WORK[kind]} {train or ''}".rstrip()
    return SlipLine(minute(start), minute(end), work, station_name(network, origin), to, change)
