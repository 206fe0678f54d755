"""The panels of the Duration desk."""
