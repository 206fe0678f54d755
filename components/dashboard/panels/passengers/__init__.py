"""The panels of the Passengers desk."""
