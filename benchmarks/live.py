"""Plans for every message of a recording, and their forecasts: `python -m benchmarks.live`.

A forecast is set beside the last that the feed said of that arrival, and beside the rule that
each train keeps the delay that it has at its next stop.
"""

import argparse
import datetime
import statistics
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import solver
from solver import Network, Plan, Scenario
from solver.model.clock import parse_clock
from solver.model.network.call_table import ABSENT, Ints
from solver.model.scenario.observed import observed_row

TIME_LIMIT = 1.8
HORIZONS, SPREAD = (15, 30), 60
"""Minutes. An arrival counts if it came about within `SPREAD` seconds of that far ahead."""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("timetable", type=Path, help="a GTFS feed")
    parser.add_argument("date", type=datetime.date.fromisoformat)
    parser.add_argument("recording", type=Path, help="a message, or a zip of them")
    parser.add_argument("--incident", nargs=2, metavar="HH:MM", help="a period to report apart")
    arguments = parser.parse_args()
    network = solver.import_gtfs(arguments.timetable, date=arguments.date).network
    solver.warm_up()
    seconds, changes, steps = [], [], list[tuple[Scenario, Plan]]()
    started = time.perf_counter()
    for reading in solver.replay(network, arguments.recording):
        case, earlier = reading.scenario, steps[-1][1] if steps else None
        if earlier is None:
            plan = solver.reschedule(network, case, time_limit=TIME_LIMIT)
        else:
            plan = solver.replan(network, case, earlier, time_limit=TIME_LIMIT)
        assert solver.check_plan(network, case, plan).ok
        seconds.append(time.perf_counter() - started)
        changes.append(len(solver.list_changes(network, case, earlier or plan, plan)))
        steps.append((case, plan))
        started = time.perf_counter()
    print(
        f"{len(steps)} messages got a checked plan, in a median of "
        f"{statistics.median(seconds):.2f} s and at most {max(seconds):.2f} s. "
        f"{sum(plan.status == 'optimal' for _, plan in steps)} are proven optimal, and "
        f"{sum(map(bool, changes))} change an earlier decision.\n"
    )
    periods = {"The whole day": range(2**31)}
    if arguments.incident:
        periods["–".join(arguments.incident)] = range(*map(parse_clock, arguments.incident))
    print(*forecast_table(network, steps, periods), sep="\n")


def forecast_table(
    network: Network, steps: list[tuple[Scenario, Plan]], periods: dict[str, range]
) -> Iterator[str]:
    """The mean absolute error in minutes, over the arrivals that the plan does not cancel."""
    truth, due = observed_arrivals(network, steps[-1][0]), network.calls.arrival
    errors, cancelled = defaultdict(list), defaultdict[tuple[str, int], int](int)
    for case, plan in steps:
        now = case.now or 0
        forecasts = np.stack([plan.calls.arrival, due + kept_delays(network, case), due])
        for key in ((name, ahead) for name in periods for ahead in HORIZONS):
            if now in periods[key[0]]:
                rows = np.flatnonzero(
                    (truth != ABSENT) & (abs(truth - now - 60 * key[1]) <= SPREAD)
                )
                is_made = plan.calls.arrival[rows] != ABSENT
                errors[key].append(abs(forecasts - truth)[:, rows[is_made]])
                cancelled[key] += int((~is_made).sum())
    yield "| Messages | Ahead, min | Arrivals | Turnback | Same delay | Timetable | Cancelled |"
    yield "| --- " * 7 + "|"
    for key, parts in errors.items():
        own = np.concatenate(parts, axis=1) / 60
        means = " | ".join(f"{each.mean():.2f}" if each.size else "–" for each in own)
        yield f"| {key[0]} | {key[1]} | {own.shape[1]:,} | {means} | {cancelled[key]} |"


def observed_arrivals(network: Network, case: Scenario) -> Ints:
    found = np.full(len(network.calls), ABSENT)
    for seen in case.observed:
        if seen.arrival is not None and seen.arrival < (case.now or 0):
            found[observed_row(network, seen)] = seen.arrival
    return found


def kept_delays(network: Network, case: Scenario) -> Ints:
    """By row: its train's delay at the first forecast or, failing that, at the last fact."""
    calls, now = network.calls, case.now or 0
    delay, is_forecast = np.zeros((2, len(calls.train_ids)), dtype=np.int64)
    for seen in case.observed:
        row = observed_row(network, seen)
        for made, due in ((seen.arrival, calls.arrival), (seen.departure, calls.departure)):
            if made is not None and not is_forecast[train := calls.train[row]]:
                delay[train], is_forecast[train] = max(made - due[row], 0), made >= now
    return delay[calls.train]


if __name__ == "__main__":
    main()
