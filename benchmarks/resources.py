"""The benchmark of timetable, stock and crew: `python -m benchmarks.resources`. It prints tables.

Instances come in an order that spreads any first part over the cases and the day. With a folder of
real cases, or `--short-of-units`, it solves those instead.
"""

import argparse
import json
import sys
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.cases import enlarged
from benchmarks.measuring import apart, peak_megabytes, warmed
from benchmarks.resource_cases import ResourceCase, limburg_shortages, real_cases, usual_limit
from benchmarks.resource_tables import Result, case_table, scale_table, tables
from solver import (
    Network,
    NoPlanError,
    Scenario,
    changed_duties,
    check_plan,
    read_network,
    reschedule,
    warm_up,
)
from solver.analysis.iterations import cancelled_for_want
from solver.checking.stock import stock_amounts
from solver.engines.crew.cheapest_duty import compile_pricing
from solver.model.assumed.crew import crew_of
from solver.model.assumed.stock import stock_of
from solver.model.clock import parse_clock, short_clock
from solver.model.network.crew import DIFFERENT_COSTS
from solver.model.network.stock import Formation, Inventory, Stock

RESULTS_FORMAT = 1
PLACES, LENGTHS, KINDS = ("Rm–Wt", "Bk–Lut"), (60, 80, 100, 120), ("complete", "partial")
VARIANTS: dict[str, dict[str, Any]] = {
    "general": {"resources": ["stock", "crew"]},
    "crew-first": {"resources": ["crew", "stock"]},
    "different-costs": {
        "resources": ["stock", "crew"],
        "crew_penalties": {"uncovered_round_trip": DIFFERENT_COSTS},
    },
}
_FIRST_START, _LAST_START, _HUB = 7 * 3600, 17 * 3600, "Ehv"
_GOLDEN = (5**0.5 - 1) / 2


class Instance(NamedTuple):
    place: str
    kind: str
    minutes: int
    start: str
    variant: str
    time_limit: float

    def scenario(self) -> Scenario:
        end = short_clock(parse_clock(self.start) + 60 * self.minutes)
        blockage = {"kind": "blockage", "between": self.place.split("–"), "start": self.start}
        closed = {"end": end, "tracks": [1] if self.kind == "partial" else None}
        return Scenario.model_validate(
            {"disruptions": [blockage | closed], **VARIANTS[self.variant]}
        )


def main(argv: Sequence[str] | None = None) -> None:
    options = _parser().parse_args(argv)
    if options.cases or options.short_of_units:
        lean = options.short_of_units
        cases = real_cases(options.cases, lean) if options.cases else limburg_shortages()
        chosen = [(case, options.time_limit) for case in cases if options.only in case.name]
        print(case_table(apart(_solve_case, chosen)))
        return
    options.time_limit = options.time_limit or 30.0
    starts = options.start or list(
        map(short_clock, range(_FIRST_START, _LAST_START + 1, 60 * options.every))
    )
    if options.scale:
        instance = Instance(
            PLACES[0], KINDS[0], 100, starts[0], options.variant, options.time_limit
        )
        print(scale_table(apart(_at_scale, [(instance, 1), (instance, options.scale)])))
        return
    wanted = list(instances(starts, options.variant, options.time_limit))
    done = _earlier_results(options.results)
    network, deadline = warmed(read_network("limburg")), time.monotonic() + 60 * options.minutes
    for instance in (instance for instance in wanted if instance not in done):
        if time.monotonic() >= deadline:
            break
        done[instance] = result = solve(network, instance)
        print(*instance[:4], f"{result['seconds']:.1f} s", result["problem"] or "", file=sys.stderr)
        if options.results:
            with options.results.open("a", encoding="utf-8") as file:
                file.write(json.dumps(result) + "\n")
    print(tables([done[instance] for instance in wanted if instance in done], len(wanted)))


def instances(starts: Sequence[str], variant: str, time_limit: float) -> Iterator[Instance]:
    cases = list(product(LENGTHS, PLACES, KINDS))
    spread = sorted(range(len(starts)), key=lambda index: index * _GOLDEN % 1)
    for turn, (number, (minutes, place, kind)) in product(spread, enumerate(cases)):
        start = starts[(turn + int(number * _GOLDEN % 1 * len(starts))) % len(starts)]
        yield Instance(place, kind, minutes, start, variant, time_limit)


