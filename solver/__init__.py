"""Turnback without its user interface."""
