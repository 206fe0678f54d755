"""Pins that cannot hold together, and which of them are to blame."""
