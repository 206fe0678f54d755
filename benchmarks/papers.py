"""The papers' cases: `python -m benchmarks.papers`. Run it with nothing else running.

It prints our figures beside the published ones, and rewrites the tables of docs/method/papers.md.
"""

import argparse
import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from benchmarks import published
from benchmarks.measuring import timed
from benchmarks.paper_measures import arrival_delay, losses_up_to_oss, short_turns, toy_times
from solver import (
    Network,
    Plan,
    Scenario,
    key_figures,
    read_network,
    read_scenario,
    reschedule,
    samples,
)
from solver.analysis.flexibility import SlotTotals
from solver.analysis.sweeps import Parameter, Sweep, run_sweep
from solver.model.scenario import Flexibility

PAGE = Path(__file__).parents[1] / "docs" / "method" / "papers.md"
SECONDS = {"oss": 10, "den-bosch": 10, "toy": 2, "brabant": 4}  # 160 s if every solve took all
Rows = Iterator[Sequence[str]]


class Solved(NamedTuple):
    network: Network
    scenario: Scenario
    plan: Plan
    seconds: float

    @property
    def time(self) -> str:
        return f"{self.seconds:.1f}" + ("" if self.plan.status == "optimal" else ", no proof")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--print-only", action="store_true", help="leave the page alone")
    options, page = parser.parse_args(), PAGE.read_text(encoding="utf-8")
    for name, rows in TABLES.items():
        table = markdown(*rows())
        print(f"{name}\n\n{table}\n", flush=True)
        page = with_table(page, name, table)
    if not options.print_only:
        PAGE.write_text(page, encoding="utf-8")


def with_table(page: str, name: str, table: str) -> str:
    marked = re.compile(rf"(<!-- {re.escape(name)} -->\n).*?(<!-- end -->)", re.DOTALL)
    page, found = marked.subn(lambda match: f"{match[1]}{table}\n{match[2]}", page)
    if found != 1:
        raise SystemExit(f"{PAGE} needs one <!-- {name} --> line, followed by <!-- end -->")
    return page


def markdown(header: Sequence[str], *rows: Sequence[str]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))


@cache
def network_of(sample: str) -> Network:
    """As a dashboard's worker has it: all stages imported, and the planned routes chosen."""
    network = read_network(sample)
    reschedule(network, Scenario(level="micro", flexibility=Flexibility()))
    return network


@cache
def solved(sample: str, name: str) -> Solved:
    """Every plan on the way is checked."""
    network, scenario = network_of(sample), read_scenario(samples()[sample].scenarios[name])
    run, plan = timed(network, scenario, time_limit=SECONDS[sample])
    if plan is None:
        raise SystemExit(f"{sample} {name} has no plan after {SECONDS[sample]} s")
    return Solved(network, scenario, plan, run.seconds)


def beside(ours: float, theirs: float | None) -> str:
    return f"{ours:,.0f} ({'–' if theirs is None else format(theirs, ',.0f')})"


def oss_experiments() -> Rows:
    turns = ["Sprinters turn at Ravenstein", "at Oss"]
    losses = ["Sprinter services cancelled", "Their delay, s", "Intercities cancelled"]
    yield ["Scenario", *turns, *losses, "Their delay, s", "Solved in, s"]
    for name, figures in published.OSS.items():
        network, _, plan, _ = case = solved("oss", name)
        at = short_turns(network, plan, "SP")
        sprinters, intercities = (losses_up_to_oss(network, plan, kind) for kind in ("SP", "IC"))
        ours = (at["Rvs"], at["O"], *sprinters, *intercities)
        yield [f"`{name}`", *map(beside, ours, (*published.OSS_TURNS[name], *figures)), case.time]


def oss_cases() -> Rows:
    yield ["Scenario", "Services cancelled", "Arrival delay, minutes", "Solved in, s"]
    for name, figures in published.OSS_CASES.items():
        network, _, plan, _ = case = solved("oss", name)
        sprinters, intercities = (losses_up_to_oss(network, plan, kind) for kind in ("SP", "IC"))
        ours = sprinters[0] + intercities[0], (sprinters[1] + intercities[1]) / 60
        yield [f"`{name}`", *map(beside, ours, figures), case.time]


def den_bosch() -> Rows:
    yield [
        "Scenario",
        "Services cancelled",
        "Arrival delay, minutes",
        "Short turns",
        "Solved in, s",
    ]
    for name, (cancelled, delay, seconds) in published.DEN_BOSCH.items():
        network, scenario, plan, _ = case = solved("den-bosch", name)
        figures = key_figures(network, scenario, plan)
        yield [
            f"`{name}`",
            beside(figures.cancelled_runs, cancelled),
            beside(arrival_delay(network, plan) / 60, delay),
            str(figures.short_turns),
            f"{case.time} ({seconds:.0f})",
        ]


def toy(name: str, table: str) -> Rows:
    """The printed time is shown only where ours differs."""
    yield ["Train", "Stop", "Arrival", "Earliest", "Latest", "Departure", "Latest"]
    ours = toy_times(solved("toy", name).plan)
    for stop, printed in published.TOY[table].items():
        pairs = zip(ours[stop], printed, strict=True)
        yield [*stop, *(str(own) if own == other else beside(own, other) for own, other in pairs)]


def swept(name: str, parameter: Parameter, values: tuple[float, ...]) -> list[SlotTotals]:
    network, scenario, plan, _ = solved("brabant", name)
    points = run_sweep(network, scenario, Sweep(parameter, values), plan=plan)
    return [point.totals for point in points]


def brabant_weights() -> Rows:
    yield ["Scenario", "Slots, s", *(f"Weight {at}" for at in published.WEIGHTS), "Solved in, s"]
    for name, (late, early, departure) in published.BRABANT.items():
        totals, time = (
            swept(name, "departure_weight", published.WEIGHTS),
            solved("brabant", name).time,
        )
        ours = zip(
            *((at.early_arrival, at.late_arrival, at.departure) for at in totals), strict=True
        )
        cells = [
            list(map(beside, *pair))
            for pair in zip(ours, (early, [late] * 3, departure), strict=True)
        ]
        yield [f"`{name}`", "Early arrival", *cells[0], time]
        yield ["", "Late arrival", *cells[1], ""]
        yield ["", "Departure", *cells[2], ""]


def brabant_thresholds() -> Rows:
    yield ["Threshold, s", "Flexibility per stop, s", "Gain, s"]
    printed = list(published.THRESHOLDS.values())
    totals = swept("rigid", "threshold", tuple(published.THRESHOLDS))
    ours = [at.total / published.STOPS for at in totals]
    for at, threshold in enumerate(published.THRESHOLDS):
        gain = beside(ours[at] - ours[at - 1], printed[at] - printed[at - 1]) if at else ""
        yield [str(threshold), beside(ours[at], printed[at]), gain]


TABLES: dict[str, Callable[[], Rows]] = {
    "Ghaemi, table 5.5": oss_experiments,
    "Ghaemi, section 2.4": oss_cases,
    "Ghaemi, table 5.7": den_bosch,
    "Zhou, table 3.4": partial(toy, "example-1", "3.4"),
    "Zhou, table 3.5, in turn": partial(toy, "example-2-in-turn", "3.5"),
    "Zhou, table 3.5": partial(toy, "example-2", "3.5"),
    "Zhou, table 4.4": brabant_weights,
    "Zhou, table 4.5": brabant_thresholds,
}

if __name__ == "__main__":
    main()
