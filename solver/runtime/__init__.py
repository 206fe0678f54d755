"""What all engines run on: budgets, array idioms, HiGHS and compiled code. No railway here."""
