"""Timetables on a track layout: generating one, choosing routes, and blocking times."""
