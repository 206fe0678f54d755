"""Lines so busy that they hold more trains than their stations do, as metros at the peak.

Trains that are stopped there cannot queue at stations, so they must be able to leave the line.
"""

from collections import Counter, defaultdict
from itertools import pairwise

from solver.io.gtfs.findings import Findings
from solver.io.gtfs.traffic import Run, runs_by_way
from solver.io.gtfs.trains import Working

_OFTEN = 0.2
QUICK_RULES = {"shunt_time": 30, "turn_time": 120, "max_delay": 600, "recovery": 1800}


def find_crowding(workings: list[Working]) -> tuple[set[str], set[Working]]:
    """The crowded stations, and the trains that mostly call at such. One alone does not count."""
    crowded = _crowded_stations(workings)
    dense = {at for at in workings if 2 * len(crowded & set(at.stations)) >= len(at.stations)}
    return crowded & {station for working in dense for station in working.stations}, dense


def _crowded_stations(workings: list[Working]) -> set[str]:
    """Where, on every side, trains often enter a section before the one ahead has left it."""
    runs = runs_by_way(workings)
    sides: defaultdict[str, Counter[bool]] = defaultdict(Counter)
    for way, own in runs.items():
        for station in way:
            sides[station][_is_crowded(own)] += 1
    return {station for station, count in sides.items() if count[True] >= 4 and not count[False]}


def rules_for(workings: list[Working], dense: set[Working], findings: Findings) -> dict[str, int]:
    """The usual rules are a main line's, and would choke a railway that is mostly like this."""
    if 2 * len(dense) <= len(workings):
        return {}
    values = ", ".join(f"{rule} is {seconds} s" for rule, seconds in QUICK_RULES.items())
    findings.note("assumed", f"Most trains run on crowded lines, so {values}.")
    return QUICK_RULES


def _is_crowded(runs: list[Run]) -> bool:
    following = sum(behind[0] < ahead[1] for ahead, behind in pairwise(runs))
    return following >= max(_OFTEN * len(runs), 10)
