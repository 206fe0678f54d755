"""Drivers: assumed duties, and new duties for a changed timetable."""
