"""The panels of the Passengers page."""
