"""Solve a DISPLIB dispatching problem with the microscopic routing and ordering core."""

import time
from argparse import ArgumentParser, Namespace

import solver
from components.cli.console import Exit, show
from components.cli.inputs import is_among
from components.cli.options import add_seed, add_time_limit
from components.cli.progress import SolveMonitor
from components.text.words import counted
from solver.io.files import check_writable
from solver.model.errors import InputError
from solver.workflows.displib.instance import read_displib, write_solution


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("problem", metavar="PROBLEM", help="a JSON file, which may be gzipped")
    parser.add_argument(
        "-o", "--output", metavar="SOLUTION", required=True, help="the file to write"
    )
    add_time_limit(parser, 30.0, "seconds of wall time")
    add_seed(parser, "seeds the search's random choices")


def run(arguments: Namespace) -> Exit:
    started, instance = time.monotonic(), read_displib(arguments.problem)
    check_writable(arguments.output)
    if is_among(arguments.output, [arguments.problem]):
        raise InputError(f"{arguments.output}: is the problem; write the solution to another file")
    solve, monitor = solver.solve_displib, SolveMonitor()
    remaining = max(arguments.time_limit - (time.monotonic() - started), arguments.time_limit / 10)
    with monitor.catching_ctrl_c():
        solution = solve(
            instance,
            time_limit=remaining,
            seed=arguments.seed,
            on_progress=monitor.on_progress,
            stop=monitor.stop,
        )
        write_solution(solution, arguments.output)
    trains = counted(len(instance.trains), "train")
    cost = f"It costs {solution.objective_value:,}."
    show(f"Wrote a checked solution for {trains} to {arguments.output}. {cost}")
    return Exit.DONE
