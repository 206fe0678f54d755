"""Steering a plan: pins that clash, and the clock."""
