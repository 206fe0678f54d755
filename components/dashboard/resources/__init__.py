"""The panels of the Stock & crew page."""
