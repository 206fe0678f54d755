"""Shares out the buffers: the model decides between the stops, and the rest fills up."""

import time

import highspy
import numpy as np
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler
from scipy.sparse import csc_array

from solver.engines.slots.limits import Slack
from solver.engines.slots.model import Stretches, build_model
from solver.engines.slots.paths import Paths, SlackArcs
from solver.model.network.call_table import Floats, Ints
from solver.runtime import highs

_NOUGHT = 1e-7


def on_their_own(paths: Paths, buffers: SlackArcs, most: Slack) -> Slack:
    """The most that each moment could have, if every other train kept to the plan."""
    none = np.zeros_like(paths.time)
    return Slack(_earliest(paths, buffers, most, none), _latest(paths, buffers, most, none))


def best_early_arrivals(graph: Stretches, departure_weight: float, deadline: float) -> Ints | None:
    """By moment: the early slack of arrivals at stops in the optimum, or `None` if time is up."""
    early = np.zeros_like(graph.paths.time)
    if not len(graph.buffers.spare):
        early[graph.arrivals] = graph.most.early[graph.arrivals]
        return early
    if time.monotonic() >= deadline:
        return None
    model = build_model(graph, departure_weight)
    form = LinearStandardFormCompiler().write(model)
    least, most = np.array([column.bounds for column in form.columns], dtype=float).T.copy()
    upper = np.array(form.rhs, dtype=float)
    cost, matrix = form.c.toarray()[0].astype(float), csc_array(form.A, dtype=float)
    linear = highs.LinearModel(cost, matrix, np.full_like(upper, -np.inf), upper, least, most)
    is_early = np.array([column.parent_component() is model.early for column in form.columns])
    if (values := _optimum(linear, is_early.astype(float), deadline)) is None:
        return None
    # Every row is a difference of two times, so every vertex is in whole seconds.
    moments = np.array([column.index() for column in form.columns])
    early[moments[is_early]] = values[is_early].round()
    return early


def filled_up(paths: Paths, buffers: SlackArcs, most: Slack, early_arrivals: Ints) -> Slack:
    """Late slack takes all that the early arrivals leave, and early slack what remains."""
    needed = -paths.arcs.backwards().carry(-early_arrivals)
    late = _latest(paths, buffers, most, needed)
    return Slack(_earliest(paths, buffers, most, late), late)


def _latest(paths: Paths, buffers: SlackArcs, most: Slack, early: Ints) -> Ints:
    late = most.late.copy()
    np.minimum.at(late, buffers.tail, buffers.spare - early[buffers.head])
    return paths.arcs.backwards().carry(late)


def _earliest(paths: Paths, buffers: SlackArcs, most: Slack, late: Ints) -> Ints:
    early = most.early.copy()
    np.minimum.at(early, buffers.head, buffers.spare - late[buffers.tail])
    return paths.arcs.carry(early)


def _optimum(model: highs.LinearModel, tie_break: Floats, deadline: float) -> Floats | None:
    """Of all optima, the one that is cheapest by `tie_break`."""
    assert model.least is not None and model.most is not None
    if (first := _solved(model, deadline)) is None:
        return None
    # The optima are the solutions that leave no slack wherever the dual has a price.
    values, fixed = np.round(first.col_value), np.abs(first.col_dual) > _NOUGHT
    optima = model._replace(
        cost=tie_break,
        lower=np.where(np.abs(first.row_dual) > _NOUGHT, model.upper, model.lower),
        least=np.where(fixed, values, model.least),
        most=np.where(fixed, values, model.most),
    )
    return np.array((_solved(optima, deadline) or first).col_value)


def _solved(model: highs.LinearModel, deadline: float) -> highspy.HighsSolution | None:
    solver = highs.quiet_solver(solver="simplex", time_limit=max(deadline - time.monotonic(), 0.0))
    highs.load(solver, model)
    optimal = highs.run(solver, may_fail=True) == highspy.HighsModelStatus.kOptimal
    return solver.getSolution() if optimal else None
