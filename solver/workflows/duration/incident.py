"""A disruption in a log, and the quantiles predicted for many of them at once."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

import numpy as np

from solver.model.network.call_table import Floats
from solver.workflows.duration.model import DurationModel, Facts

QUANTILES = (0.25, 0.5, 0.75, 0.85, 0.9)


class Incident(NamedTuple):
    """`facts` were known at its start. Its length in `minutes` and its `latency` came later."""

    start: datetime
    facts: Facts
    minutes: float | None = None
    latency: float | None = None


def predict_all(model: DurationModel, facts: Sequence[Facts]) -> tuple[Floats, Counter[str]]:
    """A row of `QUANTILES` for each, and how often each warning came."""
    answers: dict[object, tuple[list[float], str | None]] = {}
    rows, warnings = [], Counter[str]()
    for each in facts:
        if (key := (each.classes, each.cause, each.cause_group, each.place)) not in answers:
            found = model.predict(each)
            answers[key] = [found.quantile(share) for share in QUANTILES], found.warning
        row, warning = answers[key]
        rows.append(row)
        if warning:
            warnings[warning] += 1
    return np.array(rows).reshape(-1, len(QUANTILES)), warnings
