"""A book's entries in words, the same on the page, in print and on the command line."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from components.text import headline
from components.text.status import gap_text
from components.text.words import duration, span
from solver.model.clock import short_clock
from solver.model.network import Network
from solver.model.network.network import station_name
from solver.workflows.book.actions import TrainAction
from solver.workflows.book.book import BookCase, BookEntry, Harm
from solver.workflows.book.pattern import Pattern, Repeat
from solver.workflows.book.stretches import Stretch
from solver.workflows.book.try_turns import TurnTableTrial

PATTERN_HEADINGS = ("Line", "Does", "Where", "Arrives", "Leaves", "Track", "Trains")
NO_TRAIN = "No train is affected"
VERBS = {
    "turn": "Turns",
    "unit": "Other unit",
    "cancel": "Cancelled",
    "stable": "To the yard",
    "hold": "Waits",
    "divert": "Diverted",
    "bus": "Runs",
}
OUTCOMES = {
    "feasible": "Feasible",
    "late": "Not to time",
    "infeasible": "Not feasible",
    "unknown": "No plan found",
}


class StepRow(NamedTuple):
    time: str
    line: str
    text: str


def stretch_name(network: Network, stretch: Stretch) -> str:
    return span(network, stretch[0], stretch[-1])


def window_name(case: BookCase) -> str:
    return f"{short_clock(case.start)} for {duration(case.end - case.start)}"


def harm_text(harm: Harm) -> str:
    if harm.cost is None:
        return "no plan"
    return f"{harm.cost:,.0f}" if any(each.affects_trains for each in harm.entries) else "no train"


def standing(entry: BookEntry) -> str:
    """How good the plan is known to be."""
    if entry.plan is None:
        return "no plan"
    if not entry.affects_trains:
        return NO_TRAIN
    if entry.plan.status == "optimal":
        return "optimal"
    return gap_text(entry.plan.objective, entry.plan.bound)


def tiles(entry: BookEntry) -> list[tuple[str, str, str]]:
    """Each has a name, a value and a detail."""
    if (own := entry.figures) is None:
        return []
    reported = headline.tiles(own, entry.case.scenario.reporting)
    return [*reported, ("Cost", f"{own.cost:,.0f}", standing(entry))]


def pattern_rows(network: Network, pattern: Pattern) -> list[tuple[str, ...]]:
    """Under `PATTERN_HEADINGS`. A line is named in its first row only."""
    rows, before = [], None
    for repeat in pattern.repeats:
        rows.append(("" if repeat.line == before else repeat.line, *_cells(network, repeat)))
        before = repeat.line
    return rows


def steps(network: Network, pattern: Pattern) -> tuple[list[StepRow], list[StepRow]]:
    """Into the pattern and out of it, with the first and the last of each repeated turn."""
    turns = [each.actions for each in pattern.repeats if each.actions[0].kind == "turn"]
    first = [(each[0], ", the first of the pattern") for each in turns]
    last = [(each[-1], ", the last of the pattern") for each in turns if len(each) > 1]
    return (
        _in_order(network, [*((each, "") for each in pattern.steps_in), *first]),
        _in_order(network, [*((each, "") for each in pattern.steps_out), *last]),
    )


def trial_summary(trial: TurnTableTrial) -> str:
    if trial.plan is None or trial.best is None or (extra := trial.extra_cost) is None:
        return "" if trial.plan is None else f"It costs {trial.plan.objective:,.0f}."
    best = "the optimum" if trial.best.status == "optimal" else "the best plan found"
    share = f" ({abs(extra) / trial.best.objective:.1%})" if trial.best.objective else ""
    more = f"{abs(extra):,.0f}{share} {'more' if extra > 0 else 'less'} than"
    cost = (
        f"It costs {trial.plan.objective:,.0f}: {more if round(extra) else 'the same as'} {best}."
    )
    return cost + " A longer search may lower that." * (trial.plan.status != "optimal")


def _cells(network: Network, repeat: Repeat) -> tuple[str, ...]:
    first, by_minute = repeat.actions[0], dict[int, list[TrainAction]]()
    for action in sorted(repeat.actions, key=lambda each: each.time // 60 % 60):
        by_minute.setdefault(action.time // 60 % 60, []).append(action)
    hour = [alike[0] for alike in by_minute.values()]
    tracks = ["/".join(dict.fromkeys(map(_tracks, alike))) for alike in by_minute.values()]
    times, leaving = _minutes(each.time for each in hour), _minutes(each.leaves for each in hour)
    late = f" +{first.late // 60}" * (first.late >= 60)
    return (
        VERBS[first.kind],
        " → ".join(station_name(network, station) for station in first.stations)
        + f". {first.remark}" * (first.kind == "divert"),
        times if first.kind in ("turn", "stable") else "",
        times if first.kind == "cancel" else leaving + late,
        ", ".join(tracks if len(set(tracks)) > 1 else tracks[:1]),
        "; ".join(", ".join(map(_trains, alike)) for alike in by_minute.values()),
    )


def _trains(action: TrainAction) -> str:
    if action.unit:
        return f"{action.train} with {action.unit}"
    return "→".join(filter(None, (action.train, action.into)))


def _minutes(times: Iterable[int | None]) -> str:
    return " ".join(f":{time // 60 % 60:02}" for time in times if time is not None)


def _tracks(action: TrainAction) -> str:
    return "–yard–".join(map(str, action.tracks))


def _clock(time: int | None) -> str:
    return short_clock((time or 0) // 60 * 60)


def _in_order(network: Network, actions: list[tuple[TrainAction, str]]) -> list[StepRow]:
    return [
        StepRow(
            _clock(each.time),
            each.line,
            f"{''.join(_order(network, each))}{more}",
        )
        for each, more in sorted(actions, key=lambda pair: pair[0].time)
    ]


def _order(network: Network, action: TrainAction) -> Iterator[str]:
    train, (here, *there) = action.train, (station_name(network, at) for at in action.stations)
    leaves, tracks = _clock(action.leaves), _tracks(action)
    yield {
        "cancel": f"Cancel {train} from {here} to {''.join(there)}",
        "turn": f"Turn {train} at {here}, track {tracks}, into {action.into} at {leaves}",
        "unit": f"Start {train} at {here}, track {tracks}, with {action.unit} at {leaves}",
        "stable": f"Stable {train} at {here}",
        "hold": f"Hold {train} at {here}, track {tracks}, until {leaves}",
        "divert": f"Divert {train} at {here}, at {leaves}. {action.remark} to {''.join(there)}",
        "add": f"Run {train} from {here} to {''.join(there)} at {leaves}. {action.remark}",
        "clear": f"{train} is on the stretch, and runs on to {here}",
        "resume": f"{train} is the first through from {here}",
    }[action.kind]
    if action.late >= 60:
        yield f" (+{action.late // 60})"
