"""The network's parameters, from a log of disruptions that have ended."""

from collections.abc import Sequence
from statistics import NormalDist

import numpy as np

from solver.model.errors import InputError
from solver.model.network.call_table import ABSENT, Flags, Floats, Ints
from solver.workflows.duration.incident import Incident
from solver.workflows.duration.model import (
    CLASSES,
    KNOTS,
    Cause,
    Copula,
    DurationModel,
    folded,
    score_of,
)

HALF_LIFE = 1.0
"""Years. Lengths drift with the way of working and of recording, so old records count for less."""
FEWEST_RECORDS, LEAST_WEIGHT, LEAST_AT_PLACE = 30, 300, 2
PRIOR = 10
"""A cause borrows the weight of so many records from its group, and a group from the whole log."""
_NORMAL = NormalDist()
_SHARES = np.array([_NORMAL.cdf(knot) for knot in KNOTS])


def fit_durations(
    incidents: Sequence[Incident], source: str = "", *, half_life: float = HALF_LIFE
) -> DurationModel:
    """A model of how long disruptions last, fitted to those that have ended.

    Latency and repair are nodes of their own if at least half the records have both.

    Args:
        incidents: The records of a log from `read_incidents`.
        source: What the model and the messages call the log.
        half_life: The years after which a record counts half. A thin log forgets more slowly.
    """
    ended = [each for each in incidents if each.minutes is not None]
    staged = [each for each in ended if each.latency is not None]
    is_staged = 2 * len(staged) >= len(ended) and len(staged) >= FEWEST_RECORDS
    if len(used := staged if is_staged else ended) < FEWEST_RECORDS:
        raise InputError(
            f"{source or 'the log'}: has {len(used)} disruptions with a length; give at least "
            f"{FEWEST_RECORDS}, each with its duration_minutes or its end_time"
        )
    weights, stages = _weights(used, half_life), _stages(used, is_staged)
    marginals = [_marginal(stage, weights) for stage in stages]
    causes, groups, of_cause = _causes(used, stages[-1], weights, marginals[-1])
    scores = list(map(score_of, marginals, stages))
    classes = np.array(
        [[ABSENT if at is None else at for at in each.facts.classes] for each in used]
    )
    places, of_place = _places(used, of_cause, weights)
    return DurationModel(
        source=source,
        records=len(used),
        latency=marginals[0] if is_staged else None,
        minutes=marginals[-1],
        causes=causes,
        groups=groups,
        places=places,
        before_cause=_copula(classes, of_place, scores, weights),
        with_cause=_copula(classes, of_place, [*scores[:-1], of_cause], weights),
    )


def _weights(incidents: Sequence[Incident], half_life: float) -> Floats:
    """A thin log forgets more slowly, so that enough of it still counts."""
    latest = max(each.start for each in incidents)
    ages = np.array([(latest - each.start).days / 365.25 for each in incidents])
    while (weights := 0.5 ** (ages / half_life)).sum() < min(LEAST_WEIGHT, 0.9 * len(ages)):
        half_life *= 1.5
    return weights


def _stages(incidents: Sequence[Incident], is_staged: bool) -> list[Floats]:
    """Logs round to minutes, and a copula wants no ties, so each is spread over its minute."""
    whole = np.array([each.minutes for each in incidents], dtype=np.float64)
    latency = np.array([each.latency or 0.0 for each in incidents])
    chance = np.random.default_rng(0)
    stages = [latency, whole - latency] if is_staged else [whole]
    return [np.abs(stage + chance.uniform(-0.5, 0.5, len(stage))) for stage in stages]


def _marginal(minutes: Floats, weights: Floats) -> tuple[float, ...]:
    order = np.argsort(minutes)
    order = order[weights[order] > 0]
    shares = (np.cumsum(weights[order]) - weights[order] / 2) / weights.sum()
    return tuple(np.interp(_SHARES, shares, minutes[order]).round(2).tolist())


def _causes(
    incidents: Sequence[Incident], minutes: Floats, weights: Floats, overall: tuple[float, ...]
) -> tuple[dict[str, Cause], dict[str, Cause], Floats]:
    """The causes, the groups, and each record's normal score under the marginal that it has."""
    names = np.array([folded(each.facts.cause) for each in incidents])
    of_group = np.array([folded(each.facts.cause_group) for each in incidents])
    scores, blends = score_of(overall, minutes), {"": weights}

    def learn(own: Flags, wider: Floats) -> tuple[Cause, Floats]:
        blend = weights * own + PRIOR * wider / wider.sum()
        share = round(float(weights[own].sum() / weights.sum()), 6)
        cause = Cause(records=int(own.sum()), share=share, minutes=_marginal(minutes, blend))
        scores[own] = score_of(cause.minutes, minutes[own])
        return cause, blend

    causes, groups = {}, {}
    for group in sorted(set(of_group.tolist()) - {""}):
        groups[group], blends[group] = learn(of_group == group, weights)
    for name in sorted(set(names.tolist()) - {""}):
        usual, counts = np.unique(of_group[names == name], return_counts=True)
        causes[name], _ = learn(names == name, blends[usual[counts.argmax()]])
    return causes, groups, scores


def _places(
    incidents: Sequence[Incident], scores: Floats, weights: Floats
) -> tuple[dict[str, float], Floats]:
    """How much longer than its cause suggests a disruption lasts at each place.

    A record's own score leaves that record out, or the copula would trust places too much.
    """
    names, at = np.unique([folded(each.facts.place) for each in incidents], return_inverse=True)
    mass, total = np.bincount(at, weights), np.bincount(at, weights * scores)
    kept = (mass >= LEAST_AT_PLACE) & (names != "")
    own = (total[at] - weights * scores) / (mass[at] - weights + PRIOR) * kept[at]
    effects = (total / (mass + PRIOR)).round(3)
    return dict(zip(names[kept].tolist(), effects[kept].tolist(), strict=True)), own


def _copula(classes: Ints, places: Floats, stages: list[Floats], weights: Floats) -> Copula:
    tables = [
        _class_scores(classes[:, node], count, sum(stages, np.zeros(1)), weights)
        for node, count in enumerate(CLASSES)
    ]
    factors = [np.append(table, 0.0)[classes[:, node]] for node, table in enumerate(tables)]
    covariance = np.cov([*factors, places, *stages], aweights=weights, bias=True)
    return Copula(
        scores=tuple(table.round(4).tolist() for table in tables),
        covariance=covariance.round(5).tolist(),
    )


def _class_scores(classes: Ints, count: int, lengths: Floats, weights: Floats) -> Floats:
    """A factor is a normal variable cut into classes, in the order of their effect on length."""
    known = classes != ABSENT
    mass = np.bincount(classes[known], weights[known], count)
    effect = np.bincount(classes[known], (weights * lengths)[known], count) / np.maximum(mass, 1e-9)
    scores, below = np.zeros(count), 0.0
    for at in np.argsort(effect):
        if (share := mass[at] / max(mass.sum(), 1e-9)) > 1e-6:
            scores[at] = (_density_at(below) - _density_at(below + share)) / share
            below += share
    return scores


def _density_at(share: float) -> float:
    return _NORMAL.pdf(_NORMAL.inv_cdf(share)) if 0 < share < 1 - 1e-9 else 0.0
