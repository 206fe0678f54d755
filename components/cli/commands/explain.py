"""Say why a train is late or cancelled, and what deciding otherwise would cost."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable

from components.cli.console import Exit, show, tell
from components.cli.inputs import load_inputs
from components.cli.options import NETWORK_HELP, SCENARIO_HELP, add_time_limit
from components.cli.progress import SolveMonitor
from components.text.words import counted, duration
from solver.analysis.explanations.alternatives import Alternative, price_alternatives
from solver.analysis.explanations.causes import CauseLink, Explainer, calls_at, require_train
from solver.analysis.explanations.decisions import decisions_on
from solver.model.network.network import station_name


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("network", metavar="NETWORK", help=NETWORK_HELP)
    parser.add_argument("scenario", metavar="SCENARIO", help=SCENARIO_HELP)
    parser.add_argument("plan", metavar="PLAN", help="the plan for that scenario")
    parser.add_argument("train", metavar="TRAIN", help="a train's number")
    parser.add_argument("--station", help="explain the delay here (default: where it is greatest)")
    parser.add_argument(
        "--alternatives",
        action="store_true",
        help="solve with each alternative to a cancellation or a changed turn pinned",
    )
    add_time_limit(parser, 10.0, "seconds for each alternative")


def run(arguments: Namespace) -> Exit:
    network, scenario, plan, _ = load_inputs(arguments.network, arguments.scenario, arguments.plan)
    assert plan is not None
    require_train(network, scenario, plan, train := arguments.train)
    explainer = Explainer(network, scenario, plan)
    show(*_delay_lines(explainer, train, arguments.station))
    decisions = decisions_on(explainer, train)
    for decision in decisions:
        show("", f"{decision.text}:", *_numbered(decision.links))
    count = sum(len(decision.proposals) for decision in decisions)
    if arguments.alternatives and count:
        tell(f"Solving {counted(count, 'alternative')}, up to {arguments.time_limit:g} s each.")
        monitor = SolveMonitor()
        options = {"time_limit": arguments.time_limit, "stop": monitor.stop, "on_point": _show}
        with monitor.catching_ctrl_c():
            price_alternatives(network, scenario, plan, train, **options)
    elif arguments.alternatives:
        show("", "It has no cancellation or changed turn to find an alternative to.")
    elif count:
        tell("", "Add --alternatives to see what deciding otherwise would cost.")
    return Exit.DONE


def _delay_lines(explainer: Explainer, train: str, station: str | None) -> list[str]:
    line = explainer.line
    rows = calls_at(line, train, station)
    if (event := explainer.latest(rows)) is None:
        if any(line.events(range(row, row + 1)) for row in rows):
            return [f"{train} is not late{f' at {line.place(rows[0])}' if station else ''}."]
        return [f"{train} does not {f'call at {line.place(rows[0])}' if station else 'run'}."]
    why = explainer.why_late(event)
    does = "reaches" if why.event == "arrival" else "leaves"
    place = station_name(line.network, why.station)
    return [f"{train} {does} {place} {duration(why.delay)} late:", *_numbered(why.links)]


def _numbered(links: Iterable[CauseLink]) -> list[str]:
    return [f"{number:3}. {link.text}" for number, link in enumerate(links, start=1)]


def _show(alternative: Alternative) -> None:
    lines = (f"  {line}" for line in alternative.detail.splitlines())
    show("", f"{alternative.proposal.text}: {alternative.verdict.lower()}.", *lines)
