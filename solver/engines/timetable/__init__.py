"""Rescheduling the timetable: the event graph and the engines that work on it."""
