"""Solve a blockage of every stretch between turning stations, and write the contingency book."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path

from components.cli.console import Exit, show, tell
from components.cli.inputs import load_inputs, load_network
from components.cli.options import (
    NETWORK_HELP,
    add_pool,
    add_seed,
    add_time_limit,
    whole_number,
)
from components.cli.progress import SolveMonitor
from components.text import book as book_rows
from components.text.words import aligned, counted
from solver.io import write_plan, write_scenario
from solver.io.files import write_file
from solver.jobs import open_pool
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.progress import StopSignal
from solver.model.scenario import Scenario
from solver.workflows.book.book import Book, BookCase, BookEntry
from solver.workflows.book.cases import LONGEST_MINUTES, USUAL_MINUTES, book_cases
from solver.workflows.book.files import read_turns
from solver.workflows.book.solve import USUAL_SECONDS, solve_book
from solver.workflows.book.try_turns import TurnTableTrial, try_turns
from solver.workflows.book.turn_table import LineTurn, pins_for_table

INDEX = "index.html"
_MANY_CASES = 1_000
_HEADINGS = ("Stretch", "Blocked from", "Cost", "Cancelled runs", "Delay minutes", "Plan")


def add_arguments(parser: ArgumentParser) -> None:
    def add_list(flag: str, meaning: str, **options: object) -> None:
        help_ = f"{meaning}; give it again for more"
        parser.add_argument(flag, action="append", default=[], help=help_, **options)  # type: ignore[arg-type]

    parser.add_argument("network", metavar="NETWORK", help=NETWORK_HELP)
    parser.add_argument(
        "-o", "--output", metavar="FOLDER", required=True, help=f"for the plans and {INDEX}"
    )
    add_list("--start", "when the blockages start (default: 08:00)", metavar="HH:MM")
    lengths = whole_number(1, LONGEST_MINUTES)
    add_list("--minutes", f"their length (default: {USUAL_MINUTES})", metavar="M", type=lengths)
    add_list("--between", "only this stretch", metavar=("A", "B"), nargs=2)
    parser.add_argument(
        "--scenario", metavar="SCENARIO", help="take its weights, rules and measures"
    )
    parser.add_argument(
        "--turns", metavar="TABLE", help="test this existing plan for one stretch, a CSV table"
    )
    add_time_limit(parser, USUAL_SECONDS, "seconds for each blockage")
    add_seed(parser, "seeds each solve")
    add_pool(parser)


def run(arguments: Namespace) -> Exit:
    from components.reports import book_report  # the charts take a while to import

    network, settings = _inputs(arguments)
    wanted = {"starts": arguments.start, "minutes": arguments.minutes, "between": arguments.between}
    cases, folder = book_cases(network, settings, **wanted), Path(arguments.output)
    table = _table(arguments.turns, network, cases) if arguments.turns else []
    if len(cases) > _MANY_CASES:  # the first result is a while in coming
        tell(f"Solving {len(cases):,} blockages, for up to {arguments.time_limit:g} s each.")
    monitor, ended = SolveMonitor(), list[BookEntry]()

    def note(entry: BookEntry) -> None:
        ended.append(entry)
        tell(f"{len(ended)} of {len(cases)}, {entry.case.name}: {_progress(entry)}")

    limits = {"time_limit": arguments.time_limit, "seed": arguments.seed, "stop": monitor.stop}
    with monitor.catching_ctrl_c():
        with open_pool(arguments.workers, arguments.scheduler) as pool:
            book = solve_book(
                network, settings, **wanted, **limits, pool=pool, folder=folder, on_point=note
            )
        trials = dict(_trials(network, book, table, arguments, monitor.stop))
    write_file(folder / INDEX, book_report(network, book, trials))
    show(*aligned([_HEADINGS, *_rows(network, book)]), *_verdicts(trials))
    tell(f"Wrote {folder / INDEX}.")
    if missing := len(cases) - sum(entry.plan is not None for entry in book.entries):
        tell(f"{counted(missing, 'blockage')} without a plan. The same command tries only those.")
    is_sound = all(trial.outcome == "feasible" for trial in trials.values())
    return Exit.DONE if is_sound and not missing else Exit.FAILED


def _inputs(arguments: Namespace) -> tuple[Network, Scenario]:
    if arguments.scenario is None:
        return load_network(arguments.network), Scenario()
    return load_inputs(arguments.network, arguments.scenario, None)[:2]


def _table(path: str, network: Network, cases: Sequence[BookCase]) -> list[LineTurn]:
    """Its mistakes are found before anything is solved."""
    if len({case.stretch for case in cases}) > 1:
        raise InputError(f"{path}: is a plan for one stretch; name it with --between A B")
    table = read_turns(path, network)
    for case in cases:
        pins_for_table(network, case, table)
    return table


def _trials(
    network: Network, book: Book, table: list[LineTurn], arguments: Namespace, stop: StopSignal
) -> Iterator[tuple[str, TurnTableTrial]]:
    limits = {"time_limit": arguments.time_limit, "seed": arguments.seed, "stop": stop}
    for entry in book.entries if table else ():
        if not stop.is_set():
            trial = try_turns(network, entry, table, **limits)
            stem = Path(arguments.output, f"{entry.case.name}-existing")
            Path(f"{stem}.plan.json").unlink(missing_ok=True)
            write_scenario(trial.scenario, f"{stem}.scenario.json")
            if trial.plan is not None:
                write_plan(trial.plan, f"{stem}.plan.json")
            yield entry.case.name, trial


def _progress(entry: BookEntry) -> str:
    if entry.plan is None:
        return f"no plan: {entry.problem}"
    kept = ", kept from an earlier run" * entry.resumed
    return f"cost {entry.plan.objective:,.2f}, {book_rows.standing(entry)}{kept}"


def _rows(network: Network, book: Book) -> Iterator[tuple[str, ...]]:
    for harm in book.ranking():
        for entry in harm.entries:
            own = entry.figures
            figures = (own.cost, own.cancelled_runs, own.delay_minutes) if own else ()
            yield (
                book_rows.stretch_name(network, harm.stretch),
                book_rows.window_name(entry.case),
                *([f"{value:,.0f}" for value in figures] or [""] * 3),
                book_rows.standing(entry),
            )


def _verdicts(trials: dict[str, TurnTableTrial]) -> Iterator[str]:
    for name, trial in trials.items():
        said = f"{book_rows.OUTCOMES[trial.outcome].lower()}. {book_rows.trial_summary(trial)}"
        yield from ("", f"The existing plan for {name}: {said}".rstrip(), *trial.findings)
