"""The panels of the Duration page."""
