"""Each link of a chain as a sentence, in which the trains' names can be told from the rest."""

from collections.abc import Iterator
from string import Formatter
from typing import Any

from solver.analysis.explanations.graph import CauseGraph
from solver.analysis.explanations.timeline import ARRIVAL, DEPARTURE, Event, Reason, Timeline
from solver.checking.case import Case
from solver.checking.signalling import SignalledCase
from solver.model.clock import duration, short_clock
from solver.model.scenario.pins import pin_text


class TrainName(str):
    """A part of a sentence that names a `train`, by its own number or by that of a part of it."""

    train: str


def _named(case: Case, row: int) -> TrainName:
    name = TrainName(
        case.actual.number_at(row) if case.arrives[row] or case.departs[row] else case.train(row)
    )
    name.train = case.train(row)
    return name


Words = tuple[str, ...]
SENTENCES = {
    "run": "{train} is already {late} late at {start}, and can make up no more on the way.",
    "dwell": "{train} reaches {start} {late} late, and stops no longer than it must.",
    "loss": "{train} needs longer than planned to reach {next}.",
    "turn": "{train} waits at {here} for its unit, which comes in as {other} at {comes}"
    " and needs {gap} to turn.",
    "planned unit": "The unit planned for {train} comes in late as {other}, at {comes}.",
    "unit due": "{train} waits at {here} for its unit, which is not due until {earliest}.",
    "unused unit": "{train} starts at {here} with the unused unit of {other}.",
    "spare unit": "{train} starts at {here} with a spare unit.",
    "unit taken": "The unit planned for {train} leaves as {other} instead.",
    "connection": "{train} waits at {here} for passengers from {other}, which arrives at {comes}.",
    "headway": "{train} {waits} to keep its distance behind {other} towards {next}.",
    "crossing": "{train} {waits} for {other} to come off the single track from {next}.",
    "platform": "{train} {waits} for {track} at {here}, held by {other}{doing}.",
    "crowded": "Track {other_track} at {here} is no way out: it is held by {other}{doing}.",
    "station block": "{train} {waits} for {track} at {there}, held by {other}{doing}.",
    "route block": "{train} {waits} for its route at {there}, until {other} has cleared {section}.",
    "line block": "{train} {waits} until {other} has cleared the block towards {next}.",
    "closure": "{train} {waits} until the {closed} to {next} reopens at {earliest}"
    " (disruption {number}).",
    "speed limit": "{train} keeps to the speed limit towards {next} (disruption {number}).",
    "limit ends": "{train} {waits} until the speed limit towards {next} ends at {earliest}"
    " (disruption {number}).",
    "held": "{train} is held at {here} until {earliest} (disruption {number}).",
    "pin": "It is pinned: “{pin}”.",
    "short turn": "{train} turns into {other} at {here}, which the timetable does not plan.",
    "new turn": "{train} turns into {other} at {here}, which the timetable does not plan.",
    "cancelled": "{train} does not run from {here} to {other_place}.",
    "shut out": "{train} does not run from {here} to {other_place}, where disruption {number}"
    " closes {closed}.",
    "diverted": "{train} takes another way from {here} to {other_place}.",
    "round": "{train} takes another way from {here} to {other_place}, round disruption {number}.",
    "rejoins": "{train} is back from its diversion at {here} at {comes}.",
    "wrong way": "{train} takes the other direction's track from {here} to {next},"
    " around disruption {number}.",
    "extra stop": "{train} brakes for an unplanned stop at {here}.",
    "breakdown": "The unit of {failed} has broken down, and is pulled in at {pulled_in}"
    " (disruption {number}).",
    "boarding": "{train} stops at {here} for the passengers of {failed}, which has broken down"
    " (disruption {number}).",
    "observed": "{train} was {late} late at {here}, going by what has been observed.",
    "forecast": "{train} is forecast to be at {here} no sooner than {earliest}.",
    "given up": "Its operator has cancelled it.",
    "choice": "No disruption forces that directly: it is the plan's choice.",
    "slack": "{train} {does} {slack} later than any rule requires{why}.",
}


def sentence(graph: CauseGraph, reason: Reason, shown_at: Event) -> Words:
    """`shown_at` is the event at which the train loses the time, or at which a carry starts."""
    facts = _facts(graph, reason, shown_at)
    return tuple(_filled(SENTENCES[_variant(graph, reason)], facts))


def _filled(template: str, facts: dict[str, Any]) -> Iterator[str]:
    for text, name, _, _ in Formatter().parse(template):
        if text:
            yield text
        if name and (value := facts[name]) != "":
            yield value if isinstance(value, str) else str(value)


def _variant(graph: CauseGraph, reason: Reason) -> str:
    kind, case = reason.kind, graph.line.case
    if reason.section and isinstance(case, SignalledCase):
        section = case.paces.layout.sections[reason.section]
        if section.track is not None:
            return "station block"
        return "line block" if section.interlocking is None else "route block"
    if kind == "run" and reason.source and graph.line.delay(reason.source) <= 0:
        return "loss"
    if kind == "diverted" and reason.number:
        return "round"
    if kind == "turn" and case.bypassed[reason.event.row - 1]:
        return "rejoins"
    if kind == "turn" and not reason.earliest:
        return "planned unit"
    if kind == "speed limit" and reason.source is None:
        return "limit ends"
    return "shut out" if kind == "cancelled" and reason.number else kind


