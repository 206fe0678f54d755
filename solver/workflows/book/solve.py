"""Solves the blockages of a book."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path

from solver.analysis.figures import key_figures
from solver.jobs import Request, WorkerPool
from solver.jobs.runs import Solved, solve_all
from solver.model.errors import InputError
from solver.model.network import Network
from solver.model.progress import StopSignal
from solver.model.scenario import Scenario
from solver.model.scenario.missed_trains import reach_of
from solver.workflows.book.book import Book, BookCase, BookEntry
from solver.workflows.book.cases import book_cases
from solver.workflows.book.pattern import find_pattern

USUAL_SECONDS = 10.0


def solve_book(
    network: Network,
    settings: Scenario | None = None,
    *,
    starts: Sequence[str] = (),
    minutes: Sequence[int] = (),
    between: Sequence[Sequence[str]] = (),
    time_limit: float = USUAL_SECONDS,
    seed: int = 0,
    pool: WorkerPool | None = None,
    folder: str | Path | None = None,
    on_point: Callable[[BookEntry], None] | None = None,
    stop: StopSignal | None = None,
) -> Book:
    """A contingency book: a solved blockage for each stretch, at each start, for each length.

    Raises `InputError` if that makes more than 10,000 cases.

    Args:
        network: The railway and its planned timetable.
        settings: Each blockage has the weights, rules and measures of this scenario.
        starts: When the blockages start, as "HH:MM". By default 08:00, if trains run then.
        minutes: How long they last. By default 120.
        between: Pairs of stations. By default, every stretch between turning stations.
        time_limit: Seconds for each blockage.
        seed: Seeds the random choices.
        pool: Workers from `open_pool`. Without it, the solves run in this process.
        folder: Keeps the plans so that a run can be taken up again, as in `solve_all`.
        on_point: Gets each entry as it comes.
        stop: Such as a `threading.Event`. Setting it ends the work early.
    """
    if not 0 < time_limit < math.inf:
        raise InputError(f"the time limit is {time_limit}; use more than 0 seconds")
    listed = book_cases(network, settings or Scenario(), starts, minutes, between)
    cases, entries = {case.name: case for case in listed}, {}

    def note(solved: Solved) -> None:
        entries[solved.name] = entry = entry_of(network, cases[solved.name], solved)
        if on_point is not None:
            on_point(entry)

    requests = {name: Request(network, at.scenario, time_limit, seed) for name, at in cases.items()}
    solve_all(pool, requests, folder=folder, on_solved=note, stop=stop)
    return Book(listed, tuple(entries[name] for name in cases if name in entries))


def entry_of(network: Network, case: BookCase, solved: Solved) -> BookEntry:
    if (plan := solved.plan) is None:
        return BookEntry(case, problem=solved.problem or "The solve ended without a plan.")
    pattern = find_pattern(network, plan, case.stretch, case.start, case.end)
    figures = key_figures(network, case.scenario, plan)
    is_met = any(reach_of(network, each).meets_trains for each in case.scenario.disruptions)
    return BookEntry(case, plan, figures, pattern, resumed=solved.resumed, affects_trains=is_met)
