"""A scenario: disruptions, pins, the past, and what each outcome costs."""

from solver.model.scenario.scenario import SCENARIO_FORMAT, Flexibility, Measures, Scenario, Weights

__all__ = ["SCENARIO_FORMAT", "Flexibility", "Measures", "Scenario", "Weights"]
