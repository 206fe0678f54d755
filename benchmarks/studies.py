"""How long each study takes, and what it finds: python -m benchmarks.studies [--all]"""

import argparse
import time
from typing import get_args

import solver
from solver.workflows.studies.run import run_study
from solver.workflows.studies.study import CaseResult, StudyKind

USUAL = (
    "limburg/bk-lut/baselines",
    "limburg/bk-lut/weights",
    "limburg/bk-lut/timing",
    "limburg/two-combined/strategies",
)
MORE_SCENARIOS = (
    "limburg/rm-wt",
    "limburg/helmond",
    "limburg/one-track",
    "limburg/two-combined",
    "geldermalsen/gdm-1030-1200",
    "oss/case-1",
    "den-bosch/gdm-30",
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", metavar="NETWORK/SCENARIO/KIND")
    parser.add_argument("--all", action="store_true", help="also the other samples' scenarios")
    parser.add_argument("--time-limit", type=float, default=30.0, help="seconds for each study")
    arguments = parser.parse_args()
    kinds = [kind for kind in get_args(StudyKind) if kind != "strategies"]
    more = [f"{case}/{kind}" for case in MORE_SCENARIOS for kind in kinds] * arguments.all
    solver.warm_up()
    print("| Scenario | Study | Cases | Plans | Proven | Seconds | Costs |")
    print("|---|---|--:|--:|--:|--:|---|")
    for name in [*(arguments.studies or USUAL), *more]:
        print(_row(name, arguments.time_limit), flush=True)


def _row(name: str, time_limit: float) -> str:
    sample, example, kind = name.split("/")
    network = solver.read_network(sample)
    scenario = solver.read_scenario(solver.samples()[sample].scenarios[example])
    known = {each: each for each in get_args(StudyKind)}
    started = time.monotonic()
    results = run_study(network, scenario, known[kind], time_limit=time_limit)
    seconds = time.monotonic() - started
    plans = sum(result.plan is not None for result in results)
    proven = sum(result.is_proven for result in results)
    counts = f"{len(results)} | {plans} | {proven} | {seconds:.1f}"
    return f"| {sample}/{example} | {kind} | {counts} | {_costs(results)} |"


def _costs(results: list[CaseResult]) -> str:
    costs = {result.key: result.figures.cost for result in results if result.figures}
    if len(costs) > 3:
        return f"{min(costs.values()):,.0f} to {max(costs.values()):,.0f}"
    return ", ".join(f"{key} {cost:,.0f}" for key, cost in costs.items())


if __name__ == "__main__":
    main()
