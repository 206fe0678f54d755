"""Print how flexibility responds to an entry delay, the departure weight or the threshold."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

from components.cli.console import Exit, show, tell
from components.cli.inputs import load_inputs
from components.cli.options import (
    NETWORK_HELP,
    SCENARIO_HELP,
    add_pool,
    add_seed,
    add_time_limit,
)
from components.cli.progress import SolveMonitor
from components.text.words import aligned
from solver.analysis.sweeps import Sweep, SweepPoint, default_sweep, run_sweep
from solver.jobs import Request, open_pool
from solver.jobs.sweeps import spread_sweep
from solver.model.errors import InputError
from solver.model.scenario import Scenario

_HEADINGS = {
    "entry-delay": "Entry delay",
    "departure-weight": "Departure weight",
    "threshold": "Threshold",
}
_FIGURES = ("Cost", "Early arrival", "Late arrival", "Departure", "Total", "Per stop")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("network", metavar="NETWORK", help=NETWORK_HELP)
    parser.add_argument("scenario", metavar="SCENARIO", help=SCENARIO_HELP)
    parser.add_argument("--over", choices=_HEADINGS, required=True, help="what to vary")
    parser.add_argument(
        "--train",
        metavar="T",
        help="the train whose entry delay varies (default: the scenario's first delayed train)",
    )
    parser.add_argument(
        "--values",
        metavar="V",
        nargs="+",
        type=_number,
        help="seconds, or weights (default: 0 to 600 s; 0.9 to 1.1; half to five thresholds)",
    )
    parser.add_argument("--plan", metavar="PLAN", help="a plan for the scenario, to save a solve")
    add_time_limit(parser, 30.0, "seconds of wall time for all the solves together")
    add_seed(parser, "seeds each solve")
    add_pool(parser, "one, in this process")
    parser.add_argument(
        "-o", "--output", metavar="FOLDER", help="keep the plans here, and resume from them"
    )


def run(arguments: Namespace) -> Exit:
    network, scenario, plan, _ = load_inputs(arguments.network, arguments.scenario, arguments.plan)
    sweep, monitor, points = _sweep(arguments, scenario), SolveMonitor(), list[SweepPoint]()
    request = Request(network, scenario, arguments.time_limit, arguments.seed, start_from=plan)

    def note(point: SweepPoint) -> None:
        points.append(point)
        tell(f"{len(points)} of {len(sweep.values)} done")

    try:
        with monitor.catching_ctrl_c():
            _carry_out(arguments, request, sweep, on_point=note, stop=monitor.stop)
    finally:  # a value without a plan does not cost the user those before it
        if points:
            points.sort(key=lambda point: sweep.values.index(point.value))
            _show_table(_HEADINGS[arguments.over], sweep, points)
    if len(points) < len(sweep.values):
        tell(f"Stopped after {len(points)} of {len(sweep.values)} values.")
    return Exit.DONE if points else Exit.FAILED


def _carry_out(arguments: Namespace, request: Request, sweep: Sweep, **reports: Any) -> None:
    if arguments.workers or arguments.scheduler or arguments.output:
        folder = Path(arguments.output) if arguments.output else None
        with open_pool(arguments.workers, arguments.scheduler) as pool:
            spread_sweep(pool, request, sweep, folder=folder, on_problem=tell, **reports)
    else:
        reports |= {"plan": request.start_from, "time_limit": request.time_limit}
        run_sweep(request.network, request.scenario, sweep, seed=request.seed, **reports)


def _sweep(arguments: Namespace, scenario: Scenario) -> Sweep:
    if arguments.train is not None and arguments.over != "entry-delay":
        raise InputError("--train belongs to --over entry-delay; leave it out")
    sweep = default_sweep(arguments.over.replace("-", "_"), scenario, arguments.train)
    return replace(sweep, values=tuple(arguments.values or sweep.values))


def _show_table(heading: str, sweep: Sweep, points: list[SweepPoint]) -> None:
    heading += f" of train {sweep.train}" if sweep.train else ""
    show(*aligned([(heading, *_FIGURES), *map(_row, points)]), "", "Times are in seconds.")


def _row(point: SweepPoint) -> tuple[str, ...]:
    totals = point.totals
    sums = (totals.early_arrival, totals.late_arrival, totals.departure, totals.total)
    return (
        f"{point.value:g}",
        f"{point.objective:,.2f}",
        *(f"{seconds:,}" for seconds in sums),
        f"{totals.per_stop:,.1f}",
    )


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        fix = "use numbers with spaces between them, such as 0.9 1 1.1"
        raise ArgumentTypeError(f"{text!r} will not do; {fix}") from None
