"""What is wrong with an input, cut to the length of a message."""

from solver.model.errors import InputError
from solver.model.limits import MAX_LISTED_PROBLEMS

MOST_PROBLEMS = 6


def summary(error: InputError) -> str:
    lines = list(error.listed()[:MOST_PROBLEMS])
    if len(error.problems) > MAX_LISTED_PROBLEMS:  # the rest may not have been counted
        lines.append("… and many more.")
    elif more := len(error.problems) - len(lines):
        lines.append(f"… and {more} more.")
    return "\n".join(lines)
