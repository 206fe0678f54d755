"""Which trains may share units. Feeds have routes, and some have one a direction, or a train."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import Literal

from solver.io.gtfs.findings import Findings
from solver.io.gtfs.hops import Pair, pair
from solver.io.gtfs.trains import Working

_ENOUGH_EACH_WAY, _ON_THE_TRUNK, _MOSTLY = 6, 0.8, 0.5


def name_lines(workings: list[Working], findings: Findings) -> Literal["line", "category"]:
    """Sets each train's line, and returns the rule `turn_between`."""
    _tell_namesakes_apart(workings)
    categories = _grouped(workings, (working.trip.route.category for working in workings))
    if all(map(_is_one_fleet, categories.values())):
        findings.note(
            "assumed", "The routes share one trunk, so trains of one category may share units."
        )
        return "category"
    findings.note("assumed", "Only trains of one line may share units.")
    for trains in categories.values():
        for own in _grouped(trains, (train.trip.route.agency for train in trains)).values():
            _join_thin_lines(own, findings)
    return "line"


def _grouped(workings: list[Working], keys: Iterable[str]) -> dict[str, list[Working]]:
    groups = defaultdict(list)
    for key, working in zip(keys, workings, strict=True):
        groups[key].append(working)
    return groups


def _by_line(workings: list[Working]) -> dict[str, list[Working]]:
    return _grouped(workings, (working.line for working in workings))


def _runs(workings: list[Working]) -> Counter[Pair]:
    return Counter(run for working in workings for run in pairwise(working.stations))


def _sections(workings: list[Working]) -> set[Pair]:
    return {pair(*run) for run in _runs(workings)}


def _tell_namesakes_apart(workings: list[Working]) -> None:
    """Two operators may each have an S1."""
    for trains in _by_line(workings).values():
        for part in ("agency", "category"):
            if len({getattr(train.trip.route, part) for train in trains}) > 1:
                for train in trains:
                    train.line += f" ({getattr(train.trip.route, part)})"


def _is_one_fleet(workings: list[Working]) -> bool:
    """Whether one operator runs them, and nearly all belong to lines that share a section."""
    if len({working.trip.route.agency for working in workings}) > 1:
        return False
    trains: Counter[Pair] = Counter()
    for own in _by_line(workings).values():
        trains.update(dict.fromkeys(_sections(own), len(own)))
    return max(trains.values()) >= _ON_THE_TRUNK * len(workings)


def _join_thin_lines(workings: list[Working], findings: Findings) -> None:
    """A route with too few trains back joins the line that covers most of its way."""
    lines = _by_line(workings)
    sections = {line: _sections(trains) for line, trains in lines.items()}
    thin = {line for line, trains in lines.items() if _is_thin(trains)}
    hosts: defaultdict[Pair, list[str]] = defaultdict(list)
    for line in sorted(lines, key=lambda at: (at in thin, -len(sections[at]), at)):
        shared = Counter(host for section in sorted(sections[line]) for host in hosts[section])
        host, count = max(shared.items(), key=lambda item: item[1], default=(line, 0))
        if line in thin and count >= _MOSTLY * len(sections[line]):
            for train in lines[line]:
                train.line = host
            cause = "Routes with few trains in one direction joined the line that they run along."
            findings.add("assumed", cause, [f"{line} → {host}"])
        else:
            for section in sections[line]:
                hosts[section].append(line)


def _is_thin(workings: list[Working]) -> bool:
    runs = _runs(workings)
    return all(min(count, runs[run[::-1]]) < _ENOUGH_EACH_WAY for run, count in runs.items())
