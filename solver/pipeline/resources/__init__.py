"""The loop of timetable, rolling stock and crew."""
