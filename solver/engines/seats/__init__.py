"""Breakdowns with seat reservations: trains and passengers are planned together."""
