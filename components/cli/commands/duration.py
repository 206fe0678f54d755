"""Predict how long disruptions will last, fit that model, or choose a quantile to plan for."""

import datetime
from argparse import ArgumentParser, Namespace
from pathlib import Path

from components.cli.commands import quantiles
from components.cli.console import Exit, show, tell
from components.cli.inputs import check_output
from components.cli.options import date
from components.text.words import aligned, counted
from solver.io.files import write_file
from solver.io.tables.sheets import Sheet, csv_bytes
from solver.workflows.duration.files import (
    Log,
    read_duration_model,
    read_incidents,
    write_duration_model,
)
from solver.workflows.duration.fit_model import fit_durations
from solver.workflows.duration.incident import QUANTILES, predict_all
from solver.workflows.duration.validation import Score, validate_by_year, validate_durations

COLUMNS = [f"q{share * 100:.0f}" for share in QUANTILES]
LOG_HELP = "a CSV file, plain or gzipped, with start_time and if possible cause or cause_en"


def add_arguments(parser: ArgumentParser) -> None:
    actions = parser.add_subparsers(metavar="ACTION", required=True)
    made = {}
    for name, action in {"predict": _predict, "fit": _fit, "validate": _validate}.items():
        made[name] = actions.add_parser(name, help=action.__doc__, description=action.__doc__)
        made[name].add_argument("log", metavar="INCIDENTS", help=LOG_HELP)
        made[name].set_defaults(action=action)
    quantiles.add_actions(actions)
    for name, output in (("predict", "OUT.csv"), ("fit", "MODEL.json")):
        made[name].add_argument("-o", "--output", metavar=output, required=True)
    made["predict"].add_argument("--model", help="from `fit` (default: the Dutch one)")
    made["fit"].add_argument("--source", help="what the model says it was fitted to")
    made["validate"].add_argument(
        "--split",
        metavar="YYYY-MM-DD",
        type=date,
        help="fit before, test from (default: each year in turn)",
    )


def run(arguments: Namespace) -> Exit:
    return Exit(arguments.action(arguments))


def _predict(arguments: Namespace) -> Exit:
    """Add quantiles of each disruption's length, in minutes, from what is known at its start."""
    check_output(arguments.output, arguments.log, arguments.model)
    model, log = read_duration_model(arguments.model), _read(arguments.log, with_outcome=False)
    minutes, warnings = predict_all(model, [each.facts for each in log.incidents])
    kept = [at for at, name in enumerate(log.sheet.header) if name not in COLUMNS]
    rows = [
        [*(row[at] for at in kept), *own]
        for row, own in zip(log.sheet.rows, minutes.clip(0.1).round(1).tolist(), strict=True)
    ]
    header = [*(log.sheet.header[at] for at in kept), *COLUMNS]
    write_file(arguments.output, csv_bytes(Sheet(header, rows)))
    tell(*(f"warning: {text} ({counted(count, 'row')})" for text, count in warnings.items()))
    show(f"Wrote {counted(len(rows), 'prediction')} to {arguments.output}.")
    return Exit.DONE


def _fit(arguments: Namespace) -> Exit:
    """Fit a model to a log that has lengths, or latency and repair times."""
    check_output(arguments.output, arguments.log)
    incidents = _read(arguments.log).incidents
    model = fit_durations(incidents, arguments.source or Path(arguments.log).name)
    write_duration_model(model, arguments.output)
    stages = "the whole length" if model.latency is None else "latency and repair apart"
    if left_out := len(incidents) - model.records:
        lack = "a length" if model.latency is None else "a latency or a length"
        tell(f"warning: {counted(left_out, 'row')} left out for lack of {lack}")
    size = f"{counted(model.records, 'disruption')} with {counted(len(model.causes), 'cause')}"
    show(f"Fitted {stages} to {size}, and wrote {arguments.output}.")
    return Exit.DONE


def _validate(arguments: Namespace) -> Exit:
    """Fit to a log's earlier part, and score the predictions for the rest."""
    if arguments.split is None:
        years = validate_by_year(_read(arguments.log).incidents)
        rows = [
            (*_row(str(year), at.model), f"{at.plain.loss:.4f}", f"{at.tested:,}")
            for year, at in years.items()
        ]
        show("Each year is predicted from the years before it.", "")
        show(
            *aligned([("Over within", *COLUMNS, "Pinball loss", "By cause alone", "Tested"), *rows])
        )
        return Exit.DONE
    split = datetime.datetime.combine(arguments.split, datetime.time())
    found = validate_durations(_read(arguments.log).incidents, split)
    show(f"Fitted to {found.fitted:,} disruptions, and tested on {found.tested:,} later ones.", "")
    rows = [_row("Copula network", found.model), _row("Quantiles by cause", found.plain)]
    show(*aligned([("Over within", *COLUMNS, "Pinball loss"), *rows]))
    return Exit.DONE


def _row(name: str, score: Score) -> tuple[str, ...]:
    return name, *(f"{share:.1%}" for share in score.coverage), f"{score.loss:.4f}"


def _read(path: str, with_outcome: bool = True) -> Log:
    log = read_incidents(path, with_outcome=with_outcome)
    tell(*(f"warning: {warning}" for warning in log.warnings))
    return log
