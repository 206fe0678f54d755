"""What a plan amounts to: its key figures, turns, changes, connections and slots."""

from solver.analysis.changes import TrainChange, train_changes
from solver.analysis.connections import ConnectionOutcome, list_connections
from solver.analysis.figures import KeyFigures, key_figures
from solver.analysis.flexibility import SlotTotals, StopSlots, TrainSlots, slot_totals
from solver.analysis.other_units import OtherUnit, list_other_units
from solver.analysis.turns import Turn, list_turns

__all__ = [
    "ConnectionOutcome",
    "KeyFigures",
    "OtherUnit",
    "SlotTotals",
    "StopSlots",
    "TrainChange",
    "TrainSlots",
    "Turn",
    "key_figures",
    "list_connections",
    "list_other_units",
    "list_turns",
    "slot_totals",
    "train_changes",
]
