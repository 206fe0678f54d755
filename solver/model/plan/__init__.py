"""A plan: what every train, unit and driver does."""

from solver.model.plan.plan import (
    PLAN_FORMAT,
    Blocking,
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
    "Blocking",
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