def solve(network: Network, instance: Instance) -> Result:
    result = _measured(network, instance.scenario(), instance.time_limit)
    return {"format": RESULTS_FORMAT, **instance._asdict(), **result}


def _solve_case(case: ResourceCase, limit: float | None) -> Result:
    """In a fresh process, so that assumed stock and duties are made within the time."""
    warm_up()
    compile_pricing()
    network = case.read()
    limit = limit or usual_limit(network)
    result = _measured(network, case.scenario, limit)
    print(case.name, f"{result['seconds']:.1f} s", result["problem"] or "", file=sys.stderr)
    return result | {"name": case.name, "time_limit": limit, "duties": len(crew_of(network).duties)}


def _measured(network: Network, scenario: Scenario, limit: float) -> Result:
    """The plan is checked once more, off the clock."""
    started = time.monotonic()
    try:
        plan = reschedule(network, scenario, time_limit=limit)
    except NoPlanError as error:
        return {"seconds": time.monotonic() - started, "problem": str(error)}
    seconds = time.monotonic() - started
    violations = check_plan(network, scenario, plan).violations
    return {
        "seconds": seconds,
        "uncovered": len(plan.uncovered),
        "missing": stock_amounts(network, scenario, plan)["missing_carriage"],
        "changed": len(changed_duties(network, scenario, plan)),
        "costs": (plan.iterations[0].cost, plan.objective),
        "problem": violations[0].message if violations else None,
        "cancelled": cancelled_for_want(plan),
        "steps": [
            (step.iteration, step.stage, step.seconds, step.skipped) for step in plan.iterations
        ],
    }


def _at_scale(instance: Instance, times: int) -> Result:
    """Copies of Limburg with its rolling stock around one hub, and generated duties."""
    limburg = read_network("limburg")
    network = replace(enlarged(limburg, times, _HUB), stock=_copied(stock_of(limburg), times))
    sizes = {"trains": len(network.trains), "duties": len(crew_of(network).duties)}
    return solve(warmed(network), instance) | sizes | {"megabytes": peak_megabytes()}


def _copied(stock: Stock, times: int) -> Stock:
    def name(old: str, copy: int) -> str:
        return f"{old}~{copy}" if copy and old != _HUB else old

    compositions, inventories, stations = {}, {}, dict(stock.stations)
    for copy in range(times):
        for train, own in stock.compositions.items():
            compositions[name(train, copy)] = tuple(
                Formation(name(one, copy), name(other, copy), units) for one, other, units in own
            )
        for (station, unit), inventory in stock.inventories.items():
            count = inventory.start * (times if station == _HUB else 1)
            inventories[name(station, copy), unit] = Inventory(count)
        stations |= {name(station, copy): rule for station, rule in stock.stations.items()}
    return replace(stock, compositions=compositions, inventories=inventories, stations=stations)


def _earlier_results(path: Path | None) -> dict[Instance, Result]:
    lines = path.read_text(encoding="utf-8").splitlines() if path and path.exists() else []
    results = [result for result in map(json.loads, lines) if result["format"] == RESULTS_FORMAT]
    return {Instance._make(result[key] for key in Instance._fields): result for result in results}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("cases", nargs="?", type=Path, help="a folder of real cases, with networks/ and scenarios/")
    add("--short-of-units", action="store_true", help="on Limburg or those, with no unit to spare")
    add("--only", default="", help="of these, the cases with this in their name")
    add("--start", action="append", metavar="HH:MM", help="a start time; may be repeated")
    add("--every", type=int, default=10, help="or else, minutes between starts from 07:00 to 17:00")
    add("--time-limit", type=float, help="seconds for each; 30, or 60 on a national network")
    add("--variant", choices=VARIANTS, default="general")
    add("--minutes", type=float, default=1.25, help="begin no instance after this long; or inf")
    add("--results", type=Path, help="a file to append to; what it already has is not solved again")
    add("--scale", type=int, help="instead, one instance on a network this many times as large")
    return parser


if __name__ == "__main__":
    main()
