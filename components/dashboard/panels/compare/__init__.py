"""The panels of the Compare desk."""
