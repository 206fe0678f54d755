"""One decision's problem: what is known, what has happened, and what is still open."""
