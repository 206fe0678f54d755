"""What a plan amounts to: its key figures, its turns, and what changes for each train."""

from solver.analysis.changes import TrainChange, train_changes
from solver.analysis.figures import KeyFigures, key_figures
from solver.analysis.turns import Turn, list_turns

__all__ = ["KeyFigures", "TrainChange", "Turn", "key_figures", "list_turns", "train_changes"]
