"""Wording that the screen, the reports and the commands share."""
