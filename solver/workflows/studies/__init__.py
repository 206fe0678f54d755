"""Studies: a scenario varied into named cases, which are solved and set side by side."""
