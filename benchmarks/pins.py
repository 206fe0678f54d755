"""Solving around pins and from an advanced clock: `python -m benchmarks.pins [--time-limit S]`."""

import argparse
import time
from collections.abc import Iterator

from benchmarks.report import table
from solver import (
    Network,
    PinClashError,
    Scenario,
    advance,
    read_network,
    read_scenario,
    reschedule,
    samples,
    warm_up,
)
from solver.pipeline.clock import with_end

HEADINGS = ("Limburg, bk-lut", "Outcome", "Cost", "Bound", "First plan (s)", "Ends (s)")
PINS: dict[str, list[dict[str, object]]] = {
    "No pins": [],
    "Keep a train through the blockage": [{"kind": "keep", "train": "817"}],
    "Turn a station sooner": [{"kind": "turn", "train": "819", "station": "Std", "into": "824"}],
    "Hold, track and order": [
        {"kind": "hold", "train": "821", "station": "Wt", "until": "08:50"},
        {"kind": "track", "train": "822", "station": "Std", "track": 1},
        {"kind": "order", "train": "821", "station": "Ehv", "before": "6421"},
    ],
    "Cancel a train seven hours later": [{"kind": "cancel", "train": "858"}],
    "A plain clash": [{"kind": "keep", "train": "819"}, {"kind": "cancel", "train": "819"}],
    "A hidden clash: no unit is left for 6424": [
        {"kind": "turn", "train": "6419", "station": "Wt", "into": "6422"},
        {"kind": "keep", "train": "1921"},
        {"kind": "cancel", "train": "6421"},
        {"kind": "cancel", "train": "6423"},
        {"kind": "track", "train": "6424", "station": "Wt", "track": 1},
    ],
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=10.0, help="seconds a solve")
    limit = parser.parse_args().time_limit
    warm_up()
    network = read_network("limburg")
    rows = [[name, *_solved(network, case, limit)] for name, case in _cases(network, limit)]
    print(table(HEADINGS, rows))


def _cases(network: Network, limit: float) -> Iterator[tuple[str, Scenario]]:
    scenario = read_scenario(samples()["limburg"].scenarios["bk-lut"])
    for name, pins in PINS.items():
        yield name, Scenario(**{**scenario.to_dict(), "pins": pins})
    later = advance(network, scenario, reschedule(network, scenario, time_limit=limit), "09:00")
    for end in ("09:10", "10:06", "11:00"):
        yield f"At 09:00, it will end at {end}", with_end(later, 0, end)


def _solved(network: Network, scenario: Scenario, limit: float) -> list[str]:
    started, found = time.monotonic(), list[float]()
    try:
        plan = reschedule(
            network, scenario, time_limit=limit, on_plan=lambda _: found.append(time.monotonic())
        )
        bound = "" if plan.bound is None else f"{plan.bound:,.0f}"
        outcome = [plan.status, f"{plan.objective:,.0f}", bound, f"{found[0] - started:.1f}"]
    except PinClashError as clash:
        proof = "proven" if clash.proven else "not proven"
        outcome = [f"{len(clash.pins)} of {len(scenario.pins)} pins, {proof}", "", "", ""]
    return [*outcome, f"{time.monotonic() - started:.1f}"]


if __name__ == "__main__":
    main()
