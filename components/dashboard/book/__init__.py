"""The panels of the Book page."""