def _facts(graph: CauseGraph, reason: Reason, shown_at: Event) -> dict[str, Any]:
    line, case, event = graph.line, graph.line.case, reason.event
    facts: dict[str, Any] = {
        "train": _named(case, event.row),
        "here": line.place(event.row),
        "next": line.place(event.row + (event.step != ARRIVAL)),
        "start": line.place(shown_at.row),
        "late": duration(max(0, line.delay(shown_at))),
        "waits": _waits(graph, shown_at, event),
        "track": _track(graph, event.row, case.actual.track[event.row]),
        "earliest": short_clock(reason.earliest),
        "number": reason.number,
    }
    if reason.other is not None:
        facts["other"] = _named(case, reason.other)
        facts["other_place"] = line.place(reason.other)
        facts["other_track"] = case.actual.track[reason.other]
    if reason.source is not None:
        facts["comes"] = short_clock(line.time(reason.source))
        facts["gap"] = duration(max(0, reason.earliest - line.time(reason.source)))
        facts["doing"] = _doing(graph, reason.source)
    return facts | _special_facts(graph, reason)


def _special_facts(graph: CauseGraph, reason: Reason) -> dict[str, Any]:
    line, case, event = graph.line, graph.line.case, reason.event
    if reason.kind == "pin" and reason.number:
        return {"pin": pin_text(line.network, line.scenario.pins[reason.number - 1])}
    if reason.kind in ("closure", "cancelled"):
        closures = [closure for number, closure in line.closures if number == reason.number]
        whole = any(each.closes_every_track(line.network) for each in closures)
        names = ("line", "closed track") if reason.kind == "closure" else ("the line", "a track")
        return {"closed": names[not whole]}
    if reason.kind in ("breakdown", "boarding") and reason.number is not None:
        failed = line.failures[reason.number].breakdown
        return {
            "failed": _named(case, line.failures[reason.number].run),
            "pulled_in": short_clock(failed.end),
        }
    if reason.kind == "slack":
        does = {ARRIVAL: "reaches", DEPARTURE: "leaves"}.get(event.step, "passes a signal after")
        return {
            "does": f"{does} {line.place(event.row)}",
            "slack": duration(line.time(event) - reason.earliest),
            "why": _why_slack(graph, event),
        }
    if reason.section and isinstance(case, SignalledCase):
        section = case.paces.layout.sections[reason.section]
        station = line.network.stations.get(section.interlocking or "")
        there = (station and station.name) or section.interlocking
        return {"section": section.id, "there": there, "track": f"track {section.track}"}
    return {}


def _why_slack(graph: CauseGraph, event: Event) -> str:
    if graph.line.scenario.objective == "passengers" and event.step == DEPARTURE:
        return f", {_for_whom(graph.line, event)}"
    if len(graph.line.case.known_moments) > 1 or graph.line.scenario.clock is not None:
        return "; that may be left from an earlier plan, made when less was known"
    return "" if graph.line.case.plan.status == "optimal" else "; a longer solve may mend that"


def _for_whom(line: Timeline, event: Event) -> str:
    """Those who can just catch a train that is held for passengers."""
    case, here = line.case, line.case.station(event.row)
    came = line.time(event) - line.scenario.passengers.min_transfer_time
    if any(call[:2] == (here, came) for trip in case.plan.buses for call in trip.calls):
        return "for the passengers of a bus"
    is_here = case.planned.station == case.planned.station[event.row]
    for row in (is_here & (case.actual.arrival == came)).nonzero()[0].tolist():
        if row != event.row:
            return f"for the passengers of {_named(case, row)}"
    if case.extra_stop[event.row]:
        return "as it makes an extra stop for passengers"
    return "so that more passengers can catch it"


def _waits(graph: CauseGraph, lost_at: Event, bound: Event) -> str:
    """It leaves out a place that the sentence goes on to name."""
    if lost_at.step == DEPARTURE:
        return f"waits at {graph.line.place(lost_at.row)}"
    ahead, goal = (event.row + (event.step != ARRIVAL) for event in (lost_at, bound))
    where = "" if ahead == goal else f" before {graph.line.place(ahead)}"
    return ("slows down" if lost_at.step == ARRIVAL else "waits at a signal") + where


def _track(graph: CauseGraph, row: int, track: int) -> str:
    case = graph.line.case
    needs_platform = case.planned.stop[row] or not case.through[row]
    return (
        f"platform {track}" if needs_platform and track <= case.platforms[row] else f"track {track}"
    )


def _doing(graph: CauseGraph, freeing: Event) -> str:
    if freeing.step == ARRIVAL:
        return " until it is shunted away"
    return " turning" if graph.line.case.takes_over_track[freeing.row] else ""
