"""Routing and ordering on shared track. It knows nothing of timetables, or of DISPLIB."""
