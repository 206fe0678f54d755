"""Jobs that take many solves, each with its own file formats."""
