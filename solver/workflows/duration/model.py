"""A Gaussian-copula Bayesian network for a disruption's length. See docs/method/duration.md."""

from bisect import bisect_right
from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from solver.model.network.call_table import Floats
from solver.model.schema import Record
from solver.workflows.duration.distribution import Distribution

MODEL_FORMAT = 1
KNOTS = np.linspace(-3.25, 3.25, 27)
"""The normal scores at which a marginal gives its minutes."""
HOURS = (5, 7, 10, 13, 16, 19, 22)
"""Where one time of day ends and the next begins."""
OTHERS = (1, 3)
CLASSES = (len(HOURS) + 1, 2, len(OTHERS) + 1)
PLACE, FIRST_STAGE = len(CLASSES), len(CLASSES) + 1
"""The nodes are the factors that have classes, the place, and then the one or two stages."""
_FINE, _COARSE = np.linspace(-4.5, 4.5, 1801), np.linspace(-4, 4, 161)

Marginal = Annotated[
    tuple[Annotated[float, Field(ge=0)], ...], Field(min_length=len(KNOTS), max_length=len(KNOTS))
]


class Facts(NamedTuple):
    """What is known of one disruption; `None` where it is not. `start` is in seconds of the day.

    `under_way` counts the other disruptions. `latency` is the minutes until the repairers arrived.
    """

    start: int | None = None
    weekend: bool | None = None
    under_way: int | None = None
    cause: str | None = None
    cause_group: str | None = None
    latency: float | None = None
    place: str | None = None

    @property
    def classes(self) -> tuple[int | None, ...]:
        """Of the time of day, the weekend, and the others under way."""
        return (
            None if self.start is None else bisect_right(HOURS, self.start // 3600 % 24),
            None if self.weekend is None else int(self.weekend),
            None if self.under_way is None else bisect_right(OTHERS, self.under_way),
        )


class Copula(Record):
    """Each factor's normal score by class, and the covariance of factors and stages."""

    scores: tuple[tuple[float, ...], ...]
    covariance: tuple[tuple[float, ...], ...]

    def given(self, known: dict[int, float]) -> tuple[Floats, Floats]:
        """The mean and covariance of the stages' scores, when some nodes' scores are known."""
        whole, seen = np.array(self.covariance), list(known)
        stages = list(range(FIRST_STAGE, len(whole)))
        gain = whole[np.ix_(stages, seen)] @ np.linalg.pinv(whole[np.ix_(seen, seen)])
        spread = whole[np.ix_(stages, stages)] - gain @ whole[np.ix_(seen, stages)]
        return gain @ np.array(list(known.values())), spread


class Cause(Record):
    """`share` of recent disruptions have it. `minutes` is the marginal of the last stage."""

    records: int
    share: Annotated[float, Field(ge=0, le=1)]
    minutes: Marginal


class DurationModel(Record):
    """With a `latency`, a length is that plus a repair time, and other marginals are repairs."""

    format: Literal[1] = 1
    source: str
    records: int
    latency: Marginal | None = None
    minutes: Marginal
    causes: dict[str, Cause]
    groups: dict[str, Cause]
    places: dict[str, float]  # normal scores
    before_cause: Copula
    with_cause: Copula

    @model_validator(mode="after")
    def _has_its_nodes(self) -> Self:
        nodes = FIRST_STAGE + (1 if self.latency is None else 2)
        for copula in (self.before_cause, self.with_cause):
            shapes = tuple(map(len, copula.scores)), list(map(len, copula.covariance))
            if shapes != (CLASSES, [nodes] * nodes):
                raise ValueError("a copula does not have the model's nodes; fit the model again")
        return self

    def predict(self, facts: Facts, elapsed: float = 0.0) -> Distribution:
        """The whole length, given `facts` and that it is still not over after `elapsed` minutes."""
        cause, warning = self.cause_of(facts)
        copula = self.before_cause if cause is None else self.with_cause
        last = self.minutes if cause is None else cause.minutes
        known = {
            node: copula.scores[node][at] for node, at in enumerate(facts.classes) if at is not None
        }
        if (place := folded(facts.place)) in self.places:
            known[PLACE] = self.places[place]
        if self.latency is None:
            minutes, weights = _one_stage(copula, known, last)
        elif facts.latency is None:
            minutes, weights = _two_stages(copula, known, self.latency, last)
        else:
            known[FIRST_STAGE] = float(score_of(self.latency, np.array(facts.latency)))
            minutes, weights = _one_stage(copula, known, last)
            minutes = minutes + facts.latency
        order = np.argsort(minutes, kind="stable")
        whole = Distribution(minutes[order], weights[order] / weights.sum(), warning)
        return whole.still_not_over(elapsed)

    def cause_of(self, facts: Facts) -> tuple[Cause | None, str | None]:
        """An unseen cause falls back on its group, and then on all disruptions, with a warning."""
        name, group = folded(facts.cause), folded(facts.cause_group)
        if name in self.causes:
            return self.causes[name], None
        fallback = self.groups.get(group) or self.groups.get(name)
        if not (name or group) or (fallback and (not name or name in self.groups)):
            return fallback, None
        used = f"its group, {group!r}" if fallback else "all disruptions"
        return fallback, f"the model has not seen the cause {name or group!r}, and goes by {used}"


def folded(name: str | None) -> str:
    return " ".join((name or "").split()).casefold()


def minutes_at(marginal: tuple[float, ...], scores: Floats) -> Floats:
    return np.expm1(np.interp(scores, KNOTS, np.log1p(marginal)))


def score_of(marginal: tuple[float, ...], minutes: Floats) -> Floats:
    return np.interp(np.log1p(minutes), np.log1p(marginal), KNOTS)


def _one_stage(
    copula: Copula, known: dict[int, float], marginal: tuple[float, ...]
) -> tuple[Floats, Floats]:
    mean, spread = copula.given(known)
    scores = mean[-1] + np.sqrt(max(spread[-1, -1], 0)) * _FINE
    return minutes_at(marginal, scores), np.exp(-(_FINE**2) / 2)


def _two_stages(
    copula: Copula, known: dict[int, float], latency: tuple[float, ...], repair: tuple[float, ...]
) -> tuple[Floats, Floats]:
    """A grid in place of the paper's sampling, so that the same facts give the same answer."""
    mean, spread = copula.given(known)
    sizes, axes = np.linalg.eigh(spread)
    grid = np.stack(np.meshgrid(_COARSE, _COARSE)).reshape(2, -1)
    scores = mean[:, None] + (axes * np.sqrt(np.maximum(sizes, 0))) @ grid
    minutes = minutes_at(latency, scores[0]) + minutes_at(repair, scores[1])
    return minutes, np.exp(-(grid**2).sum(axis=0) / 2)
