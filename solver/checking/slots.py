"""Rules on a plan's slots."""

RULES = ()
