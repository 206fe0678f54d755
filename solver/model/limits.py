"""How large a scenario may be, and how much is said about one that cannot be used."""

MAX_DISRUPTIONS = 100_000  # an entry delay for every train of the largest feed that is imported
MAX_PINS = 100_000
MAX_OBSERVATIONS = 500_000  # every call of a national timetable
MAX_LABEL_LENGTH = 200  # characters, of an incident's name or cause
MAX_LISTED_PROBLEMS = 100
MAX_PROBLEM_LENGTH = 2_000  # characters
MAX_EXTRA_TRAINS = 200
