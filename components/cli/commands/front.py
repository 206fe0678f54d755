"""After a breakdown, print the trade-off between passengers saved and train delay."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import solver
from components.cli.console import Exit, show, tell
from components.cli.inputs import Inputs, is_among, load_inputs
from components.cli.options import NETWORK_HELP, SCENARIO_HELP, add_seed, add_time_limit
from components.cli.progress import SolveMonitor
from components.text.seats import SPLIT, minutes, saving
from components.text.words import aligned, counted
from solver.analysis.seats import seat_figures
from solver.io import write_plan, write_scenario
from solver.model.errors import InputError
from solver.model.plan import Plan
from solver.model.plan.pareto_front import Front
from solver.model.scenario import Scenario


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("network", metavar="NETWORK", help=NETWORK_HELP)
    parser.add_argument("scenario", metavar="SCENARIO", help=SCENARIO_HELP)
    parser.add_argument(
        "-o", "--output", metavar="FOLDER", help="where to write each point's scenario and plan"
    )
    add_time_limit(parser, 60.0, "seconds of wall time for all the solves together")
    add_seed(parser, "seeds each solve")


def run(arguments: Namespace) -> Exit:
    inputs, monitor = load_inputs(arguments.network, arguments.scenario, None), SolveMonitor()
    folder = None if arguments.output is None else _made(arguments.output)
    told = set[int]()

    def note(count: int) -> None:
        if count not in told:
            told.add(count)
            tell(f"{counted(count, 'point')} so far")

    with monitor.catching_ctrl_c():
        front = solver.pareto_front(
            inputs.network,
            inputs.scenario,
            time_limit=arguments.time_limit,
            seed=arguments.seed,
            on_point=lambda front: note(len(front.points)),
            stop=monitor.stop,
        )
    show(*_lines(inputs, front))
    if folder is not None:
        _write(inputs, front, folder)
    return Exit.DONE


def _lines(inputs: Inputs, front: Front) -> list[str]:
    plans = {
        f"{point.alphas[0]:.3f} to {point.alphas[1]:.3f}": point.plan for point in front.points
    }
    named = [*plans.items(), *([("Usual practice", front.usual)] if front.usual else [])]
    figures = [seat_figures(inputs.network, inputs.scenario, plan) for _, plan in named]
    rows = [
        (
            name,
            str(at.saved),
            *(minutes(getattr(at, key)) for key in SPLIT),
            f"{at.weighted_delay:,.2f}",
        )
        for (name, _), at in zip(named, figures, strict=True)
    ]
    lines = [*aligned([("Alpha", "Saved", *SPLIT.values(), "Weighted"), *rows]), ""]
    lines.append(f"Delays are minutes at last stations. {figures[0].stranded:,} are stranded.")
    if front.usual is None:
        lines.append("No plan was found for the usual practice.")
    elif (share := saving(figures[-2], figures[-1])) is not None:
        lines.append(f"The last point saves {share:.1%} of the usual practice's train delay.")
    proof = "is proven complete" if front.is_proven else "is the best found, and not proven"
    return [*lines, f"The front {proof}."]


def _made(output: str) -> Path:
    try:
        Path(output).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{output}: cannot be a folder ({error.strerror}); rename it") from None
    return Path(output)


def _write(inputs: Inputs, front: Front, folder: Path) -> None:
    given = inputs.scenario.to_dict()
    cases: dict[str, tuple[Scenario, Plan]] = {
        f"saved-{point.saved}": (Scenario(**{**given, "alpha": point.alpha}), point.plan)
        for point in front.points
    }
    if front.usual is not None:
        cases["usual"] = inputs.scenario, front.usual
    for name, (scenario, plan) in cases.items():
        scenario_file = folder / f"{name}.scenario.json"
        if not is_among(str(scenario_file), inputs.files):
            write_scenario(scenario, scenario_file)
        write_plan(plan, folder / f"{name}.plan.json")
    tell(f"Wrote {counted(len(cases), 'checked plan')} to {folder}.")
