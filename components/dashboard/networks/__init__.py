"""The panels of the Networks page."""
