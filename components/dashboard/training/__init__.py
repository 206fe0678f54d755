"""The panels of the Training page."""
