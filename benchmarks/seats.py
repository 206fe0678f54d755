"""Breakdowns with seat reservations: `python -m benchmarks.seats`. It prints a table."""

import argparse
import time

from benchmarks.report import table
from solver import (
    Scenario,
    pareto_front,
    read_network,
    read_scenario,
    reschedule,
    samples,
    seat_figures,
    warm_up,
)

SAMPLE = "nanjing-shanghai"
HEADER = (
    "Blockage, min",
    "Slowest point, s",
    "Points proven",
    "Front, s",
    "Its points",
    "Saved",
    "Delay, min",
    "Usual practice, min",
    "Delay saved",
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--minutes", nargs="+", choices=("35", "45", "55"), default=["35", "45", "55"]
    )
    parser.add_argument(
        "--full", action="store_true", help="time the paper's eleven alphas, not only 0, 0.5 and 1"
    )
    arguments = parser.parse_args()
    alphas = [step / 10 for step in range(0, 11, 1 if arguments.full else 5)]
    warm_up()
    print(table(HEADER, [_row(minutes, alphas) for minutes in arguments.minutes]))


def _row(minutes: str, alphas: list[float]) -> list[str]:
    network = read_network(SAMPLE)
    scenario = read_scenario(samples()[SAMPLE].scenarios[f"breakdown-{minutes}"])
    plans = [reschedule(network, Scenario(**{**scenario.to_dict(), "alpha": at})) for at in alphas]
    started = time.monotonic()
    front = pareto_front(network, scenario)
    seconds = time.monotonic() - started
    best = seat_figures(network, scenario, front.points[-1].plan)
    usual = front.usual and seat_figures(network, scenario, front.usual).total_delay
    return [
        minutes,
        f"{max(plan.seconds for plan in plans):.1f}",
        f"{sum(plan.status == 'optimal' for plan in plans)} of {len(plans)}",
        f"{seconds:.1f}",
        f"{len(front.points)}, {'proven' if front.is_proven else 'not proven'}",
        str(best.saved),
        f"{best.total_delay:.0f}",
        f"{usual:.0f}" if usual else "no plan",
        f"{1 - best.total_delay / usual:.1%}" if usual else "",
    ]


if __name__ == "__main__":
    main()
