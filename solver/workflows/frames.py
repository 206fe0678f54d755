"""Plans and studies as pandas DataFrames. Times of day are Timedeltas, as they may pass 24:00."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import pandas as pd

from solver.analysis.figures import KeyFigures, key_figures
from solver.io.exports.calls import calls_sheet
from solver.io.exports.checked_plan import CheckedPlan
from solver.io.exports.workbook import turns_sheet
from solver.io.tables.sheets import Sheet
from solver.model.network import Network
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.workflows.book.book import BookEntry
from solver.workflows.investment.study import YearlyGain
from solver.workflows.studies.study import CaseResult

_TIMES = ("arrival", "departure")


def calls_frame(network: Network, plan: Plan) -> pd.DataFrame:
    """A row for each call, with the columns of the CSV export.

    Args:
        network: The railway and its planned timetable.
        plan: A plan for that network.
    """
    return _frame(calls_sheet(CheckedPlan(network, Scenario(), plan, None)))


def turns_frame(network: Network, plan: Plan) -> pd.DataFrame:
    """A row for each turn, planned ones included, with the columns of the workbook.

    Args:
        network: The railway and its planned timetable.
        plan: A plan for that network.
    """
    return _frame(turns_sheet(CheckedPlan(network, Scenario(), plan, None)))


def figures_frame(network: Network, scenario: Scenario, *plans: Plan) -> pd.DataFrame:
    """A row for each plan, with a column for each field of `key_figures`.

    Args:
        network: The railway and its planned timetable.
        scenario: The disruptions, with the rules and weights in force.
        plans: One or more plans for it.
    """
    return pd.DataFrame([_row(key_figures(network, scenario, plan), plan) for plan in plans])


def study_frame(results: Iterable[CaseResult | BookEntry | YearlyGain]) -> pd.DataFrame:
    """A row for each result, under its name.

    Args:
        results: From `run_study` or `study_investments`, or a book's `entries`.
    """
    rows = [
        asdict(each) | {"is_within_gaps": each.is_within_gaps}
        if isinstance(each, YearlyGain)
        else {
            "name": each.case.name if isinstance(each, BookEntry) else each.name,
            **(_row(each.figures, each.plan) if each.figures and each.plan else {}),
            "problem": each.problem,
        }
        for each in results
    ]
    return pd.DataFrame(rows).set_index("name") if rows else pd.DataFrame()


def _row(figures: KeyFigures, plan: Plan) -> dict[str, Any]:
    back = pd.NaT if figures.back_at is None else pd.Timedelta(seconds=figures.back_at)
    return asdict(figures) | {"back_at": back, "status": plan.status, "gap": plan.gap}


def _frame(sheet: Sheet) -> pd.DataFrame:
    frame = pd.DataFrame(list(sheet.rows), columns=list(sheet.header))
    for name in (name for name in sheet.header if name.endswith(_TIMES)):
        frame[name] = pd.to_timedelta(frame[name].astype("float"), unit="s")
    return frame.convert_dtypes()
