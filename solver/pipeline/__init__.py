"""Runs the engines in turn: `reschedule()`, the resource loop, the clock and the whole check."""
