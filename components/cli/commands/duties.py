"""List the duties that a checked plan changes, or write them as a page to print."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from components.cli.console import Exit, show, tell
from components.cli.inputs import check_output, load_inputs
from components.cli.options import NETWORK_HELP, SCENARIO_HELP
from solver.io.exports import BrokenPlanError
from solver.io.files import write_file
from solver.model.errors import InputError

SUFFIXES = (".html", ".csv", ".txt")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("network", metavar="NETWORK", help=NETWORK_HELP)
    parser.add_argument("scenario", metavar="SCENARIO", help=SCENARIO_HELP)
    parser.add_argument("plan", metavar="PLAN", help="a plan with duties, for that scenario")
    parser.add_argument("-o", "--output", metavar="FILE", help="write .html, .csv or .txt instead")


def run(arguments: Namespace) -> Exit:
    from components.reports.duties import duties_csv, duties_report, duties_text

    network, scenario, plan, files = load_inputs(
        arguments.network, arguments.scenario, arguments.plan
    )
    assert plan is not None  # its file was named
    output, name = arguments.output, Path(arguments.scenario).stem
    if "crew" not in scenario.resources:
        raise InputError(
            f'{arguments.scenario}: asks for no duties; add "resources": ["crew"], and solve it'
        )
    if output:
        _check_output(output, files)
    try:
        if not output:
            show(*duties_text(network, scenario, plan).splitlines())
            return Exit.DONE
        if (suffix := Path(output).suffix.lower()) == ".csv":
            content = duties_csv(network, scenario, plan)
        elif suffix == ".html":
            page = duties_report(network, scenario, plan, title=scenario.name or name)
            content = page.encode(errors="replace")
        else:
            content = f"{duties_text(network, scenario, plan)}\n".encode(errors="replace")
    except BrokenPlanError as error:
        tell(*error.listed())
        return Exit.FAILED
    write_file(output, content)
    show(f"Wrote the changed duties to {output}.")
    return Exit.DONE


def _check_output(output: str, inputs: tuple[Path, ...]) -> None:
    if Path(output).suffix.lower() not in SUFFIXES:
        raise InputError(f"{output}: is no kind of list; end its name in {', '.join(SUFFIXES)}")
    check_output(output, *inputs)
