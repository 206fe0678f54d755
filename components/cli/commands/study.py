"""Solve variants of a scenario, and print how they compare."""

import csv
import io
from argparse import ArgumentParser, Namespace
from dataclasses import asdict, fields
from pathlib import Path
from typing import get_args

from components.cli.console import Exit, show, tell
from components.cli.inputs import Inputs, is_among, load_inputs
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
from components.text.comparison import case_text, weights_text
from components.text.words import aligned
from solver.analysis import KeyFigures
from solver.io import write_plan, write_scenario
from solver.io.files import check_writable, write_file
from solver.jobs import open_pool
from solver.model.errors import InputError
from solver.workflows.studies.cases import design_study
from solver.workflows.studies.run import run_study
from solver.workflows.studies.study import CaseResult, Study, StudyKind

TABLE = "results.csv"
_KINDS = (
    "strategies: combined against sequential; baselines: against waiting, and turning at the last "
    "station; weights: cancellations against delay; timing: the disruption's start and length; "
    "infrastructure: the railway before and after the scenario's changes"
)
_HEADINGS = ("Case", "Cost", "Change", "Cancelled runs", "Delay minutes", "Short turns", "Plan")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("kind", metavar="KIND", choices=get_args(StudyKind), help=_KINDS)
    parser.add_argument("network", metavar="NETWORK", help=NETWORK_HELP)
    parser.add_argument("scenario", metavar="SCENARIO", help=SCENARIO_HELP)
    parser.add_argument(
        "-o", "--output", metavar="FOLDER", help=f"for each case's scenario and plan, and {TABLE}"
    )
    parser.add_argument(
        "--disruption",
        metavar="N",
        type=whole_number(1, LARGEST_COUNT),
        default=1,
        help="the disruption whose timing varies (default: the first)",
    )
    parser.add_argument("--start-from", metavar="PLAN", help="an earlier plan to improve on")
    add_time_limit(parser, 30.0, "seconds that the cases share, apart from second tries")
    add_seed(parser, "seeds each solve")
    add_pool(parser)


def run(arguments: Namespace) -> Exit:
    inputs = load_inputs(arguments.network, arguments.scenario, arguments.start_from)
    study = design_study(inputs.network, inputs.scenario, arguments.kind, arguments.disruption - 1)
    folder = None if arguments.output is None else _prepared(Path(arguments.output), study, inputs)
    monitor = SolveMonitor()

    def note(result: CaseResult) -> None:
        tell(f"{result.name}: {case_text(result)}")
        if folder is not None:
            _write_case(folder, result)

    with monitor.catching_ctrl_c(), open_pool(arguments.workers, arguments.scheduler) as pool:
        results = run_study(
            inputs.network,
            inputs.scenario,
            study.kind,
            disruption=study.disruption,
            time_limit=arguments.time_limit,
            seed=arguments.seed,
            start_from=inputs.plan,
            pool=pool,
            on_point=note,
            stop=monitor.stop,
        )
    if len(results) < len(study.cases):
        tell(f"Stopped after {len(results)} of {len(study.cases)} cases.")
    if folder is not None:
        write_file(folder / TABLE, _table(results))
    show(*_lines(study, results))
    return Exit.DONE if any(result.plan for result in results) else Exit.FAILED


def _files(folder: Path, key: str) -> tuple[Path, Path]:
    return folder / f"{key}.scenario.json", folder / f"{key}.plan.json"


def _prepared(folder: Path, study: Study, inputs: Inputs) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made ({error.strerror}); choose another") from None
    for path in (folder / TABLE, *(at for case in study.cases for at in _files(folder, case.key))):
        check_writable(path)
        if is_among(str(path), inputs.files):
            raise InputError(f"{path}: is an input of this command; choose another folder")
    return folder


def _write_case(folder: Path, result: CaseResult) -> None:
    """An earlier run's plan goes first, so that none ever lies beside another's scenario."""
    scenario, plan = _files(folder, result.key)
    plan.unlink(missing_ok=True)
    write_scenario(result.scenario, scenario)
    if result.plan is not None:
        write_plan(result.plan, plan)


def _status(result: CaseResult) -> str:
    return "none" if result.plan is None else "optimal" if result.is_proven else "not proven"


def _table(results: list[CaseResult]) -> str:
    text = io.StringIO()
    columns = ["case", "name", "plan", *(field.name for field in fields(KeyFigures)), "note"]
    writer = csv.DictWriter(text, columns, lineterminator="\n")
    writer.writeheader()
    for result in results:
        figures = asdict(result.figures) if result.figures else {}
        words = {"case": result.key, "name": result.name, "note": result.problem or result.note}
        writer.writerow({**words, "plan": _status(result), **figures})
    return text.getvalue()


def _lines(study: Study, results: list[CaseResult]) -> list[str]:
    first = next((each.figures for each in results if each.key == study.cases[0].key), None)
    table = aligned([_HEADINGS, *(_row(result, first) for result in results)])
    notes = [f"{each.name}: {said}" for each in results if (said := each.problem or each.note)]
    return [*table, "", f"All costs use these weights: {weights_text(study.scenario)}.", *notes]


def _row(result: CaseResult, first: KeyFigures | None) -> tuple[str, ...]:
    if (own := result.figures) is None:
        return (result.name, *[""] * (len(_HEADINGS) - 2), _status(result))
    return (
        result.name,
        f"{own.cost:,.2f}",
        f"{own.cost - first.cost:+,.2f}" if first and first is not own else "",
        f"{own.cancelled_runs:,}",
        f"{own.delay_minutes:,.1f}",
        f"{own.short_turns:,}",
        _status(result),
    )
