"""How many delays trace back to a disruption: `python -m benchmarks.explaining [--all]`."""

import argparse
from collections import Counter

from benchmarks.report import table
from solver import read_network, read_scenario, reschedule, samples, warm_up
from solver.analysis.explanations.causes import Explainer, Origin

CASES = {
    "limburg": ("bk-lut", "helmond", "rm-wt", "one-track", "two-combined"),
    "geldermalsen": ("gdm-1000-1300", "late-intercity", "one-track", "speed-limit"),
    "den-bosch": ("gdm-60",),
    "oss": ("case-1",),
    "brabant": ("r10",),
}
HEADINGS = ("Scenario", "Level", "Plan", "Late events", "Disruption", "Plan's choice", "No rule")
ORIGINS: tuple[Origin, ...] = ("disruption", "choice", "slack")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", action="store_true", help="every scenario of every sample")
    parser.add_argument("--time-limit", type=float, default=5.0, help="seconds a scenario")
    arguments = parser.parse_args()
    warm_up()
    rows, total = [], Counter[Origin]()
    for name, sample in samples().items():
        network = read_network(name)
        for case in sample.scenarios if arguments.all else CASES.get(name, ()):
            scenario = read_scenario(sample.scenarios[case])
            plan = reschedule(network, scenario, time_limit=arguments.time_limit)
            total += (found := Explainer(network, scenario, plan).origins())
            rows.append([f"{name} {case}", scenario.level, plan.status, *_shares(found)])
    print(table(HEADINGS, [*rows, ["All", "", "", *_shares(total)]]))


def _shares(found: Counter[Origin]) -> list[str]:
    count = found.total()
    return [f"{count:,}", *(f"{found[at] / count:.1%}" if count else "" for at in ORIGINS)]


if __name__ == "__main__":
    main()
