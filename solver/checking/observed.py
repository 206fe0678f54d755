"""What the rules make of observed times. docs/reference/rules.md describes each."""

import numpy as np

from solver.checking.case import Case
from solver.checking.columns import rows
from solver.checking.verdict import Findings
from solver.checking.wording import clock
from solver.model.network.call_table import ABSENT


def forecast(case: Case) -> Findings:
    """Nothing happens sooner than its operator has forecast."""
    if case.running is None:
        return
    times = np.column_stack([case.actual.arrival, case.actual.departure])
    for row, event in np.argwhere((times != ABSENT) & (times < case.running.forecasts)).tolist():
        yield (
            f"train {case.train(row)} {('reaches', 'leaves')[event]} {case.station(row)} at "
            f"{clock(times[row, event])}, but is forecast for "
            f"{clock(case.running.forecasts[row, event])}",
            case.trains(row),
        )


def announced_change(case: Case) -> Findings:
    """A run that its operator has cancelled is not made, nor is a stop that it has dropped."""
    for row in rows(case.given_up & case.departs):
        message = f"train {case.train(row)} runs {case.run(row)}, which its operator has cancelled"
        yield message, case.trains(row)
    for row in rows(case.dropped_stop & case.through & ~case.actual.skipped):
        message = f"train {case.train(row)} stops at {case.station(row)}, which it is to skip"
        yield message, case.trains(row)


RULES = (forecast, announced_change)
