"""The panels of the Stock & crew desk."""
