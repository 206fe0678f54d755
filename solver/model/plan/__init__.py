"""A plan: what every train, unit and driver does."""

from solver.model.plan.blocking import Blocking, BlockingTable
from solver.model.plan.plan import (
    PLAN_FORMAT,
    AddedTrain,
    BusCall,
    BusTrip,
    Ideal,
    NamedReassignment,
    Plan,
    PlanCall,
    PlanTable,
    Reassignment,
    Routing,
    Slots,
    Status,
    spare_name,
    stops,
    unit_text,
)

__all__ = [
    "PLAN_FORMAT",
    "AddedTrain",
    "Blocking",
    "BlockingTable",
    "BusCall",
    "BusTrip",
    "Ideal",
    "NamedReassignment",
    "Plan",
    "PlanCall",
    "PlanTable",
    "Reassignment",
    "Routing",
    "Slots",
    "Status",
    "spare_name",
    "stops",
    "unit_text",
]
