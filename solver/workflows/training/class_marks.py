"""The marks of a class's attempts, and of the games that they are measured against."""

from collections.abc import Sequence

from solver.model.network import Network
from solver.workflows.training.debrief import marks_of, marks_of_attempt, play
from solver.workflows.training.marking import Marks
from solver.workflows.training.store import SavedAttempt, SavedDrill


def class_marks(
    network: Network, saved: SavedDrill, attempts: Sequence[SavedAttempt], known: dict[str, Marks]
) -> dict[str, Marks]:
    """Adds those that `known` lacks: by an attempt's key, and for "optimiser" and "approved"."""
    drill = saved.drill
    for name, orders in (("optimiser", saved.optimiser), ("approved", drill.approved)):
        if orders is not None and name not in known:
            known[name] = marks_of(network, drill, play(network, drill, orders))
    for each in attempts:
        if each.cost is not None and each.key not in known:
            known[each.key] = marks_of_attempt(network, drill, each.attempt.orders, each.cost)
    return known
