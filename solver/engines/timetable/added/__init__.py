"""The trains outside the timetable that a solve may choose from."""
