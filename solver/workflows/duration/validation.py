"""How well a model fitted to earlier disruptions predicts later ones."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

import numpy as np

from solver.model.errors import InputError
from solver.model.network.call_table import Floats
from solver.workflows.duration.fit_model import FEWEST_RECORDS, HALF_LIFE, fit_durations
from solver.workflows.duration.incident import QUANTILES, Incident, predict_all
from solver.workflows.duration.model import folded


class Score(NamedTuple):
    """`coverage` is the share that ended within each of `QUANTILES`; `loss` is pinball loss."""

    coverage: tuple[float, ...]
    loss: float


class Validation(NamedTuple):
    """`plain` takes each cause's own quantiles from the same earlier records."""

    fitted: int
    tested: int
    model: Score
    plain: Score


def validate_durations(
    incidents: Sequence[Incident], split: datetime, *, half_life: float = HALF_LIFE
) -> Validation:
    """The test uses only what `turnback duration predict` takes from a row of a plain log."""
    ended = [each for each in incidents if each.minutes is not None]
    earlier = [each for each in ended if each.start < split]
    if not (later := [each for each in ended if each.start >= split]):
        raise InputError(f"no disruption with a length starts from {split:%Y-%m-%d}; split earlier")
    model = fit_durations(earlier, f"the log before {split:%Y-%m-%d}", half_life=half_life)
    predicted, _ = predict_all(model, [each.facts._replace(under_way=None) for each in later])
    truth = np.array([each.minutes for each in later], dtype=np.float64)
    scores = _score(predicted, truth), _score(_plain(earlier, later), truth)
    return Validation(len(earlier), len(later), *scores)


def validate_by_year(
    incidents: Sequence[Incident], *, half_life: float = HALF_LIFE
) -> dict[int, Validation]:
    """Each year is predicted by a model of all the years before it, if those have enough."""
    ended, found = [each for each in incidents if each.minutes is not None], {}
    for year in sorted({each.start.year for each in ended}):
        if sum(each.start.year < year for each in ended) >= FEWEST_RECORDS:
            so_far = [each for each in ended if each.start.year <= year]
            found[year] = validate_durations(so_far, datetime(year, 1, 1), half_life=half_life)
    if not found:
        raise InputError(
            f"no year of the log has {FEWEST_RECORDS} disruptions with a length before it; "
            "give a longer log, or a day to split it at"
        )
    return found


def _plain(earlier: Sequence[Incident], later: Sequence[Incident]) -> Floats:
    lengths = defaultdict(list)
    for each in earlier:
        lengths[folded(each.facts.cause)].append(each.minutes or 0.0)
    by_cause = {cause: np.quantile(own, QUANTILES) for cause, own in lengths.items()}
    overall = np.quantile([each.minutes or 0.0 for each in earlier], QUANTILES)
    return np.array([by_cause.get(folded(each.facts.cause), overall) for each in later])


def _score(predicted: Floats, truth: Floats) -> Score:
    """The loss is on the logarithm of minutes, and anything under a minute counts as one."""
    error = np.log(np.maximum(truth, 1))[:, None] - np.log(np.maximum(predicted, 1))
    loss = np.maximum(error * QUANTILES, error * (np.array(QUANTILES) - 1)).mean()
    return Score(tuple((truth[:, None] <= predicted).mean(axis=0).tolist()), float(loss))
