"""The actions of `turnback duration` that plan: which quantile of the length to plan for."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import Any

from components.cli.console import Exit, show, tell
from components.cli.inputs import load_inputs
from components.cli.options import (
    LARGEST_COUNT,
    NETWORK_HELP,
    SCENARIO_HELP,
    add_pool,
    add_seed,
    add_time_limit,
    whole_number,
)
from components.cli.progress import SolveMonitor
from components.text import policies
from components.text.words import aligned, counted
from solver.jobs import open_pool
from solver.model.clock import short_clock
from solver.workflows.duration.estimates import lasting, outlook_of
from solver.workflows.duration.files import read_duration_model
from solver.workflows.duration.model import Facts
from solver.workflows.duration.policies import (
    SOLVE_SECONDS,
    PolicyTrial,
    compare_quantiles,
    recommend_quantile,
)


def add_actions(actions: Any) -> None:
    for name, action in {"compare": _compare, "recommend": _recommend}.items():
        parser = actions.add_parser(name, help=action.__doc__, description=action.__doc__)
        parser.set_defaults(action=action)
        _add_arguments(parser)
        if action is _compare:
            parser.add_argument(
                "--cause-after",
                metavar="M",
                type=whole_number(0, 24 * 60),
                default=0,
                help="minutes until the cause is found (default: at once)",
            )


def _add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("network", metavar="NETWORK", help=NETWORK_HELP)
    add("scenario", metavar="SCENARIO", help=SCENARIO_HELP)
    number = whole_number(1, LARGEST_COUNT)
    add("--disruption", metavar="N", type=number, default=1, help="which one (default: the first)")
    add("--cause", help='such as "points failure" (default: unknown)')
    add("--place", help="as the model's log names it (default: unknown)")
    add("--weekend", action="store_true", help="it is a Saturday or a Sunday")
    add("--model", help="from `fit` (default: the Dutch one)")
    add_time_limit(parser, SOLVE_SECONDS, "seconds for each solve")
    add_seed(parser, "seeds each solve")
    add_pool(parser)


def _compare(arguments: Namespace) -> Exit:
    """Plan for each quantile, and compare that with knowing the scenario's own end."""
    trials, _ = _run(arguments, compare_quantiles, cause_after=arguments.cause_after)
    show(*aligned([policies.AGAINST_TRUTH, *policies.against_truth(trials)]), "")
    for trial in trials:
        steps = [each.estimate for each in trial.revisions]
        told = (f"at {short_clock(each.moment)} until {short_clock(each.end)}" for each in steps)
        show(f"{trial.policy}: {', '.join(told) or 'no plan'}")
    return _close(trials)


def _recommend(arguments: Namespace) -> Exit:
    """Find the quantile with the least expected passenger cost, over many true lengths."""
    trials, start = _run(arguments, recommend_quantile)
    table = aligned([policies.EXPECTED, *policies.expected(trials, start)])
    show(*table, "", policies.advice(trials))
    return _close(trials)


def _run(
    arguments: Namespace, study: Callable[..., list[PolicyTrial]], **own: Any
) -> tuple[list[PolicyTrial], int]:
    network, scenario, *_ = load_inputs(arguments.network, arguments.scenario, None)
    facts = Facts(weekend=arguments.weekend, cause=arguments.cause, place=arguments.place)
    model, index, monitor = (
        read_duration_model(arguments.model),
        arguments.disruption - 1,
        SolveMonitor(),
    )
    outlook_of(model, scenario, index, facts)  # bad input is refused before workers start
    if warning := model.cause_of(facts)[1]:
        tell(f"warning: {warning}")
    with monitor.catching_ctrl_c(), open_pool(arguments.workers, arguments.scheduler) as pool:
        trials = study(
            network,
            scenario,
            facts,
            disruption=index,
            model=model,
            time_limit=arguments.time_limit,
            seed=arguments.seed,
            pool=pool,
            on_point=lambda each: tell(f"{each.policy}: {counted(len(each.revisions), 'plan')}"),
            stop=monitor.stop,
            **own,
        )
    if monitor.stop.is_set():
        tell("Stopped; these are the policies that were done.")
    return trials, lasting(scenario, index).start


def _close(trials: list[PolicyTrial]) -> Exit:
    show("Passenger cost is in generalised minutes.", *policies.remarks(trials))
    return Exit.DONE if any(trial.revisions for trial in trials) else Exit.FAILED
