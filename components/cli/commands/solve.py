"""Find a plan for a scenario, write it, and print its figures and turns."""

import gc
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import get_args

import solver
from components.cli.console import Exit, show, tell
from components.cli.inputs import Inputs, is_among, load_inputs
from components.cli.options import (
    LARGEST_COUNT,
    NETWORK_HELP,
    SCENARIO_HELP,
    add_seed,
    add_time_limit,
    whole_number,
)
from components.cli.progress import SolveMonitor, telling_if_slow
from components.text.comparison import phase_lines
from components.text.live import change_text, stranded_lines
from components.text.resource_summary import iteration_lines
from components.text.seats import ticket_lines
from components.text.status import own_conflict
from components.text.summary import figure_lines, guess_lines, quality, turn_lines
from solver.engines.timetable.problem.conflict_notes import CONFLICTS_NOTE, OWN_CONFLICT
from solver.io import write_plan
from solver.io.files import check_writable
from solver.model.errors import InputError, NoPlanError
from solver.model.plan import Plan
from solver.model.plan.uncovered import INCOMPLETE
from solver.model.progress import Engine
from solver.model.scenario.scenario import varied
from solver.pipeline.check import check_plan
from solver.runtime.garbage_collection import without_garbage_collection

_MOST_STRANDED = 10
_COMPILING = "Preparing the search. The first run compiles it, outside the time limit."


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("network", metavar="NETWORK", help=NETWORK_HELP)
    parser.add_argument("scenario", metavar="SCENARIO", help=SCENARIO_HELP)
    parser.add_argument("-o", "--output", metavar="PLAN", required=True, help="the file to write")
    add_time_limit(parser, 30.0, "seconds of wall time for reading and solving")
    add_seed(parser, "seeds the search's random choices")
    parser.add_argument(
        "--engine",
        choices=get_args(Engine),
        default="auto",
        help="the method (default: %(default)s)",
    )
    parser.add_argument(
        "--work-limit",
        metavar="N",
        type=whole_number(1, LARGEST_COUNT),
        help="stop after N thousand search moves, so that a seed always gives the same plan",
    )
    parser.add_argument(
        "--weigh-by-load",
        action="store_true",
        help="weigh each train by its usual load, in place of the scenario's train_weights",
    )
    parser.add_argument("--start-from", metavar="PLAN", help="an earlier plan to improve on")
    parser.add_argument(
        "--turns", metavar="TABLE", help="turn each line where this table of turns does, if it can"
    )
    parser.add_argument(
        "--steady",
        action="store_true",
        help="change the decisions of that plan only for a real gain, and list what changed",
    )


def run(arguments: Namespace) -> Exit:
    started = time.monotonic()
    inputs = load_inputs(arguments.network, arguments.scenario, arguments.start_from)
    _check_output(arguments.output, inputs)
    if arguments.steady and inputs.plan is None:
        raise InputError("--steady: has no plan to keep to; name it with --start-from")
    if arguments.turns:
        from solver.workflows.book.turn_table import turning_stations  # slow to import

        pattern = turning_stations(solver.read_turns(arguments.turns, inputs.network))
        inputs = inputs._replace(scenario=varied(inputs.scenario, pattern=pattern))
    if arguments.weigh_by_load:
        from components.cli.commands.passengers import weighed_beside  # slow to import

        inputs = weighed_beside(inputs, arguments.output)
    # Reading counts against the limit, but never leaves the solver with nothing.
    remaining = max(arguments.time_limit - (time.monotonic() - started), arguments.time_limit / 10)
    with telling_if_slow(_COMPILING, seconds=2), without_garbage_collection():
        solver.warm_up()
    monitor = SolveMonitor()
    with monitor.catching_ctrl_c(), _sparing_what_is_loaded():
        plan = _solve(inputs, arguments, remaining, monitor)
        _check(inputs, plan)
        write_plan(plan, arguments.output)
    if monitor.stop.is_set():
        tell("Stopped; the best plan so far is kept.")
    tell(*map(_labelled, plan.notes))
    tell(
        *(
            f"warning: train {line}."
            for line in stranded_lines(inputs.network, plan, _MOST_STRANDED)
        )
    )
    but = f", but for your own conflict: {conflict}" if (conflict := own_conflict(plan)) else ""
    show(f"Wrote a checked plan to {arguments.output}{but}. {quality(plan)}", "")
    show(*figure_lines(inputs.network, inputs.scenario, plan), "")
    if inputs.scenario.disruptions:
        show(*phase_lines(inputs.network, inputs.scenario, plan), "")
    if arguments.steady and inputs.plan is not None:
        changes = solver.list_changes(inputs.network, inputs.scenario, inputs.plan, plan)
        lines = [change_text(inputs.network, change) for change in changes]
        show(*lines or ["No earlier decision has changed."], "")
    show(*iteration_lines(plan), *turn_lines(inputs.network, plan))
    show(*ticket_lines(inputs.network, inputs.scenario, plan), *guess_lines(inputs.network, plan))
    return Exit.DONE


@contextmanager
def _sparing_what_is_loaded() -> Iterator[None]:
    """Each full garbage collection would go through all modules and the whole network."""
    gc.freeze()
    try:
        yield
    finally:
        gc.unfreeze()


def _labelled(note: str) -> str:
    is_warning = note.startswith((CONFLICTS_NOTE, OWN_CONFLICT, INCOMPLETE))
    return f"{'warning' if is_warning else 'note'}: {note}"


def _check_output(output: str, inputs: Inputs) -> None:
    check_writable(output)
    if is_among(output, inputs.files):
        raise InputError(f"{output}: is an input of this command; write the plan to another file")


def _solve(inputs: Inputs, arguments: Namespace, time_limit: float, monitor: SolveMonitor) -> Plan:
    solve: Callable[..., Plan] = solver.replan if arguments.steady else solver.reschedule
    try:
        return solve(
            inputs.network,
            inputs.scenario,
            time_limit=time_limit,
            seed=arguments.seed,
            engine=arguments.engine,
            work_limit=arguments.work_limit,
            on_plan=monitor.on_plan,
            on_progress=monitor.on_progress,
            stop=monitor.stop,
            **{"earlier" if arguments.steady else "start_from": inputs.plan},
        )
    except KeyboardInterrupt:
        plan = monitor.plan
        if plan is None or (inputs.scenario.resources and not (plan.duties or plan.compositions)):
            raise
        return plan


def _check(inputs: Inputs, plan: Plan) -> None:
    """Nothing is written that `turnback check` would refuse."""
    if violations := check_plan(inputs.network, inputs.scenario, plan).violations:
        lead = "the solver's plan breaks the rules, which is a fault in Turnback:"
        raise NoPlanError("\n".join([lead, *map(str, violations)]))
