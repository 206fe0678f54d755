"""Measurements of speed. See docs/benchmarks.md."""
