"""The what-if page: a scenario, its plan and the charts of it."""
